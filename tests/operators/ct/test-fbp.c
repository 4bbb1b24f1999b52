// FBP and FDK of exact line integrals, on every kind of circular scan.
#include "scenes.h"

#include <math.h>
#include <string.h>

static const MiGrid slab = {{37, 34, 9}, {2, 2, 1.5}, {1, -1, 1}};
static const MiGrid slice = {{37, 34, 1}, {2, 2, 2}};

static gboolean is_near_edge(const double position[3]) {
  for (int corner = 0; corner < 8; corner++) {
    double near[3];
    for (int axis = 0; axis < 3; axis++)
      near[axis] = position[axis] + (corner >> axis & 1 ? 2 : -2);
    if (mi_phantom_value(&scene_phantom, near) != mi_phantom_value(&scene_phantom, position))
      return TRUE;
  }
  return FALSE;
}

// The rms error inside the phantom and away from its edges, as a share of the body's attenuation.
static double inner_error(const MiBuffer *image, const MiGrid *grid) {
  g_autofree float *values = mi_test_read(image);
  double sum = 0, count = 0;
  for (gsize i = 0; i < mi_grid_count(grid); i++) {
    double position[3];
    for (gsize axis = 0, rest = i; axis < 3; rest /= grid->size[axis++])
      position[axis] = mi_grid_position(grid, axis, rest % grid->size[axis]);
    double truth = mi_phantom_value(&scene_phantom, position);
    if (truth > 0 && !is_near_edge(position)) {
      sum += pow(values[i] - truth, 2);
      count++;
    }
  }
  g_test_message("error %.4f", sqrt(sum / count) / 0.02);
  return sqrt(sum / count) / 0.02;
}

// `note` is what the user must be told, or NULL for nothing.
static double error_of(MiCompute *compute, const MiCtGeometry *geometry, const MiGrid *grid,
                       const char *note) {
  g_autoptr(GString) notes = g_string_new("");
  g_autoptr(MiBuffer) data = scene_measure(compute, &scene_phantom, geometry, 1);
  g_autoptr(MiBuffer) image =
      scene_fbp(data, grid, geometry, (MiRampFilter){MI_WINDOW_HANN, 1}, notes);
  if (note ? !strstr(notes->str, note) : notes->len > 0)
    g_test_fail_printf("the notes are: %s", notes->str);
  return inner_error(image, grid);
}

static void assert_inverts(MiCompute *compute, MiOrbit orbit, const char *note) {
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  g_assert_cmpfloat(error_of(compute, geometry, orbit.rows > 1 ? &slab : &slice, note), <, 0.02);
}

static MiOrbit one_row(MiBeam beam, int views, double degrees) {
  MiOrbit orbit = scene_orbit(beam, 160, 1, views, 0.5);
  orbit.step = mi_radians(degrees) / views;
  orbit.first_angle = 2;
  return orbit;
}

static void test_full_circle(MiCompute *compute) {
  for (MiBeam beam = MI_BEAM_CONE; beam <= MI_BEAM_PARALLEL; beam++) {
    assert_inverts(compute, one_row(beam, 180, 360), NULL);
    assert_inverts(compute, one_row(beam, 181, -362), NULL);
    assert_inverts(compute, one_row(beam, 360, 720), NULL);
    assert_inverts(compute, scene_orbit(beam, 80, 24, 90, 1), NULL);
  }
}

static void test_uneven_angles(MiCompute *compute) {
  double angles[300];
  for (gsize i = 0; i < G_N_ELEMENTS(angles); i++) {
    double golden = fmod(i * G_PI * (3 - sqrt(5)), 2 * G_PI);
    angles[i] = golden + 0.5 * sin(2 * golden);
  }
  for (MiBeam beam = MI_BEAM_CONE; beam <= MI_BEAM_PARALLEL; beam++) {
    MiOrbit orbit = one_row(beam, G_N_ELEMENTS(angles), 0);
    orbit.angles = angles;
    assert_inverts(compute, orbit, NULL);
  }
}

