// Streamed projectors against the same projectors on a device that holds everything.
#include "compute/host.h"
#include "ct/orbit.h"
#include "operators/stream/projector.h"
#include "operators/stream/shares.h"
#include "support/testing.h"

#include <math.h>

#define KIB ((guint64)1024)
#define PER_RING 48
#define RINGS 12

typedef MiOperator *(*Make)(MiCompute *compute);

static const MiGrid grid = {{24, 22, 70}, {2.1, 2.3, 0.7}, {1, -2, 0}};

static MiCompute *team_new(const GPtrArray *devices, guint64 budget, MiShape shape) {
  g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func((GDestroyNotify)mi_compute_unref);
  for (guint i = 0; i < devices->len; i++) {
    MiCompute *member = mi_compute_new(devices->pdata[i], NULL, NULL);
    mi_compute_set_budget(member, budget);
    mi_compute_set_shape(member, shape);
    g_ptr_array_add(members, member);
  }
  return mi_compute_new_streaming(mi_test_compute(shape), members);
}

static MiCompute *streaming_new(guint64 budget, MiShape shape) {
  g_autoptr(GPtrArray) devices = g_ptr_array_new();
  g_ptr_array_add(devices, (gpointer)mi_compute_device(mi_test_compute(shape)));
  return team_new(devices, budget, shape);
}

// Two devices where there are two, and otherwise two contexts on one.
static MiCompute *pair_new(guint64 budget) {
  const GPtrArray *all = mi_device_list();
  g_autoptr(GPtrArray) devices = g_ptr_array_new();
  g_ptr_array_add(devices, all->pdata[0]);
  g_ptr_array_add(devices, all->pdata[all->len > 1]);
  return team_new(devices, budget, MI_SHAPE_CPU);
}

static float *detectors_new(void) {
  float *detectors = g_new(float, (gsize)3 * PER_RING * RINGS), *next = detectors;
  for (int ring = 0; ring < RINGS; ring++)
    for (int i = 0; i < PER_RING; i++) {
      *next++ = (float)(60 * cos(2 * G_PI * (i + 0.3) / PER_RING));
      *next++ = (float)(60 * sin(2 * G_PI * (i + 0.3) / PER_RING));
      *next++ = (float)(4.3 * (ring - 5.4));
    }
  return detectors;
}

static MiOperator *make_histogram(MiCompute *compute) {
  g_autofree float *detectors = detectors_new();
  g_autoptr(GArray) chords = g_array_new(FALSE, FALSE, 2 * sizeof(guint32));
  for (guint32 a = 0; a < PER_RING; a++)
    for (guint32 b = a + 1; b < PER_RING; b++)
      g_array_append_vals(chords, (guint32[]){a, b}, 1);
  guint16 ring_pairs[RINGS * RINGS][2];
  for (int p = 0; p < RINGS * RINGS; p++) {
    ring_pairs[p][0] = p / RINGS;
    ring_pairs[p][1] = p % RINGS;
  }
  MiRingLines lines = {
      detectors,     (gsize)PER_RING * RINGS, PER_RING, (gpointer)chords->data, chords->len,
      ring_pairs[0], (gsize)RINGS * RINGS};
  return mi_pet_rings_new(compute, &grid, &(MiPetModel){MI_PET_SIDDON}, &lines);
}

static MiOperator *make_events(MiCompute *compute) {
  const gsize count = 20000;
  g_autofree float *detectors = detectors_new();
  g_autofree guint32 *pairs = g_new(guint32, 2 * count);
  g_autofree float *offsets = g_new(float, count);
  MiRandom random = mi_random_new(5, 0);
  for (gsize i = 0; i < count; i++) {
    pairs[2 * i] = mi_random_below(&random, (gsize)PER_RING * RINGS);
    pairs[2 * i + 1] = mi_random_below(&random, (gsize)PER_RING * RINGS);
    offsets[i] = (float)mi_random_between(&random, -20, 20);
  }
  MiLines lines = {count,
                   NULL,
                   pairs,
                   detectors,
                   (gsize)PER_RING * RINGS,
                   .tof = {MI_TOF_CONTINUOUS, 12, .offsets = offsets}};
  return mi_pet_lines_new(compute, &grid, &(MiPetModel){MI_PET_JOSEPH}, &lines);
}

