#include "base/random.h"
#include "base/units.h"
#include "ct/simulate.h"
#include "io/npy.h"
#include "study/ct/parts.h"

#include <math.h>

#define AIR_COUNTS 40000

// In 1/mm. A plastic body with a bone, a cavity, a row of ever thinner pins and a letter L: no turn
// or mirror maps it onto itself.
static const MiSolid solids[] = {
    {MI_SOLID_CYLINDER, 0.020, {0, 0, 0}, {44, 36, 28}},
    {MI_SOLID_ELLIPSOID, 0.025, {-20, 12, 4}, {14, 9, 18}, 0.6},
    {MI_SOLID_ELLIPSOID, -0.020, {-20, 12, 4}, {9, 4.5, 13}, 0.6},
    {MI_SOLID_ELLIPSOID, -0.020, {22, 14, -4}, {8, 8, 8}},
    {MI_SOLID_ELLIPSOID, 0.003, {4, 22, 0}, {6, 6, 6}},
    {MI_SOLID_ELLIPSOID, 0.030, {0, 0, 19}, {4, 4, 4}},
    {MI_SOLID_CYLINDER, 0.025, {4, -22, 0}, {3, 3, 20}},
    {MI_SOLID_CYLINDER, 0.025, {14, -19, 0}, {2, 2, 17}},
    {MI_SOLID_CYLINDER, 0.025, {22, -15, 0}, {1.3, 1.3, 14}},
    {MI_SOLID_CYLINDER, 0.025, {28, -11, 0}, {0.8, 0.8, 11}},
    {MI_SOLID_BOX, 0.015, {-24, -13, -3}, {1.5, 8, 12}},
    {MI_SOLID_BOX, 0.015, {-18, -19.5, -3}, {4.5, 1.5, 12}},
};

// The axis is off the middle, as in a real scan, so that there is something to find.
static const MiOrbit orbit = {
    .beam = MI_BEAM_CONE,
    .columns = 128,
    .rows = 88,
    .views = 180,
    .pixel = {1.2, 1.2},
    .source_axis = 300,
    .source_detector = 450,
    .offset = {2.4, 0},
    .step = 2 * G_PI / 180,
};

static gboolean make_example(const char *folder, MiSettings *settings, const MiTask *task,
                             GError **error) {
  if (!mi_task_step(task, _("Simulating the scan"), 0, error))
    return FALSE;
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  g_autoptr(MiArray) integrals =
      mi_ct_simulate(&(MiPhantom){solids, G_N_ELEMENTS(solids)}, geometry, error);
  if (!integrals)
    return FALSE;
  g_autofree guint16 *counts = g_new(guint16, integrals->count);
  MiRandom random = mi_random_new(1, 0);
  for (gsize i = 0; i < integrals->count; i++)
    counts[i] = (guint16)mi_random_poisson(&random, AIR_COUNTS * exp(-mi_array_get(integrals, i)));
  g_autofree char *path = g_build_filename(folder, "cone-beam-phantom.npy", NULL);
  mi_settings_set(settings, mi_setting_data.key, path);

  mi_settings_set_number(settings, &mi_ct_setting_source_axis, orbit.source_axis);
  mi_settings_set_number(settings, &mi_ct_setting_source_detector, orbit.source_detector);
  mi_settings_set_number(settings, &mi_ct_setting_pixel, orbit.pixel[MI_COLUMN]);
  mi_settings_set_number(settings, &mi_ct_setting_arc, mi_degrees(orbit.step * orbit.views));
  return mi_npy_write(path, MI_UINT16, 3, integrals->shape, counts, error);
}

const MiExample mi_ct_examples[] = {
    {"ct", N_("Cone-beam CT"),
     N_("A plastic phantom with a bone, a cavity and thin pins, in 180 noisy views"), make_example},
    {NULL},
};