static void test_part_circle(MiCompute *compute) {
  assert_inverts(compute, one_row(MI_BEAM_PARALLEL, 120, 180), NULL);
  assert_inverts(compute, one_row(MI_BEAM_PARALLEL, 125, -250), NULL);
  assert_inverts(compute, one_row(MI_BEAM_CONE, 140, 204), "Parker");
  assert_inverts(compute, one_row(MI_BEAM_CONE, 140, -204), "Parker");
  assert_inverts(compute, one_row(MI_BEAM_CONE, 200, 300), "Parker");
  for (MiBeam beam = MI_BEAM_CONE; beam <= MI_BEAM_PARALLEL; beam++) {
    MiOrbit orbit = one_row(beam, 60, 120);
    g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
    g_assert_cmpfloat(error_of(compute, geometry, &slice, "cover 120°"), <, 0.6);
  }
}

static void test_offset_detector(MiCompute *compute) {
  for (int i = 0; i < 4; i++) {
    MiOrbit orbit = one_row(i < 2 ? MI_BEAM_CONE : MI_BEAM_PARALLEL, 240, 360);
    orbit.columns = 100;
    orbit.offset[MI_COLUMN] = i % 2 ? 31.3 : -31.3;
    assert_inverts(compute, orbit, "offset");
  }
}

static void test_truncated(MiCompute *compute) {
  MiOrbit orbit = one_row(MI_BEAM_CONE, 180, 360);
  orbit.columns = 130;
  assert_inverts(compute, orbit, NULL);
}

static void test_turned_detector(MiCompute *compute) {
  for (MiBeam beam = MI_BEAM_CONE; beam <= MI_BEAM_PARALLEL; beam++) {
    MiOrbit orbit = scene_orbit(beam, 80, 36, 90, 1);
    orbit.roll = 0.15;
    assert_inverts(compute, orbit, NULL);
    orbit = scene_orbit(beam, 24, 80, 90, 1);
    orbit.sideways = TRUE;
    assert_inverts(compute, orbit, NULL);
  }
}

static void test_tilted_orbit(MiCompute *compute) {
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 80, 50, 90, 1);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  scene_tilt(geometry, 0.5);
  g_assert_cmpfloat(error_of(compute, geometry, &slab, NULL), <, 0.025);
}

// Voxels from half a row to three rows high take each path of the stack kernel.
static void test_slices_match_stacks(MiCompute *compute) {
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 40, 20, 24, 2);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  g_autoptr(MiBuffer) data = scene_measure(compute, &scene_phantom, geometry, 1);
  for (int height = 1; height <= 6; height++) {
    MiGrid grid = {{11, 9, 19}, {6, 6, height}};
    g_autoptr(MiBuffer) whole = scene_fbp(data, &grid, geometry, (MiRampFilter){0}, NULL);
    grid.centre[MI_Z] = mi_grid_position(&grid, MI_Z, 6);
    grid.size[MI_Z] = 1;
    g_autoptr(MiBuffer) alone = scene_fbp(data, &grid, geometry, (MiRampFilter){0}, NULL);
    g_autoptr(MiBuffer) cut = mi_buffer_new(compute, alone->bytes);
    mi_buffer_copy(cut, 0, whole, 6 * cut->bytes, cut->bytes);
    g_assert_cmpfloat(scene_distance(cut, alone), <, 1e-4);
  }
}

