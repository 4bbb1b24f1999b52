// The cutting voxel projector and the TT footprint on awkward geometries, against dense rays.
#include "scenes.h"

#include <math.h>
#include <string.h>

typedef struct {
  const char *name;
  MiGrid grid;
  MiOrbit orbit; // completed by make_geometry()
  double shear;  // rows gain so much for a mm along the beam, or for a column in a cone
  double limit;  // of the cutting voxel projector's error
} Case;

#define CONE(columns, rows, width, height) MI_BEAM_CONE, columns, rows, .pixel = {width, height}
#define PARALLEL(columns, rows, width, height) \
  MI_BEAM_PARALLEL, columns, rows, .pixel = {width, height}

static const Case cases[] = {
    {"plain", {{11, 9, 10}, {2, 2.5, 2}, {3, -2, 4}}, {CONE(20, 18, 4, 4)}, 0, 1e-3},
    {"overhang", {{13, 12, 19}, {3, 3, 3}, {1, 2, -3}}, {CONE(9, 11, 4, 5)}, 0, 1e-3},
    {"fine voxels", {{17, 10, 40}, {0.7, 0.6, 0.5}}, {CONE(7, 8, 5, 6)}, 0, 1e-3},
    {"fine pixels", {{3, 2, 6}, {5, 5, 3}, {0, 0, 9}}, {CONE(30, 45, 1.2, 1.7)}, 0, 2e-3},
    {"flat voxels",
     {{5, 4, 24}, {4, 4, 0.3}, {0, 0, 50}},
     {CONE(16, 30, 4, 1), .offset = {0, 100}},
     0,
     1e-2},
    {"thin", {{14, 13, 3}, {2, 2, 2}, {0, 0, 5}}, {CONE(20, 11, 3, 3)}, 0, 1e-3},
    {"sideways",
     {{9, 8, 7}, {2, 2, 2}, {1, 0, 2}},
     {CONE(13, 17, 3, 4), .sideways = TRUE},
     0,
     1e-3},
    {"upside down", {{9, 8, 7}, {2, 2, 2}, {1, 0, 2}}, {CONE(17, 13, 3, 4), .roll = G_PI}, 0, 1e-3},
    {"helix", {{9, 8, 20}, {2, 2, 2}}, {CONE(17, 4, 3, 4), .feed = 30}, 0, 1e-3},
    {"skew", {{9, 8, 7}, {2, 2, 2}, {5, 0, 0}}, {CONE(17, 13, 4, 4)}, 0.01, 2e-3},
    {"parallel", {{9, 8, 7}, {2, 3, 2}, {1, 0, 2}}, {PARALLEL(13, 9, 2, 1.7)}, 0, 2e-3},
    {"row a slice", {{9, 8, 2}, {2, 2, 3}}, {PARALLEL(13, 2, 2, 3)}, 0, 1e-3},
    {"oblique beam", {{9, 8, 7}, {2, 2, 2}}, {PARALLEL(13, 12, 2, 2)}, 0.2, 5e-3},
    {"micrometres",
     {{9, 8, 7}, {2e-3, 2e-3, 2e-3}},
     {CONE(12, 9, 0.2, 0.2), .source_axis = 4},
     0,
     1e-3},
};

static MiCtGeometry *make_geometry(const Case *test) {
  MiOrbit orbit = test->orbit;
  orbit.views = 5;
  orbit.first_angle = 0.02;
  orbit.step = 1.15;
  orbit.source_axis = orbit.source_axis > 0 ? orbit.source_axis : 200;
  orbit.source_detector = 400;
  MiCtGeometry *geometry = mi_orbit_to_geometry(&orbit);
  for (int v = 0; v < orbit.views; v++) {
    MiCameraParts parts;
    double(*matrix)[4] = geometry->cameras[v].matrix;
    mi_camera_decompose(&geometry->cameras[v], orbit.beam, &parts);
    for (int j = 0; j < 3; j++)
      matrix[1][j] +=
          test->shear * (orbit.beam == MI_BEAM_CONE ? matrix[0][j] : parts.direction[j]);
  }
  return geometry;
}

static void assert_kept(const MiCtGeometry *geometry, const MiGrid *grid, MiCompute *compute) {
  MiCtModel model = {0};
  mi_ct_model_adapt(&model, geometry, grid, mi_compute_device(compute), NULL);
  g_assert_cmpint(model.kernel, ==, MI_CT_CUTTING_VOXEL);
}

static void test_match_dense_rays(void) {
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    const MiGrid *grid = &cases[i].grid;
    g_test_message("%s", cases[i].name);
    MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
    g_autoptr(MiCtGeometry) geometry = make_geometry(&cases[i]);
    assert_kept(geometry, grid, compute);
    g_autoptr(MiBuffer) volume = mi_test_random_vector(compute, mi_grid_count(grid), i, 0, 1);
    int rays = geometry->rows < 10 ? 128 : 64;
    g_autoptr(MiBuffer) truth =
        scene_project(volume, grid, geometry, (MiCtModel){MI_CT_SIDDON, .rays = rays});
    for (MiCtKernel kernel = MI_CT_CUTTING_VOXEL; kernel <= MI_CT_FOOTPRINT; kernel++) {
      mi_compute_set_shape(compute, MI_SHAPE_CPU);
      g_autoptr(MiBuffer) on_cpu = scene_project(volume, grid, geometry, (MiCtModel){kernel});
      double limit = cases[i].limit * (kernel == MI_CT_FOOTPRINT ? 10 : 1);
      g_assert_cmpfloat(scene_distance(on_cpu, truth), <, limit);
      mi_compute_set_shape(compute, MI_SHAPE_GPU);
      g_autoptr(MiBuffer) on_gpu = scene_project(volume, grid, geometry, (MiCtModel){kernel});
      g_assert_cmpfloat(scene_distance(on_gpu, on_cpu), <, 1e-5);
    }
  }
}

