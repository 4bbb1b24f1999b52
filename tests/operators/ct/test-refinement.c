// A box of fine voxels inside a coarse volume.
#include "scenes.h"

#include <math.h>

#define ITERATIONS 50

static const MiGrid coarse = {{20, 20, 6}, {4, 4, 4}};
static const MiGrid all_fine = {{40, 40, 12}, {2, 2, 2}};
static const MiGrid box = {{12, 10, 8}, {2, 2, 2}, {8, -2, 0}};

// Where voxel `i` of `part` lies in `whole`.
static gsize offset_in(const MiGrid *whole, const MiGrid *part, gsize i) {
  int index[3];
  for (int axis = 0; axis < 3; i /= part->size[axis++])
    index[axis] =
        (int)lround(mi_grid_index(whole, axis, mi_grid_position(part, axis, i % part->size[axis])));
  return mi_grid_offset(whole, index[MI_X], index[MI_Y], index[MI_Z]);
}

// The box's share of a reconstruction on one grid.
static float *reconstruct_box(const MiGrid *grid, const MiCtGeometry *geometry,
                              const MiBuffer *data) {
  g_autoptr(MiOperator) op = mi_ct_projector_new(data->compute, grid, geometry, &(MiCtModel){0});
  g_autoptr(MiBuffer) image = scene_cgls(op, data, ITERATIONS);
  g_autofree float *values = mi_test_read(image);
  float *inside = g_new(float, mi_grid_count(&box));
  for (gsize i = 0; i < mi_grid_count(&box); i++)
    inside[i] = values[offset_in(grid, &box, i)];
  return inside;
}

// Between the refined box and a reconstruction with fine voxels everywhere.
static double box_error(const MiCtGeometry *geometry, const MiBuffer *data) {
  g_autofree float *fine = reconstruct_box(&all_fine, geometry, data);
  g_autofree float *blocky = reconstruct_box(&coarse, geometry, data);
  g_autoptr(MiOperator) op =
      mi_ct_refined_projector_new(data->compute, &coarse, &box, geometry, &(MiCtModel){0});
  g_autoptr(MiBuffer) image = scene_cgls(op, data, ITERATIONS);
  g_autofree float *refined = mi_test_read(image);

  double error = mi_test_relative_l2(refined + mi_grid_count(&coarse), fine, mi_grid_count(&box));
  double coarse_error = mi_test_relative_l2(blocky, fine, mi_grid_count(&box));
  g_test_message("refined %.4f, coarse %.4f", error, coarse_error);
  g_assert_cmpfloat(error, <, coarse_error / 3);
  for (gsize i = 0; i < mi_grid_count(&box); i++)
    g_assert_cmpfloat(refined[offset_in(&coarse, &box, i)], ==, 0);
  return error;
}

// A round body is measured twice: as the coarse voxels draw it, and with its true edge. The data
// differ only by what those voxels cannot represent, which streaks through the box.
static void test_matches_fine_reconstruction(void) {
  static const MiSolid body = {MI_SOLID_CYLINDER, 0.02, {0}, {35, 30, 12}, 0.3};
  static const MiSolid details[] = {
      {MI_SOLID_ELLIPSOID, 0.04, {5, -5, 1}, {2, 2, 2}},
      {MI_SOLID_ELLIPSOID, 0.04, {11, -3, -3}, {1.5, 1.5, 1.5}},
      {MI_SOLID_BOX, -0.02, {9, 3, 0}, {7, 1, 5}, 0.2},
  };
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 56, 22, 72, 1.5);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  g_autoptr(MiBuffer) inside =
      scene_measure(compute, &(MiPhantom){details, G_N_ELEMENTS(details)}, geometry, 3);
  g_autoptr(MiImage) drawn = mi_phantom_draw(&(MiPhantom){&body, 1}, &coarse, 4, NULL);
  g_autoptr(MiBuffer) voxels = mi_vector_new_from(compute, drawn->values, mi_grid_count(&coarse));
  g_autoptr(MiBuffer) stepped = scene_project(voxels, &coarse, geometry, (MiCtModel){0});
  mi_vector_combine(stepped, 1, stepped, 1, inside);
  g_assert_cmpfloat(box_error(geometry, stepped), <, 0.04);

  g_autoptr(MiBuffer) sharp = scene_measure(compute, &(MiPhantom){&body, 1}, geometry, 3);
  mi_vector_combine(sharp, 1, sharp, 1, inside);
  g_assert_cmpfloat(box_error(geometry, sharp), <, 0.07);
}

// Siddon stands in on a rolled detector, and as few rays as suit the volume would miss fine voxels.
static void test_rays_fit_the_box(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  const MiGrid finest = {{8, 8, 8}, {1, 1, 1}};
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 24, 8, 12, 4);
  orbit.roll = 0.02;
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  MiCtModel model = {0};
  mi_ct_model_adapt(&model, geometry, &coarse, mi_compute_device(compute), NULL);
  g_assert_cmpint(model.rays, ==, 2);
  g_autoptr(MiOperator) op =
      mi_ct_refined_projector_new(compute, &coarse, &finest, geometry, &model);
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(compute, op->range_length, 1);
  g_autoptr(MiBuffer) back = mi_vector_new(compute, op->domain_length);
  mi_operator_adjoint(op, back, ones);
  g_autofree float *sums = mi_test_read(back);
  // Each view adds a voxel's volume over a pixel's area.
  for (gsize i = mi_grid_count(&coarse); i < op->domain_length; i++)
    g_assert_cmpfloat_with_epsilon(sums[i], 12 / 16.0, 0.15);
}

static void test_is_one_operator(MiCompute *compute) {
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 30, 12, 5, 3);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  g_autoptr(MiOperator) op =
      mi_ct_refined_projector_new(compute, &coarse, &box, geometry, &(MiCtModel){0});
  mi_assert_adjoint(op, 1e-5);

  // The two levels fill the volume without a gap or an overlap.
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(compute, op->domain_length, 1);
  g_autoptr(MiBuffer) found = mi_vector_new(compute, op->range_length);
  mi_operator_forward(op, found, ones);
  g_autoptr(MiBuffer) plain = mi_vector_new_filled(compute, mi_grid_count(&coarse), 1);
  g_autoptr(MiBuffer) expected = scene_project(plain, &coarse, geometry, (MiCtModel){0});
  g_assert_cmpfloat(scene_distance(found, expected), <, 1e-4);

  MiGrid astray = box;
  astray.centre[MI_X] += 1;
  mi_operator_unref(
      mi_ct_refined_projector_new(compute, &coarse, &astray, geometry, &(MiCtModel){0}));
  g_autoptr(GError) error = NULL;
  mi_compute_finish(compute, &error);
  mi_assert_error_mentions(&error, "whole voxels", NULL);
}

void add_refinement_tests(void) {
  g_test_add_func("/refinement/matches-fine-reconstruction", test_matches_fine_reconstruction);
  g_test_add_func("/refinement/rays-fit-the-box", test_rays_fit_the_box);
  mi_test_add_shapes("/refinement/is-one-operator", test_is_one_operator);
}
