// What streaming and repeatable runs rely on.
#include "scenes.h"

#include <math.h>

static const MiGrid tall = {{11, 9, 20}, {2.1, 2.3, 1.7}, {1, -2, 0}};

typedef enum {
  LEVEL_MIDDLE_ROW, // which runs in the face between two slabs
  ROWS_IN_FACES,
  HELIX,
  SIDEWAYS,
  N_SCANS
} Scan;

static MiCtGeometry *make_geometry(Scan scan) {
  MiOrbit orbit = scene_orbit(scan == ROWS_IN_FACES ? MI_BEAM_PARALLEL : MI_BEAM_CONE, 23,
                              scan == HELIX ? 4 : 23, 7, 1.7);
  orbit.first_angle = 0.3;
  orbit.offset[MI_ROW] = scan == LEVEL_MIDDLE_ROW ? 3 : 0;
  orbit.feed = scan == HELIX ? 40 : 0;
  orbit.sideways = scan == SIDEWAYS;
  return mi_orbit_to_geometry(&orbit);
}

static void assert_slabs_add_up(MiCompute *compute, const MiCtGeometry *geometry,
                                const MiCtModel *model) {
  static const int faces[] = {0, 7, 10, 11, 20};
  g_autoptr(MiOperator) whole = mi_ct_projector_new(compute, &tall, geometry, model);
  g_autoptr(MiBuffer) x = mi_test_random_vector(compute, whole->domain_length, 1, 0, 1);
  g_autoptr(MiBuffer) y = mi_test_random_vector(compute, whole->range_length, 2, 0, 1);
  g_autoptr(MiBuffer) joined = mi_vector_dup(x), part = mi_vector_dup(y);
  g_autoptr(MiBuffer) sum = mi_vector_new_filled(compute, whole->range_length, 0);
  for (gsize i = 0; i + 1 < G_N_ELEMENTS(faces); i++) {
    MiGrid slab = mi_grid_slab(&tall, faces[i], faces[i + 1] - faces[i]);
    g_autoptr(MiOperator) op = mi_ct_projector_new(compute, &slab, geometry, model);
    g_autoptr(MiBuffer) voxels = mi_vector_new(compute, op->domain_length);
    gsize offset = mi_grid_offset(&tall, 0, 0, faces[i]) * sizeof(float);
    mi_buffer_copy(voxels, 0, x, offset, voxels->bytes);
    mi_operator_forward(op, part, voxels);
    mi_vector_combine(sum, 1, sum, 1, part);
    mi_operator_adjoint(op, voxels, y);
    mi_buffer_copy(joined, offset, voxels, 0, voxels->bytes);
  }
  mi_operator_forward(whole, part, x);
  g_assert_cmpfloat(scene_distance(sum, part), <, 1e-5);
  mi_operator_adjoint(whole, x, y);
  g_assert_cmpfloat(scene_distance(joined, x), <, 1e-5);
}

static void test_add_up(MiCompute *compute) {
  for (Scan scan = 0; scan < N_SCANS; scan++) {
    g_autoptr(MiCtGeometry) geometry = make_geometry(scan);
    for (MiCtKernel kernel = MI_CT_CUTTING_VOXEL; kernel <= MI_CT_JOSEPH; kernel++)
      assert_slabs_add_up(compute, geometry, &(MiCtModel){kernel});
  }
}

static void test_out_of_sight(MiCompute *compute) {
  g_autoptr(MiCtGeometry) geometry = make_geometry(LEVEL_MIDDLE_ROW);
  MiGrid above = mi_grid_slab(&tall, 100, 8);
  g_autoptr(MiBuffer) volume = mi_vector_new_filled(compute, mi_grid_count(&above), 1);
  for (MiCtKernel kernel = MI_CT_CUTTING_VOXEL; kernel <= MI_CT_JOSEPH; kernel++) {
    g_autoptr(MiBuffer) data = scene_project(volume, &above, geometry, (MiCtModel){kernel});
    g_assert_cmpfloat(mi_vector_dot(data, data), ==, 0);
  }
}

static const MiGrid crowded = {{41, 39, 20}, {0.6, 0.6, 1.7}};

// The pass that adds atomically. Reversing the views reverses the additions of the ray projectors.
static MiBuffer *add_atomically(MiCtKernel kernel, MiAtomics atomics, gboolean is_reversed) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_GPU);
  mi_compute_set_atomics(compute, atomics);
  g_autoptr(MiCtGeometry) listed = make_geometry(LEVEL_MIDDLE_ROW);
  g_autoptr(MiCtGeometry) geometry = mi_ct_geometry_copy(listed);
  g_autoptr(MiBuffer) values =
      mi_test_random_vector(compute, mi_ct_geometry_count(listed), 1, -1, 1);
  g_autoptr(MiBuffer) data = mi_vector_dup(values);
  g_autoptr(MiBuffer) image = mi_test_random_vector(compute, mi_grid_count(&crowded), 2, -1, 1);
  gboolean is_ray_driven = kernel >= MI_CT_SIDDON;
  gsize views = listed->views, bytes = data->bytes / views;
  for (gsize v = 0; is_reversed && is_ray_driven && v < views; v++) {
    geometry->cameras[v] = listed->cameras[views - 1 - v];
    mi_buffer_copy(data, v * bytes, values, (views - 1 - v) * bytes, bytes);
  }
  g_autoptr(MiOperator) op = mi_ct_projector_new(compute, &crowded, geometry, &(MiCtModel){kernel});
  if (is_ray_driven)
    mi_operator_adjoint(op, image, data);
  else
    mi_operator_forward(op, data, image);
  mi_compute_set_atomics(compute, MI_ATOMICS_AUTO);
  return mi_buffer_ref(is_ray_driven ? image : data);
}

static void test_repeats_exactly(void) {
  if (mi_compute_atomics(mi_test_compute(MI_SHAPE_GPU)) != MI_ATOMICS_FIXED) {
    g_test_skip("the device has no 64-bit atomics");
    return;
  }
  for (MiCtKernel kernel = MI_CT_CUTTING_VOXEL; kernel <= MI_CT_JOSEPH; kernel++) {
    g_autoptr(MiBuffer) fixed = add_atomically(kernel, MI_ATOMICS_FIXED, FALSE);
    for (int run = 0; run < 3; run++) {
      g_autoptr(MiBuffer) again = add_atomically(kernel, MI_ATOMICS_FIXED, run % 2);
      g_assert_cmpfloat(scene_distance(again, fixed), ==, 0);
    }
    // Floats round on the way, so they come near but not to the same bits.
    g_autoptr(MiBuffer) floating = add_atomically(kernel, MI_ATOMICS_FLOAT, TRUE);
    g_assert_cmpfloat(scene_distance(floating, fixed), <, 1e-5);
    g_assert_cmpfloat(scene_distance(floating, fixed), >, 0);
  }
}

void add_slab_tests(void) {
  mi_test_add_shapes("/slabs/add-up", test_add_up);
  mi_test_add_shapes("/slabs/out-of-sight", test_out_of_sight);
  g_test_add_func("/atomics/repeat-exactly", test_repeats_exactly);
}
