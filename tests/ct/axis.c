#include "ct/axis.h"

#include "base/units.h"
#include "ct/simulate.h"
#include "ct/suites.h"

#include <math.h>

static const MiSolid solids[] = {
    {MI_SOLID_CYLINDER, 0.02, {3, -2, 0}, {30, 22, 60}, 0.4},
    {MI_SOLID_CYLINDER, 0.04, {15, 8, 0}, {4, 4, 60}},
    {MI_SOLID_BOX, -0.02, {-12, -9, 0}, {6, 3, 60}, 1},
    {MI_SOLID_ELLIPSOID, 0.03, {-4, 11, 6}, {5, 5, 12}},
};

typedef struct {
  const char *name;
  MiBeam beam;
  int columns, rows, views;
  double arc, offset, roll; // degrees, pixels, degrees
  gboolean reversed;
} Case;

static const Case cases[] = {
    {"parallel-half-turn", MI_BEAM_PARALLEL, 140, 1, 90, 180, 11.3},
    {"parallel-closed", MI_BEAM_PARALLEL, 140, 2, 61, 183, -7.8},
    {"parallel-full-turn", MI_BEAM_PARALLEL, 140, 1, 75, 360, 0.4},
    {"truncated", MI_BEAM_PARALLEL, 56, 1, 120, 180, -4.6},
    {"fan", MI_BEAM_CONE, 140, 1, 120, 360, -9.35},
    {"fan-short-scan", MI_BEAM_CONE, 140, 1, 110, 220, 5.7},
    {"offset-detector", MI_BEAM_CONE, 70, 1, 120, 360, -26.2},
    {"fan-reversed", MI_BEAM_CONE, 140, 1, 120, 360, 3.1, 0, TRUE},
    {"cone-upright", MI_BEAM_CONE, 110, 48, 60, 360, 2.6},
    {"cone-rolled", MI_BEAM_CONE, 110, 48, 60, 360, -3.2, 1.5},
};

static MiOrbit make_orbit(const Case *scan) {
  double pitch = scan->beam == MI_BEAM_CONE ? 1.05 : 0.7;
  return (MiOrbit){scan->beam,  scan->columns,      scan->rows,
                   scan->views, {pitch, pitch},     200,
                   300,         .first_angle = 0.3, .step = mi_radians(scan->arc) / scan->views};
}

static MiArray *measure(const MiOrbit *orbit) {
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(orbit);
  MiArray *projections = mi_ct_simulate(&(MiPhantom){solids, G_N_ELEMENTS(solids)}, geometry, NULL);
  MiRandom random = mi_random_new(11, 0);
  for (gsize i = 0; i < projections->count; i++)
    ((float *)projections->values)[i] += 0.01 * mi_random_normal(&random);
  return projections;
}

static void test_case(gconstpointer data) {
  const Case *scan = data;
  MiOrbit assumed = make_orbit(scan), real = assumed;
  real.offset[MI_COLUMN] = scan->offset;
  real.roll = mi_radians(scan->roll);
  real.clockwise = scan->reversed;
  g_autoptr(MiArray) projections = measure(&real);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&assumed);
  MiAxisFinding found;
  g_assert_true(mi_ct_find_axis(geometry, projections, &found, NULL, NULL));
  g_assert_cmpfloat_with_epsilon(found.axis.column, (scan->columns - 1) / 2.0 + scan->offset, 0.15);
  g_assert_cmpfloat_with_epsilon(mi_degrees(found.axis.roll), scan->roll, scan->roll ? 0.1 : 1e-9);
  g_assert_cmpint(found.reversed, ==, scan->reversed);
}

static void assert_refused(const MiOrbit *orbit, const MiArray *projections, const char *words) {
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(orbit);
  g_autoptr(GError) error = NULL;
  g_assert_false(mi_ct_find_axis(geometry, projections, &(MiAxisFinding){0}, NULL, &error));
  mi_assert_error_mentions(&error, words, NULL);
}

static void test_hopeless_scans(void) {
  MiOrbit orbit = make_orbit(&cases[4]);
  g_autoptr(MiArray) empty = mi_array_new(MI_FLOAT32, 3, (gsize[]){120, 1, 140}, NULL);
  assert_refused(&orbit, empty, "not found");
  orbit.step /= 3;
  assert_refused(&orbit, empty, "120°");
  orbit.feed = 30;
  assert_refused(&orbit, empty, "helical");
}

void add_axis_tests(void) {
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = g_strconcat("/ct/axis/", cases[i].name, NULL);
    g_test_add_data_func(path, &cases[i], test_case);
  }
  g_test_add_func("/ct/axis/hopeless", test_hopeless_scans);
}