static void test_windows(MiCompute *compute) {
  MiOrbit orbit = one_row(MI_BEAM_PARALLEL, 120, 180);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  g_autoptr(MiBuffer) data = scene_measure(compute, &scene_phantom, geometry, 2);
  g_autoptr(MiBuffer) noise = mi_test_random_vector(compute, mi_vector_length(data), 1, -1, 1);
  double noisier = INFINITY;
  for (int i = MI_WINDOW_RAMP; i <= MI_WINDOW_HANN + 1; i++) {
    MiRampFilter filter = {MIN(i, MI_WINDOW_HANN), i > MI_WINDOW_HANN ? 0.6 : 1};
    g_autoptr(MiBuffer) image = scene_fbp(data, &slice, geometry, filter, NULL);
    g_assert_cmpfloat(inner_error(image, &slice), <, 0.02);
    g_autoptr(MiBuffer) grain = scene_fbp(noise, &slice, geometry, filter, NULL);
    g_assert_cmpfloat(mi_vector_dot(grain, grain), <, noisier);
    noisier = mi_vector_dot(grain, grain);
  }
  mi_vector_fill(data, 80);
  MiGrid middle = {{5, 5, 1}, {2, 2, 2}};
  g_autoptr(MiBuffer) plain =
      scene_fbp(data, &middle, geometry, (MiRampFilter){MI_WINDOW_NONE}, NULL);
  g_assert_cmpfloat_with_epsilon(mi_vector_sum(plain), 25, 1e-3);
}

static void test_refuses_helix(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  for (int turns = 1; turns <= 3; turns++) {
    MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 16, 8, 40, 4);
    orbit.step *= turns;
    orbit.feed = 10;
    g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
    g_autoptr(MiBuffer) data = mi_vector_new(compute, mi_ct_geometry_count(geometry));
    g_autoptr(GError) error = NULL;
    g_assert_null(mi_ct_fbp_new(compute, &slab, geometry, data, &(MiRampFilter){0}, NULL, &error));
    mi_assert_error_mentions(&error, "helix", "iterative", NULL);
  }
}

static void test_warns_of_missing_data(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  for (int views = 1; views <= 8; views *= 8) {
    MiOrbit orbit = one_row(MI_BEAM_CONE, views, 360);
    g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
    error_of(compute, geometry, &slice, views == 1 ? "360° apart" : "45° apart");
  }
  MiOrbit orbit = scene_orbit(MI_BEAM_PARALLEL, 40, 24, 40, 2);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  for (int v = 0; v < orbit.views; v++) {
    double(*matrix)[4] = geometry->cameras[v].matrix;
    matrix[1][MI_X] = -tan(mi_radians(15)) * matrix[0][MI_Y];
    matrix[1][MI_Y] = tan(mi_radians(15)) * matrix[0][MI_X];
  }
  error_of(compute, geometry, &slab, "15° off");
}

static void test_c_arm(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiCtGeometry) measured =
      scene_read_geometry(mi_test_shared("real/ct-geometry-kct/CAMERA.matrices"), 616, 280);
  g_autoptr(MiCtGeometry) geometry =
      mi_ct_geometry_crop(measured, &(MiDetectorWindow){{160, 100}, {100, 26}, {3, 3}});
  g_assert_cmpfloat(error_of(mi_test_compute(MI_SHAPE_CPU), geometry, &slab, "Parker"), <, 0.02);
}

void add_fbp_tests(void) {
  mi_test_add_shapes("/fbp/full-circle", test_full_circle);
  mi_test_add_shapes("/fbp/uneven-angles", test_uneven_angles);
  mi_test_add_shapes("/fbp/part-circle", test_part_circle);
  mi_test_add_shapes("/fbp/offset-detector", test_offset_detector);
  mi_test_add_shapes("/fbp/truncated", test_truncated);
  mi_test_add_shapes("/fbp/turned-detector", test_turned_detector);
  mi_test_add_shapes("/fbp/tilted-orbit", test_tilted_orbit);
  mi_test_add_shapes("/fbp/slices-match-stacks", test_slices_match_stacks);
  mi_test_add_shapes("/fbp/windows", test_windows);
  g_test_add_func("/fbp/refuses-helix", test_refuses_helix);
  g_test_add_func("/fbp/warns-of-missing-data", test_warns_of_missing_data);
  g_test_add_func("/fbp/c-arm", test_c_arm);
}
