// Siddon and Joseph on cameras that point anywhere.
#include "scenes.h"

static const MiGrid grid = {{13, 11, 9}, {3, 4, 3.5}, {2, -1, 3}};
static const MiSolid whole_grid = {MI_SOLID_BOX, 1, {2, -1, 3}, {19.5, 22, 15.75}};

// Rays along every axis are steepest in some view. From 12 mm the source is inside the volume.
static MiCtGeometry *oblique_geometry(MiBeam beam, double source_axis) {
  MiOrbit orbit = scene_orbit(beam, 21, 18, 7, 3);
  orbit.roll = 0.4;
  orbit.first_angle = 0.1;
  orbit.source_axis = source_axis;
  orbit.source_detector = 2 * MAX(source_axis, 50);
  MiCtGeometry *geometry = mi_orbit_to_geometry(&orbit);
  scene_tilt(geometry, 1);
  return geometry;
}

static void test_siddon_is_exact(MiCompute *compute) {
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(compute, mi_grid_count(&grid), 1);
  for (int i = 0; i < 3; i++) {
    g_autoptr(MiCtGeometry) geometry =
        oblique_geometry(i == 0 ? MI_BEAM_PARALLEL : MI_BEAM_CONE, i == 1 ? 12 : 200);
    g_autoptr(MiBuffer) truth = scene_measure(compute, &(MiPhantom){&whole_grid, 1}, geometry, 2);
    g_autoptr(MiBuffer) found =
        scene_project(ones, &grid, geometry, (MiCtModel){MI_CT_SIDDON, .rays = 2});
    g_assert_cmpfloat(scene_distance(found, truth), <, 1e-5);
  }
}

static void test_joseph_follows_phantom(MiCompute *compute) {
  MiGrid fine = {{50, 44, 40}, {1.5, 1.5, 1.2}};
  g_autoptr(MiImage) image = mi_phantom_draw(&scene_phantom, &fine, 2, NULL);
  g_autoptr(MiBuffer) volume = mi_vector_new_from(compute, image->values, mi_grid_count(&fine));
  for (MiBeam beam = MI_BEAM_CONE; beam <= MI_BEAM_PARALLEL; beam++) {
    g_autoptr(MiCtGeometry) geometry = oblique_geometry(beam, 200);
    g_autoptr(MiBuffer) truth = scene_measure(compute, &scene_phantom, geometry, 3);
    g_autoptr(MiBuffer) found =
        scene_project(volume, &fine, geometry, (MiCtModel){MI_CT_JOSEPH, .rays = 3});
    g_assert_cmpfloat(scene_distance(found, truth), <, 0.015);
  }
}

// Each ray runs exactly between two lines of voxels, and must count one line's worth.
static void test_rays_on_faces(MiCompute *compute) {
  MiGrid square = {{8, 8, 2}, {1, 1, 1}};
  MiOrbit orbit = scene_orbit(MI_BEAM_PARALLEL, 7, 1, 4, 1);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(compute, mi_grid_count(&square), 1);
  g_autoptr(MiBuffer) truth = mi_vector_new_filled(compute, mi_ct_geometry_count(geometry), 8);
  for (MiCtKernel kernel = MI_CT_SIDDON; kernel <= MI_CT_JOSEPH; kernel++) {
    g_autoptr(MiBuffer) found = scene_project(ones, &square, geometry, (MiCtModel){kernel});
    g_assert_cmpfloat(scene_distance(found, truth), <, 1e-6);
  }
}

static void test_adjoint(MiCompute *compute) {
  for (int i = 0; i < 4; i++) {
    g_autoptr(MiCtGeometry) geometry =
        oblique_geometry(i < 2 ? MI_BEAM_PARALLEL : MI_BEAM_CONE, i == 2 ? 12 : 200);
    MiCtModel model = {i % 2 ? MI_CT_SIDDON : MI_CT_JOSEPH, .rays = i};
    g_autoptr(MiOperator) op = mi_ct_projector_new(compute, &grid, geometry, &model);
    mi_assert_adjoint(op, 1e-5);
  }
}

void add_ray_tests(void) {
  mi_test_add_shapes("/rays/siddon-is-exact", test_siddon_is_exact);
  mi_test_add_shapes("/rays/joseph-follows-phantom", test_joseph_follows_phantom);
  mi_test_add_shapes("/rays/on-faces", test_rays_on_faces);
  mi_test_add_shapes("/rays/adjoint", test_adjoint);
}
