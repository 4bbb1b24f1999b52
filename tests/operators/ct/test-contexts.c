// The operators on contexts in the computer's own memory, and what they allocate on a device.
#include "compute/host.h"
#include "scenes.h"

static const MiGrid volume = {{27, 25, 14}, {2, 2.2, 2.4}, {1, -2, 3}};
static const MiGrid box = {{8, 6, 10}, {1, 1.1, 1.2}, {2, -2, 4.2}};

static MiCompute *device_new(MiShape shape) {
  const MiDevice *device = mi_compute_device(mi_test_compute(shape));
  MiCompute *compute = mi_compute_new(device, NULL, NULL);
  g_assert_nonnull(compute);
  mi_compute_set_shape(compute, shape);
  return compute;
}

static MiCompute *streaming_new(MiCompute *parent) {
  g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func((GDestroyNotify)mi_compute_unref);
  g_ptr_array_add(members, device_new(MI_SHAPE_CPU));
  g_ptr_array_add(members, device_new(MI_SHAPE_GPU));
  return mi_compute_new_streaming(parent, members);
}

static MiCtGeometry *make_geometry(double tilt) {
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 30, 12, 50, 2.5);
  MiCtGeometry *geometry = mi_orbit_to_geometry(&orbit);
  scene_tilt(geometry, tilt);
  return geometry;
}

static float *reconstruct(MiCompute *compute, const MiCtGeometry *geometry) {
  g_autoptr(MiBuffer) data =
      mi_test_random_vector(compute, mi_ct_geometry_count(geometry), 1, 0, 1);
  g_autoptr(MiBuffer) image = scene_fbp(data, &volume, geometry, (MiRampFilter){0}, NULL);
  return mi_test_read(image);
}

static void assert_same_image(MiCompute *compute, const MiCtGeometry *geometry,
                              const float *expected) {
  g_autofree float *found = reconstruct(compute, geometry);
  g_assert_cmpfloat(mi_test_relative_l2(found, expected, mi_grid_count(&volume)), <, 1e-5);
}

// With room for everything, for a few slices, and for less than a slice and one part's views.
static void test_fbp_on_host(void) {
  static const guint64 budgets[] = {1 << 20, 20000, 4000};
  MiCompute *direct = mi_test_compute(MI_SHAPE_CPU);
  g_autoptr(MiCompute) plain = mi_compute_new_plain(direct);
  g_autoptr(MiCompute) streaming = streaming_new(direct);
  for (int tilted = 0; tilted < 2; tilted++) {
    g_autoptr(MiCtGeometry) geometry = make_geometry(0.3 * tilted);
    g_autofree float *expected = reconstruct(direct, geometry);
    assert_same_image(plain, geometry, expected);
    for (gsize i = 0; i < G_N_ELEMENTS(budgets); i++) {
      for (guint member = 0; member < mi_compute_n_members(streaming); member++)
        mi_compute_set_budget(mi_compute_member(streaming, member), budgets[i]);
      assert_same_image(streaming, geometry, expected);
    }
  }
}

static float *backproject_refined(MiCompute *compute) {
  g_autoptr(MiCtGeometry) geometry = make_geometry(0);
  g_autoptr(MiOperator) op =
      mi_ct_refined_projector_new(compute, &volume, &box, geometry, &(MiCtModel){MI_CT_JOSEPH});
  mi_assert_adjoint(op, 1e-5);
  g_autoptr(MiBuffer) data = mi_test_random_vector(compute, op->range_length, 1, 0, 1);
  g_autoptr(MiBuffer) image = mi_vector_new(compute, op->domain_length);
  mi_operator_adjoint(op, image, data);
  return mi_test_read(image);
}

static void test_refined_on_host(void) {
  MiCompute *direct = mi_test_compute(MI_SHAPE_CPU);
  g_autofree float *expected = backproject_refined(direct);
  gsize length = mi_grid_count(&volume) + mi_grid_count(&box);
  for (int streams = 0; streams < 2; streams++) {
    g_autoptr(MiCompute) host = streams ? streaming_new(direct) : mi_compute_new_plain(direct);
    g_autofree float *found = backproject_refined(host);
    g_assert_cmpfloat(mi_test_relative_l2(found, expected, length), <, 1e-5);
  }
}

