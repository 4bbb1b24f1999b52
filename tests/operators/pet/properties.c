// What must hold whatever the implementation: analytic values, scale, cold regions, bad input.
#include "plain.h"
#include "suites.h"

#include "base/units.h"

#include <math.h>

static const MiPetModel models[] = {
    {MI_PET_SIDDON},
    {MI_PET_SIDDON, .rays = 3, .crystal = {4, 5}},
    {MI_PET_JOSEPH},
    {MI_PET_ORTHOGONAL, .crystal = {4, 5}},
    {MI_PET_ORTHOGONAL, .crystal = {4, 5}, .within_slice = TRUE},
    {MI_PET_VOLUME, .crystal = {4, 5}},
};

// It enters and leaves the grid below through the faces of x.
static const float oblique[6] = {-100, -21.3F, -6.1F, 100, 19.4F, 8.7F};
static const MiGrid box = {{30, 28, 12}, {2, 2, 2.5}};

static float *project_ones(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                           const MiLines *lines) {
  g_autoptr(MiOperator) op = mi_pet_lines_new(compute, grid, model, lines);
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(compute, op->domain_length, 1);
  g_autofree float *image = mi_test_read(ones);
  return project(op, image);
}

// Also with voxels of 2 micrometres.
static void test_chord_length(MiCompute *compute) {
  double chord = 60 * hypot(hypot(200, 40.7), 14.8) / 200;
  for (gsize i = 0; i < 2 * G_N_ELEMENTS(models); i++) {
    double scale = i % 2 == 0 ? 1 : 1e-3;
    MiPetModel model = models[i / 2];
    MiGrid grid = box;
    float ends[6];
    for (int j = 0; j < 6; j++)
      ends[j] = oblique[j] * scale;
    for (int axis = 0; axis < 3; axis++)
      grid.voxel[axis] *= scale;
    model.crystal[0] *= scale;
    model.crystal[1] *= scale;
    g_autofree float *found = project_ones(compute, &grid, &model, &(MiLines){1, ends});
    gboolean exact = model.kernel == MI_PET_SIDDON || model.kernel == MI_PET_JOSEPH;
    g_assert_cmpfloat_with_epsilon(found[0] / scale / chord, 1, exact ? 1e-5 : 0.01);
  }
}

static void test_bins_add_up(MiCompute *compute) {
  MiTof tof = {MI_TOF_SINOGRAM, .sigma = 7, .cut = 2, .n_bins = 16, .bin_width = 9};
  for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
    g_autofree float *whole = project_ones(compute, &box, &models[i], &(MiLines){1, oblique});
    g_autofree float *bins =
        project_ones(compute, &box, &models[i], &(MiLines){1, oblique, .tof = tof});
    double sum = 0;
    for (int bin = 0; bin < tof.n_bins; bin++)
      sum += bins[bin];
    g_assert_cmpfloat_with_epsilon(sum / whole[0], 1, 1e-5);
  }
}

// The figures are those of PETALO's tofpet3d.
static void test_single_event(MiCompute *compute) {
  MiGrid grid = {{60, 60, 60}, {3, 3, 3}};
  MiTof tof = {MI_TOF_CONTINUOUS, mi_tof_ps_to_mm(100), 3,
               .offsets = &(float){mi_tof_ps_to_mm(-210)}};
  MiLines lines = {1, (float[]){-400, 1, 1.2F, 400, 1.1F, 1.3F}, .tof = tof};
  g_autoptr(MiOperator) op = mi_pet_lines_new(compute, &grid, &models[0], &lines);
  g_autofree float *image = back_project(op, &(float){1});
  const float *row = image + mi_grid_offset(&grid, 0, 30, 30);
  double moments[3] = {0};
  for (int i = 0; i < grid.size[MI_X]; i++) {
    double x = mi_grid_position(&grid, MI_X, i);
    g_assert_cmpint(row[i] > 0, ==, x >= -73.5 && x <= 10.5);
    for (int power = 0; power < 3; power++)
      moments[power] += row[i] * pow(x, power);
  }
  double mean = moments[1] / moments[0];
  g_assert_cmpfloat_with_epsilon(row[19] / moments[0], 0.080136, 1e-6);
  g_assert_cmpfloat_with_epsilon(mean, -31.479, 1e-3);
  g_assert_cmpfloat_with_epsilon(sqrt(moments[2] / moments[0] - mean * mean), 14.731, 1e-3);
}

// Published with OMEGA. The kernels are compared with this function in lines.c.
static void test_shared_volume(void) {
  g_assert_cmpfloat_with_epsilon(plain_shared_volume(1, 1.5, 0.4), 4 * G_PI / 3, 1e-4);
  g_assert_cmpfloat_with_epsilon(plain_shared_volume(1, 1.5, 1), 3.3335, 1e-4);
  g_assert_cmpfloat_with_epsilon(plain_shared_volume(1, 1.5, 1.5), 1.8301, 1e-4);
  g_assert_cmpfloat_with_epsilon(plain_shared_volume(1, 1.5, 2), 0.5355, 1e-4);
}

