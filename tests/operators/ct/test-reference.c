// The projectors against dense rays and against KCT's output.
#include "io/npy.h"
#include "scenes.h"

#include <math.h>

typedef struct {
  const char *name;
  int columns, rows;
  MiGrid grid;
  double limits[2]; // of the mean error, in single and double precision
} SingleVoxel;

static const SingleVoxel single_voxels[] = {
    {"centre", 616, 480, {{1, 1, 1}, {1, 1, 5}}, {2e-4, 5e-5}},
    {"offset", 616, 480, {{1, 1, 1}, {1, 1, 1}, {20, 20, 20}}, {3e-4, 1e-4}},
    {"high-elevation", 768, 768, {{1, 1, 1}, {1, 1, 1}, {100, 150, -100}}, {12e-4, 10e-4}},
};

static const char *single_voxel_file(const SingleVoxel *setup, const char *name) {
  return mi_test_shared("reference/ct/single-voxel-%s/%s", setup->name, name);
}

// The voxel is the middle one of `height` slices, which decides the kernel that projects it.
static double mean_error(MiCompute *compute, const SingleVoxel *setup, int height,
                         MiCtModel model) {
  g_autoptr(MiCtGeometry) geometry = scene_read_geometry(
      single_voxel_file(setup, "camera_matrices.den"), setup->columns, setup->rows);
  g_autoptr(MiArray) truth = mi_npy_read(single_voxel_file(setup, "truth.npy"), NULL);
  g_autoptr(MiArray) corners = mi_npy_read(single_voxel_file(setup, "window_offsets.npy"), NULL);
  MiGrid grid = setup->grid;
  grid.size[MI_Z] = height;
  g_autoptr(MiBuffer) volume = mi_vector_new_filled(compute, height, 0);
  mi_buffer_write(volume, height / 2 * sizeof(float), &(float){1}, sizeof(float));
  g_autoptr(MiBuffer) data = scene_project(volume, &grid, geometry, model);
  const float *found = mi_buffer_map(data);
  mi_test_finish(compute);

  gsize pixels = (gsize)setup->columns * setup->rows, next = 0;
  double mean = 0;
  for (int v = 0; v < geometry->views; v++) {
    g_autofree float *expected = g_new0(float, pixels);
    gsize corner = mi_array_get(corners, 2 * v + 1) * setup->columns + mi_array_get(corners, 2 * v);
    for (gsize row = 0; row < truth->shape[1]; row++)
      for (gsize column = 0; column < truth->shape[2]; column++)
        expected[corner + row * setup->columns + column] = mi_array_get(truth, next++);
    mean += mi_test_relative_l2(found + v * pixels, expected, pixels) / geometry->views;
  }
  mi_buffer_unmap(data, (gpointer)found);
  g_test_message("error %.5f%% (%s)", 100 * mean, setup->name);
  return mean;
}

static void test_single_voxels(MiCompute *compute) {
  if (!mi_test_have_shared())
    return;
  for (gsize i = 0; i < G_N_ELEMENTS(single_voxels); i++)
    for (int precise = 0; precise < 2; precise++)
      for (int height = mi_compute_shape(compute) == MI_SHAPE_CPU ? 1 : 9; height <= 9; height += 8)
        g_assert_cmpfloat(mean_error(compute, &single_voxels[i], height,
                                     (MiCtModel){.double_precision = precise}),
                          <, single_voxels[i].limits[precise]);
}

static const MiGrid cone_grid = {{32, 28, 20}, {4, 4, 4}};

static MiBuffer *read_cone_file(MiCompute *compute, const char *name) {
  return scene_read_vector(compute, mi_test_shared("reference/ct/cone-small/%s.den", name));
}

static MiOperator *cone_projector(MiCompute *compute, MiCtModel model) {
  g_autoptr(MiCtGeometry) geometry =
      scene_read_geometry(mi_test_shared("reference/ct/cone-small/camera_matrices.den"), 88, 56);
  return mi_ct_projector_new(compute, &cone_grid, geometry, &model);
}

static void test_cone_projections(MiCompute *compute) {
  static const struct {
    MiCtModel model;
    const char *file;
    double limit;
  } cases[] = {
      {{MI_CT_CUTTING_VOXEL}, "proj_dense32", 1.6e-4},
      {{MI_CT_CUTTING_VOXEL, .double_precision = TRUE}, "proj_dense32", 1.6e-4},
      {{MI_CT_CUTTING_VOXEL, .cos_scaling = TRUE}, "proj_dense32", 1.6e-4},
      {{MI_CT_CUTTING_VOXEL, .no_elevation = TRUE}, "proj_dense32", 3.04e-4},
      {{MI_CT_CUTTING_VOXEL, .no_elevation = TRUE}, "proj_kct_cvp_noelev_exact", 2e-4},
      {{MI_CT_FOOTPRINT}, "proj_kct_tt", 1e-5},
      {{MI_CT_SIDDON}, "proj_kct_siddon1", 1e-4},
      {{MI_CT_SIDDON, .double_precision = TRUE, .rays = 8}, "proj_kct_siddon8", 1e-5},
  };
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiBuffer) volume = read_cone_file(compute, "volume");
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    // Sixty-four rays a pixel take long in the GPU's shape on a CPU.
    if (cases[i].model.rays > 1 && mi_compute_shape(compute) == MI_SHAPE_GPU)
      continue;
    g_autoptr(MiOperator) op = cone_projector(compute, cases[i].model);
    g_autoptr(MiBuffer) expected = read_cone_file(compute, cases[i].file);
    g_autoptr(MiBuffer) found = mi_vector_new(compute, op->range_length);
    mi_operator_forward(op, found, volume);
    g_assert_cmpfloat(scene_distance(found, expected), <, cases[i].limit);
  }
}

static void test_cone_reconstruction(MiCompute *compute) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiOperator) op = cone_projector(compute, (MiCtModel){0});
  g_autoptr(MiBuffer) data = read_cone_file(compute, "proj_kct_cvp_elev_exact");
  g_autoptr(MiBuffer) their_back = read_cone_file(compute, "backproj_kct_cvp_elev_exact");
  g_autoptr(MiBuffer) back = mi_vector_new(compute, op->domain_length);
  mi_operator_adjoint(op, back, data);
  g_assert_cmpfloat(scene_distance(back, their_back), <, 1e-4);
  g_autoptr(MiBuffer) theirs = read_cone_file(compute, "cgls_kct_10");
  g_autoptr(MiBuffer) ours = scene_cgls(op, data, 10);
  g_assert_cmpfloat(scene_distance(ours, theirs), <, 2e-3);
}

void add_reference_tests(void) {
  mi_test_add_shapes("/reference/single-voxels", test_single_voxels);
  mi_test_add_shapes("/reference/cone-projections", test_cone_projections);
  mi_test_add_shapes("/reference/cone-reconstruction", test_cone_reconstruction);
}