static MiCtGeometry *geometry_new(int rows) {
  return mi_orbit_to_geometry(&(MiOrbit){
      MI_BEAM_CONE, 48, rows, 60, {3, 3}, 200, 400, .first_angle = 0.2, .step = G_PI / 30});
}

static MiOperator *make_cone(MiCompute *compute) {
  g_autoptr(MiCtGeometry) geometry = geometry_new(40);
  return mi_ct_projector_new(compute, &grid, geometry, &(MiCtModel){MI_CT_CUTTING_VOXEL});
}

static MiOperator *make_fan(MiCompute *compute) {
  g_autoptr(MiCtGeometry) geometry = geometry_new(1);
  return mi_ct_projector_new(compute, &grid, geometry, &(MiCtModel){MI_CT_JOSEPH});
}

// The forward and back projections, and both results of a ratio pass.
static GPtrArray *results_of(MiOperator *op) {
  MiCompute *compute = op->compute;
  gsize voxels = op->domain_length, values = op->range_length;
  g_autoptr(MiBuffer) image = mi_test_random_vector(compute, voxels, 1, 0, 1);
  g_autoptr(MiBuffer) counts = mi_test_random_vector(compute, values, 2, 0, 5);
  g_autoptr(MiBuffer) factors = mi_test_random_vector(compute, values, 3, 0.5, 1);
  g_autoptr(MiBuffer) background = mi_test_random_vector(compute, values, 4, 1, 2);
  g_autoptr(MiBuffer) projected = mi_vector_new_filled(compute, values, NAN);
  g_autoptr(MiBuffer) back = mi_vector_new_filled(compute, voxels, NAN);
  GPtrArray *results = g_ptr_array_new_with_free_func(g_free);
  mi_operator_ratio_pass(op, back, image, &(MiRatioTerms){counts, factors, background, projected});
  g_ptr_array_add(results, mi_test_read(projected));
  g_ptr_array_add(results, mi_test_read(back));
  mi_operator_forward(op, projected, image);
  mi_operator_adjoint(op, back, counts);
  g_ptr_array_add(results, mi_test_read(projected));
  g_ptr_array_add(results, mi_test_read(back));
  return results;
}

static void assert_same_results(MiCompute *streaming, Make make) {
  MiShape shape = mi_compute_shape(mi_compute_member(streaming, 0));
  g_autoptr(MiOperator) whole = make(mi_test_compute(shape)), streamed = make(streaming);
  g_autoptr(GPtrArray) expected = results_of(whole), found = results_of(streamed);
  for (guint i = 0; i < expected->len; i++) {
    gsize length = i % 2 ? whole->domain_length : whole->range_length;
    g_assert_cmpfloat(mi_test_relative_l2(found->pdata[i], expected->pdata[i], length), <, 1e-5);
  }
  mi_assert_adjoint(streamed, 1e-5);
}

// The image takes 144 KiB, so the least budget needs slabs, and the middle one chunks alone.
static void test_same_results(gconstpointer data) {
  static const guint64 budgets[] = {130 * KIB, 1400 * KIB, G_MAXUINT64};
  for (MiShape shape = MI_SHAPE_CPU; shape <= MI_SHAPE_GPU; shape++)
    for (gsize i = 0; i < G_N_ELEMENTS(budgets); i++) {
      g_autoptr(MiCompute) streaming = streaming_new(budgets[i], shape);
      assert_same_results(streaming, *(const Make *)data);
      g_assert_cmpuint(mi_compute_peak(mi_compute_member(streaming, 0)), <=, budgets[i]);
      g_assert_cmpuint(mi_compute_allocated(mi_compute_member(streaming, 0)), ==, 0);
    }
}

static void test_too_little_memory(void) {
  g_autoptr(MiCompute) streaming = streaming_new(2 * KIB, MI_SHAPE_CPU);
  g_autoptr(MiOperator) op = make_cone(streaming);
  g_autoptr(MiBuffer) image = mi_vector_new_filled(streaming, op->domain_length, 1);
  g_autoptr(MiBuffer) data = mi_vector_new(streaming, op->range_length);
  mi_operator_forward(op, data, image);
  GError *error = NULL;
  mi_compute_finish(streaming, &error);
  mi_assert_error_mentions(&error, "one slice", "--max-memory", NULL);
}

static void stop(gpointer cancellable) {
  g_cancellable_cancel(cancellable);
}