// Takes over `op`.
static void assert_allocates(MiOperator *op, MiCtBytes promised) {
  MiCompute *compute = op->compute;
  g_assert_cmpuint(mi_compute_allocated(compute), ==, promised.held);
  g_autoptr(MiBuffer) image = mi_vector_new_filled(compute, op->domain_length, 1);
  g_autoptr(MiBuffer) data = mi_vector_new(compute, op->range_length);
  // This lifts the present use above any earlier peak.
  g_autoptr(MiBuffer) ballast = mi_buffer_new(compute, mi_compute_peak(compute));
  guint64 at_rest = mi_compute_allocated(compute);
  mi_operator_forward(op, data, image);
  mi_operator_adjoint(op, image, data);
  mi_test_finish(compute);
  g_assert_cmpuint(mi_compute_peak(compute) - at_rest, <=, promised.passing);
  g_assert_cmpuint(mi_compute_peak(compute) - at_rest, >=, promised.passing * 9 / 10);
  mi_operator_unref(op);
}

// The streaming projector splits its work when it meets this error.
static void assert_fails_cleanly(MiCompute *compute, const MiCtGeometry *geometry,
                                 const MiCtModel *model) {
  MiCtBytes bytes = mi_ct_projector_bytes(compute, &volume, geometry, model);
  g_autoptr(MiBuffer) image = mi_vector_new_filled(compute, mi_grid_count(&volume), 1);
  g_autoptr(MiBuffer) data = mi_vector_new_filled(compute, mi_ct_geometry_count(geometry), 1);
  guint64 vectors = mi_compute_allocated(compute);
  for (guint64 room = (bytes.held + bytes.passing) * 7 / 8; room > 1000; room /= 2) {
    mi_vector_fill(image, 1);
    mi_compute_set_budget(compute, vectors + room);
    MiOperator *op = mi_ct_projector_new(compute, &volume, geometry, model);
    mi_operator_forward(op, data, image);
    mi_operator_adjoint(op, image, data);
    mi_operator_unref(op);
    g_autoptr(GError) error = NULL;
    g_assert_false(mi_compute_finish(compute, &error));
    g_assert_cmpint(error->code, ==, MI_ERROR_MEMORY);
    g_assert_cmpuint(mi_compute_allocated(compute), ==, vectors);
  }
  mi_compute_set_budget(compute, G_MAXUINT64);
}

static void test_bytes(MiCompute *shared) {
  g_autoptr(MiCompute) compute = device_new(mi_compute_shape(shared));
  g_autoptr(MiCtGeometry) geometry = make_geometry(0);
  for (MiCtKernel kernel = MI_CT_CUTTING_VOXEL; kernel <= MI_CT_SIDDON; kernel++) {
    MiCtModel model = {kernel};
    assert_allocates(mi_ct_projector_new(compute, &volume, geometry, &model),
                     mi_ct_projector_bytes(compute, &volume, geometry, &model));
    assert_fails_cleanly(compute, geometry, &model);
  }
  MiCtModel model = {MI_CT_CUTTING_VOXEL};
  assert_allocates(mi_ct_refined_projector_new(compute, &volume, &box, geometry, &model),
                   mi_ct_refined_projector_bytes(compute, &volume, &box, geometry, &model));
  g_autoptr(MiBuffer) data = mi_vector_new(compute, mi_ct_geometry_count(geometry));
  g_autoptr(MiInverse) fbp =
      mi_ct_fbp_new(compute, &volume, geometry, data, &(MiRampFilter){0}, NULL, NULL);
  g_assert_cmpuint(mi_compute_allocated(compute) - data->bytes, ==,
                   mi_ct_fbp_bytes(compute, &volume, geometry).held);
}

void add_context_tests(void) {
  g_test_add_func("/contexts/fbp-on-host", test_fbp_on_host);
  g_test_add_func("/contexts/refined-on-host", test_refined_on_host);
  mi_test_add_shapes("/contexts/bytes", test_bytes);
}
