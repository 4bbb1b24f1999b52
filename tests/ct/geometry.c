#include "base/units.h"
#include "ct/axis.h"
#include "ct/suites.h"
#include "ct/trajectory.h"
#include "ct/vector3.h"

static const MiOrbit circle = {.beam = MI_BEAM_CONE,
                               .columns = 88,
                               .rows = 56,
                               .views = 36,
                               .pixel = {3.6, 3.6},
                               .source_axis = 400,
                               .source_detector = 700,
                               .step = G_PI / 18};

static void assert_near(const double *found, const double *expected, int count) {
  for (int i = 0; i < count; i++)
    g_assert_cmpfloat_with_epsilon(found[i], expected[i], 1e-7);
}

static void test_scale_and_sign_are_free(void) {
  g_autoptr(MiCtGeometry) orbit = mi_orbit_to_geometry(&circle);
  const double *expected = (const double *)&orbit->cameras[5];
  double numbers[12];
  for (int i = 0; i < 12; i++)
    numbers[i] = -3e-7 * expected[i];
  g_autoptr(GError) error = NULL;
  g_autoptr(MiCtGeometry) read =
      mi_ct_geometry_from_matrices(MI_BEAM_CONE, 88, 56, 1, numbers, NULL);
  assert_near((const double *)read->cameras, expected, 12);

  numbers[4] = numbers[5] = numbers[6] = 0;
  g_assert_null(mi_ct_geometry_from_matrices(MI_BEAM_CONE, 88, 56, 1, numbers, &error));
  mi_assert_error_mentions(&error, "view 0", NULL);
}

static void test_decomposition(void) {
  MiOrbit orbit = circle;
  orbit.pixel[MI_ROW] = 2;
  orbit.offset[MI_COLUMN] = 3;
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  MiCameraParts parts;
  mi_camera_decompose(&geometry->cameras[9], MI_BEAM_CONE, &parts);
  assert_near(parts.source, (double[]){400, 0, 0}, 3);
  assert_near(parts.direction, (double[]){-1, 0, 0}, 3);
  assert_near(parts.axes[MI_COLUMN], (double[]){0, 1, 0}, 3);
  assert_near(parts.axes[MI_ROW], (double[]){0, 0, -1}, 3);
  assert_near(parts.focal, (double[]){700 / 3.6, 350}, 2);
  assert_near(parts.principal, (double[]){46.5, 27.5}, 2);
}

static void test_rays_return_to_their_pixel(void) {
  MiRandom random = mi_random_new(3, 0);
  for (int trial = 0; trial < 40; trial++) {
    MiOrbit orbit = circle;
    orbit.beam = trial % 2;
    orbit.sideways = trial / 2 % 2;
    orbit.roll = mi_random_between(&random, -0.3, 0.3);
    orbit.feed = mi_random_between(&random, -50, 50);
    g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
    g_assert_cmpint(mi_ct_geometry_is_sideways(geometry), ==, orbit.sideways);
    const MiCamera *camera = &geometry->cameras[trial % orbit.views];
    double pixel[] = {mi_random_between(&random, 0, 87), mi_random_between(&random, 0, 55)};
    double point[3], step[3], found[2];
    mi_camera_ray(camera, orbit.beam, pixel, point, step);
    mi_step3(point, point, 321, step);
    mi_camera_project(camera, point, found);
    assert_near(found, pixel, 2);
  }
}

static void test_bins_keep_their_centres(void) {
  g_autoptr(MiCtGeometry) whole = mi_orbit_to_geometry(&circle);
  g_autoptr(MiCtGeometry) binned =
      mi_ct_geometry_crop(whole, &(MiDetectorWindow){{10, 4}, {20, 8}, {2, 3}});
  double start[3], expected[3], found[3];
  mi_camera_ray(&whole->cameras[7], MI_BEAM_CONE, (double[]){20.5, 11}, start, expected);
  mi_camera_ray(&binned->cameras[7], MI_BEAM_CONE, (double[]){5, 2}, start, found);
  assert_near(found, expected, 3);
}

// Moving the axis of any geometry equals stating that axis in the orbit, however the images lie.
static void test_moved_axis(void) {
  for (int sideways = 0; sideways < 2; sideways++) {
    MiOrbit orbit = circle;
    orbit.sideways = sideways;
    orbit.pixel[MI_ROW] = 2;
    g_autoptr(MiCtGeometry) centred = mi_orbit_to_geometry(&orbit);
    orbit.offset[sideways] = -4.25;
    orbit.roll = 0.05;
    g_autoptr(MiCtGeometry) stated = mi_orbit_to_geometry(&orbit);
    MiCtGeometry *(*make_upright)(const MiCtGeometry *) =
        sideways ? mi_ct_geometry_transpose : mi_ct_geometry_copy;
    g_autoptr(MiCtGeometry) before = make_upright(centred), expected = make_upright(stated);
    MiCtAxis axis = {(before->columns - 1) / 2.0 - 4.25, (before->rows - 1) / 2.0, 0.05};
    g_autoptr(MiCtGeometry) moved = mi_ct_geometry_move_axis(before, &axis);
    for (int i = 0; i < 12; i++)
      g_assert_cmpfloat_with_epsilon(((double *)&moved->cameras[3])[i],
                                     ((double *)&expected->cameras[3])[i], 1e-5);
  }
}

static void test_helix_is_read_back(void) {
  MiOrbit orbit = circle;
  orbit.views = 73;
  orbit.feed = 60;
  orbit.clockwise = TRUE;
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  MiTrajectory path = mi_ct_geometry_trajectory(geometry);
  assert_near((double[]){mi_degrees(path.last_angle), path.rise, path.source_axis},
              (double[]){-720, 120, 400}, 3);
  g_assert_true(mi_trajectory_is_helical(&path));
  MiGrid grid = mi_ct_geometry_natural_grid(geometry);
  g_assert_cmpfloat_with_epsilon(grid.voxel[MI_X], 3.6 * 4 / 7, 1e-9);
  g_assert_cmpfloat_with_epsilon(mi_grid_extent(&grid, MI_Z), 120 + 56 * 3.6 * 4 / 7, 1.1);
}

void add_geometry_tests(void) {
  g_test_add_func("/ct/geometry/scale-and-sign", test_scale_and_sign_are_free);
  g_test_add_func("/ct/geometry/decomposition", test_decomposition);
  g_test_add_func("/ct/geometry/rays", test_rays_return_to_their_pixel);
  g_test_add_func("/ct/geometry/binning", test_bins_keep_their_centres);
  g_test_add_func("/ct/geometry/moved-axis", test_moved_axis);
  g_test_add_func("/ct/geometry/helix", test_helix_is_read_back);
}