static void test_stop(void) {
  g_autoptr(MiCompute) streaming = streaming_new(130 * KIB, MI_SHAPE_CPU);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(MiOperator) op = make_cone(streaming);
  g_autoptr(MiBuffer) image = mi_vector_new_filled(streaming, op->domain_length, 1);
  g_autoptr(MiBuffer) data = mi_vector_new(streaming, op->range_length);
  mi_compute_set_cancellable(streaming, cancellable);
  mi_compute_set_pause_func(streaming, stop, cancellable);
  mi_operator_forward(op, data, image);
  g_autoptr(GError) error = NULL;
  mi_compute_finish(streaming, &error);
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  mi_compute_set_pause_func(streaming, NULL, NULL);
  mi_compute_set_cancellable(streaming, NULL);
  mi_assert_adjoint(op, 1e-5);
}

static void test_two_devices(void) {
  static const guint64 budgets[] = {130 * KIB, G_MAXUINT64};
  for (gsize i = 0; i < G_N_ELEMENTS(budgets); i++) {
    g_autoptr(MiCompute) pair = pair_new(budgets[i]);
    assert_same_results(pair, make_cone);
    const double *shares = mi_compute_member_shares(pair);
    g_assert_cmpfloat_with_epsilon(shares[0] + shares[1], 1, 1e-12);
    // Measured times are never equal.
    g_assert_cmpfloat(shares[0], !=, shares[1]);
    for (guint member = 0; member < 2; member++)
      g_assert_cmpuint(mi_compute_peak(mi_compute_member(pair, member)), >, 0);
  }
}

// A device without a share still has to contribute zeros.
static void test_given_shares(void) {
  static const double first_shares[] = {0.25, 1};
  for (gsize i = 0; i < G_N_ELEMENTS(first_shares); i++) {
    g_autoptr(MiCompute) pair = pair_new(G_MAXUINT64);
    double *shares = mi_compute_member_shares(pair);
    shares[0] = first_shares[i];
    shares[1] = 1 - shares[0];
    assert_same_results(pair, make_cone);
    g_assert_cmpint(mi_compute_peak(mi_compute_member(pair, 1)) == 0, ==, first_shares[i] == 1);
  }
}

// Devices that take 1, 3 and 4 microseconds an item.
static void test_shares_follow_speed(void) {
  const double pace[] = {1e-6, 3e-6, 4e-6}, best[] = {12 / 19.0, 4 / 19.0, 3 / 19.0};
  double shares[] = {1 / 3.0, 1 / 3.0, 1 / 3.0}, seconds[3];
  g_assert_true(mi_shares_outdated(shares, best, 3));
  for (int pass = 0; pass < 30; pass++) {
    gsize items[3], next = 7;
    for (guint i = 0; i < 3; i++) {
      MiSpan span = mi_shares_span(shares, 3, i, (MiSpan){7, 1000});
      g_assert_cmpuint(span.first, ==, next);
      next += items[i] = span.count;
      seconds[i] = pace[i] * (double)items[i];
    }
    g_assert_cmpuint(next, ==, 1007);
    mi_shares_learn(shares, 3, items, seconds, 0.3);
  }
  g_assert_false(mi_shares_outdated(shares, best, 3));
  for (guint i = 0; i < 3; i++)
    g_assert_cmpfloat_with_epsilon(shares[i], best[i], 1e-4);
}

int main(int argc, char **argv) {
  // PoCL then offers a device with one thread beside its usual one.
  g_setenv("POCL_DEVICES", "pthread basic", FALSE);
  mi_test_init(&argc, &argv);
  static const Make makers[] = {make_histogram, make_events, make_cone, make_fan};
  static const char *const paths[] = {"/stream/same/histogram", "/stream/same/events",
                                      "/stream/same/cone", "/stream/same/fan"};
  for (gsize i = 0; i < G_N_ELEMENTS(makers); i++)
    g_test_add_data_func(paths[i], &makers[i], test_same_results);
  g_test_add_func("/stream/too-little-memory", test_too_little_memory);
  g_test_add_func("/stream/stop", test_stop);
  g_test_add_func("/stream/team/two-devices", test_two_devices);
  g_test_add_func("/stream/team/given-shares", test_given_shares);
  g_test_add_func("/stream/team/shares-follow-speed", test_shares_follow_speed);
  return g_test_run();
}