static void test_adjoint(MiCompute *compute) {
  static const MiCtModel models[] = {
      {MI_CT_CUTTING_VOXEL},
      {MI_CT_CUTTING_VOXEL, .double_precision = TRUE},
      {MI_CT_CUTTING_VOXEL, .cos_scaling = TRUE, .no_elevation = TRUE},
      {MI_CT_FOOTPRINT},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MiCtGeometry) geometry = make_geometry(&cases[i]);
    geometry->views = i % 2 ? geometry->views : 1;
    for (gsize m = 0; m < G_N_ELEMENTS(models); m++) {
      g_autoptr(MiOperator) op = mi_ct_projector_new(compute, &cases[i].grid, geometry, &models[m]);
      mi_assert_adjoint(op, 1e-5);
    }
  }
}

// Views this large go through the working copy a few at a time.
static void test_many_chunks(MiCompute *compute) {
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 700, 600, 7, 0.01);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  MiGrid grid = {{9, 17, 7}, {1, 1, 1}};
  g_autoptr(MiOperator) op = mi_ct_projector_new(compute, &grid, geometry, &(MiCtModel){0});
  mi_assert_adjoint(op, 1e-5);
}

// The row is much higher than the slice, and must still see whole line integrals.
static void test_one_row_is_planar(MiCompute *compute) {
  MiGrid grid = {{12, 10, 1}, {2, 2, 0.1}};
  for (MiBeam beam = MI_BEAM_CONE; beam <= MI_BEAM_PARALLEL; beam++) {
    MiOrbit orbit = scene_orbit(beam, 17, 1, 7, 2);
    g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
    g_autoptr(MiBuffer) ones = mi_vector_new_filled(compute, mi_grid_count(&grid), 1);
    MiSolid tall = {MI_SOLID_BOX, 1, {0}, {12, 10, 50}};
    g_autoptr(MiBuffer) truth = scene_measure(compute, &(MiPhantom){&tall, 1}, geometry, 40);
    g_autoptr(MiBuffer) found = scene_project(ones, &grid, geometry, (MiCtModel){0});
    g_assert_cmpfloat(scene_distance(found, truth), <, 1e-3);
  }
}

static void assert_replaced(const MiOrbit *orbit, const char *reason) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  MiGrid grid = {{20, 20, 20}, {2, 2, 2}};
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(orbit);
  g_autoptr(GString) notes = g_string_new("");
  MiTask task = scene_listener(notes);
  MiCtModel model = {0};
  mi_ct_model_adapt(&model, geometry, &grid, mi_compute_device(compute), &task);
  g_assert_cmpint(model.kernel, ==, MI_CT_SIDDON);
  g_assert_nonnull(strstr(notes->str, reason));

  // Also for a caller that has not asked.
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(compute, mi_grid_count(&grid), 1);
  MiSolid box = {MI_SOLID_BOX, 1, {0}, {20, 20, 20}};
  g_autoptr(MiBuffer) truth = scene_measure(compute, &(MiPhantom){&box, 1}, geometry, model.rays);
  g_autoptr(MiBuffer) found = scene_project(ones, &grid, geometry, (MiCtModel){0});
  g_assert_cmpfloat(scene_distance(found, truth), <, 1e-4);
}

static void test_adapts(void) {
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 30, 30, 5, 2);
  orbit.roll = 1e-4;
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  assert_kept(geometry, &cases[0].grid, mi_test_compute(MI_SHAPE_CPU));
  orbit.roll = 0.3;
  assert_replaced(&orbit, "parallel to z");
  orbit.roll = 0;
  orbit.source_axis = 22;
  assert_replaced(&orbit, "reaches the source");
}

// A long volume passes beside the source, and so partly lies behind it.
static void test_behind_source(MiCompute *compute) {
  MiGrid grid = {{3, 60, 8}, {2, 4, 2}, {24, 0, 0}};
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 40, 12, 2, 8);
  orbit.source_axis = 60;
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  assert_kept(geometry, &grid, compute);
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(compute, mi_grid_count(&grid), 1);
  MiSolid box = {MI_SOLID_BOX, 1, {24, 0, 0}, {3, 120, 8}};
  g_autoptr(MiBuffer) truth = scene_measure(compute, &(MiPhantom){&box, 1}, geometry, 16);
  g_autoptr(MiBuffer) found = scene_project(ones, &grid, geometry, (MiCtModel){0});
  g_assert_cmpfloat(scene_distance(found, truth), <, 3e-3);
}

void add_cut_tests(void) {
  g_test_add_func("/cuts/match-dense-rays", test_match_dense_rays);
  g_test_add_func("/cuts/adapts", test_adapts);
  mi_test_add_shapes("/cuts/adjoint", test_adjoint);
  mi_test_add_shapes("/cuts/many-chunks", test_many_chunks);
  mi_test_add_shapes("/cuts/one-row-is-planar", test_one_row_is_planar);
  mi_test_add_shapes("/cuts/behind-source", test_behind_source);
}