// Lines from ring 0 to ring 1 stay below the hot slices, and so must their rounding errors.
static void test_cold_beside_hot(MiCompute *compute) {
  static const float detectors[] = {-90, -9, -10, 90,  14, -10, -90, -9, -5,
                                    90,  14, -5,  -90, -9, 10,  90,  14, 10};
  MiRingLines lines = {detectors, 6, 2, (guint32[]){0, 1}, 1, (guint16[]){0, 1, 0, 2}, 2};
  g_autofree float *image = g_new(float, mi_grid_count(&box));
  for (gsize i = 0; i < mi_grid_count(&box); i++)
    image[i] = i < mi_grid_count(&box) / 2 ? 1e-12F : 1e12F;
  for (MiPetKernel kernel = MI_PET_SIDDON; kernel <= MI_PET_JOSEPH; kernel++) {
    g_autoptr(MiOperator) op = mi_pet_rings_new(compute, &box, &(MiPetModel){kernel}, &lines);
    g_autofree float *values = project(op, image);
    g_assert_cmpfloat_with_epsilon(values[0] / 1e-12, 60 * hypot(hypot(180, 23), 5) / 180, 1e-3);
    g_autofree float *back = back_project(op, (float[]){1e-12F, 1e12F});
    g_autofree float *cold = back_project(op, (float[]){1e-12F, 0});
    g_autofree float *hot = back_project(op, (float[]){0, 1e12F});
    for (gsize i = 0; i < op->domain_length; i++)
      g_assert_true(hot[i] >= 0 && cold[i] >= 0 && (hot[i] > 0 || back[i] == cold[i]));
  }
}

static void test_unusable_lines_give_zero(MiCompute *compute) {
  const float ends[] = {1,   2, 3, 1,      2,     3, NAN,   0,      0, 50,  1, 1, -INFINITY, 0, 0,
                        50,  1, 1, -3e38F, 3e38F, 0, 3e38F, -3e38F, 1, -50, 1, 1, 50,        1, 1,
                        -50, 1, 1, 50,     1,     1, -50,   1,      1, 50,  1, 1};
  MiTof tof = {MI_TOF_CONTINUOUS, .cut = 3, .sigmas = (float[]){5, 5, 5, 5, 0, 5, 5},
               .offsets = (float[]){0, 0, 0, 0, 0, NAN, 1e30F}};
  for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
    g_autofree float *found =
        project_ones(compute, &box, &models[i], &(MiLines){7, ends, .tof = tof});
    for (int line = 0; line < 7; line++)
      g_assert_cmpfloat(found[line], ==, 0);
  }
}

static void test_no_lines(MiCompute *compute) {
  g_autoptr(MiOperator) op = mi_pet_rings_new(compute, &box, &models[0], &(MiRingLines){0});
  g_autofree float *image = back_project(op, NULL);
  for (gsize i = 0; i < op->domain_length; i++)
    g_assert_cmpfloat(image[i], ==, 0);
}

static void assert_refused(MiOperator *op, const char *words) {
  g_autoptr(GError) error = NULL;
  mi_compute_finish(op->compute, &error);
  mi_assert_error_mentions(&error, words, NULL);
  mi_operator_unref(op);
}

static void test_refusals(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  const guint32 ids[] = {0, 1};
  assert_refused(mi_pet_lines_new(compute, &box, models, &(MiLines){1, NULL, ids, oblique, 1}),
                 "detector");
  assert_refused(mi_pet_rings_new(compute, &box, models,
                                  &(MiRingLines){oblique, 2, 2, ids, 1, (guint16[]){0, 1}, 1}),
                 "detector");
  assert_refused(
      mi_pet_lines_new(compute, &box, models, &(MiLines){1, oblique, .tof = {MI_TOF_CONTINUOUS}}),
      "resolution");
  assert_refused(mi_pet_lines_new(compute, &(MiGrid){{2000, 2000, 2000}, {1, 1, 1}}, models,
                                  &(MiLines){1, oblique}),
                 "too large");

  g_autoptr(GCancellable) stop = g_cancellable_new();
  g_cancellable_cancel(stop);
  mi_compute_set_cancellable(compute, stop);
  assert_refused(mi_pet_lines_new(compute, &box, models, &(MiLines){1, oblique}), "cancelled");
  mi_compute_set_cancellable(compute, NULL);
}

void add_properties_tests(void) {
  mi_test_add_shapes("/properties/chord-length", test_chord_length);
  mi_test_add_shapes("/properties/bins-add-up", test_bins_add_up);
  mi_test_add_shapes("/properties/single-event", test_single_event);
  g_test_add_func("/properties/shared-volume", test_shared_volume);
  mi_test_add_shapes("/properties/cold-beside-hot", test_cold_beside_hot);
  mi_test_add_shapes("/properties/unusable-lines", test_unusable_lines_give_zero);
  mi_test_add_shapes("/properties/no-lines", test_no_lines);
  g_test_add_func("/properties/refusals", test_refusals);
}
