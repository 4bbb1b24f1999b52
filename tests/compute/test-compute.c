#include "base/memory.h"
#include "compute/batches.h"
#include "compute/host.h"
#include "support/testing.h"

#include <math.h>

// Not a multiple of any run or group size.
#define LENGTH 10007

static void test_arithmetic(MiCompute *compute) {
  g_autoptr(MiBuffer) x = mi_test_random_vector(compute, LENGTH, 1, -1, 1);
  g_autoptr(MiBuffer) y = mi_test_random_vector(compute, LENGTH, 2, -1, 1);
  g_autoptr(MiBuffer) result = mi_vector_new(compute, LENGTH);
  g_autoptr(MiBuffer) divisor = mi_vector_dup(y);
  mi_vector_combine(result, 2, x, -3, y);
  mi_vector_multiply(result, result, x);
  mi_vector_exp(result, 0.5F, result);
  mi_vector_gate(divisor, divisor, y, 0.25F);
  mi_vector_divide(result, result, divisor);
  mi_vector_scale(result, -1, result);
  mi_vector_clamp(result, result, -3, 1);

  g_autofree float *xs = mi_test_read(x);
  g_autofree float *ys = mi_test_read(y);
  g_autofree float *found = mi_test_read(result);
  for (int i = 0; i < LENGTH; i++) {
    double power = exp(0.5 * (2 * xs[i] - 3 * ys[i]) * xs[i]);
    g_assert_cmpfloat_with_epsilon(found[i], ys[i] > 0.25 ? fmax(-power / ys[i], -3) : 0, 1e-5);
  }
}

static void test_reductions(MiCompute *compute) {
  const gsize length = 3000001;
  g_autoptr(MiBuffer) x = mi_test_random_vector(compute, length, 3, 1, 2);
  g_autofree float *values = mi_test_read(x);
  double sum = 0, squares = 0;
  float least = INFINITY, greatest = 0;
  for (gsize i = 0; i < length; i++) {
    sum += values[i];
    squares += (double)values[i] * values[i];
    least = fminf(least, values[i]);
    greatest = fmaxf(greatest, values[i]);
  }
  g_assert_cmpfloat_with_epsilon(mi_vector_sum(x) / sum, 1, 1e-7);
  g_assert_cmpfloat_with_epsilon(mi_vector_dot(x, x) / squares, 1, 1e-7);
  float low = 0, high = 0;
  mi_vector_range(x, &low, &high);
  g_assert_cmpfloat(low, ==, least);
  g_assert_cmpfloat(high, ==, greatest);
}

static void test_failure_is_sticky(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  g_autoptr(MiBuffer) kept = mi_vector_new_filled(compute, 8, 1);
  g_autoptr(MiBuffer) huge = mi_vector_new(compute, (gsize)1 << 50);
  mi_vector_fill(huge, 2);
  mi_vector_fill(kept, 2);
  g_autoptr(GError) error = NULL;
  g_assert_false(mi_compute_finish(compute, &error));
  g_assert_error(error, MI_ERROR, MI_ERROR_MEMORY);
  g_assert_cmpfloat(mi_vector_sum(kept), ==, 8);
}

static void test_build_log_is_in_the_error(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  mi_kernel_get(compute, "vector.cl", "vector_fill", "-Dgreatest=1");
  g_autoptr(GError) error = NULL;
  mi_compute_finish(compute, &error);
  mi_assert_error_mentions(&error, "vector.cl:", "expected identifier", NULL);
}

static void count_pause(gpointer count) {
  ++*(guint *)count;
}

static void test_batches_cover_the_work_and_stop(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  guint pauses = 0, launches = 0;
  mi_compute_set_pause_func(compute, count_pause, &pauses);
  MiPace pace = {0};
  gsize done = 0;
  for (MiBatches b = mi_batches(compute, LENGTH, 16, &pace); mi_batches_next(&b); launches++) {
    g_assert_cmpuint(b.first, ==, done);
    g_assert_cmpuint(b.first % 16, ==, 0);
    done += b.count;
  }
  g_assert_cmpuint(done, ==, LENGTH);
  g_assert_cmpuint(pauses, ==, launches + 1);
  mi_compute_set_pause_func(compute, NULL, NULL);

  g_autoptr(GCancellable) stop = g_cancellable_new();
  mi_compute_set_cancellable(compute, stop);
  launches = 0;
  for (MiBatches b = mi_batches(compute, LENGTH, 1, &(MiPace){0}); mi_batches_next(&b); launches++)
    g_cancellable_cancel(stop);
  mi_compute_set_cancellable(compute, NULL);
  g_assert_cmpuint(launches, ==, 1);
  g_autoptr(GError) error = NULL;
  mi_compute_finish(compute, &error);
  g_assert_true(mi_error_is_cancelled(error));
}

static void test_unknown_device(void) {
  g_autoptr(GError) error = NULL;
  g_assert_null(mi_device_choose("no such card", &error));
  mi_assert_error_mentions(&error, "no such card", mi_device_choose("0", NULL)->name, NULL);
}

static void test_device_lists(void) {
  g_autoptr(GPtrArray) all = mi_devices_choose("all", NULL);
  g_assert_cmpuint(all->len, ==, mi_device_list()->len);
  g_assert_true(all->pdata[0] == mi_device_choose(NULL, NULL));
  g_assert_true(mi_device_choose("c", NULL) == mi_device_plain());
  GError *error = NULL;
  g_assert_null(mi_devices_choose("0, 0", &error));
  mi_assert_error_mentions(&error, "named twice", NULL);
  g_assert_null(mi_devices_choose("0,", &error));
  mi_assert_error_mentions(&error, "no device", NULL);
}

static void test_budget(void) {
  g_autoptr(MiCompute) compute = mi_compute_new(mi_device_choose(NULL, NULL), NULL, NULL);
  mi_compute_set_budget(compute, 1000);
  MiBuffer *first = mi_buffer_new(compute, 600);
  g_assert_false(mi_compute_recover_memory(compute));
  mi_buffer_unref(mi_buffer_new(compute, 401));
  g_assert_true(mi_compute_recover_memory(compute));
  mi_buffer_unref(first);
  g_autoptr(MiBuffer) second = mi_buffer_new(compute, 401);
  mi_test_finish(compute);
  g_assert_cmpuint(mi_compute_allocated(compute), ==, 401);
  g_assert_cmpuint(mi_compute_peak(compute), ==, 600);
}

static void test_sizes_in_words(void) {
  const struct {
    const char *text;
    guint64 bytes;
  } cases[] = {{"4096", 4096}, {"512M", 512 << 20}, {"1.5 GiB", 3 << 29},
               {"2kB", 2000},  {"2g", 1U << 31},    {"", 0},
               {"-1G", 0},     {"nan", 0},          {"3 apples", 0}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    g_assert_cmpuint(mi_parse_bytes(cases[i].text), ==, cases[i].bytes);
}

// Single precision would lose the small term.
static void test_plain_keeps_doubles(void) {
  g_autoptr(MiCompute) plain = mi_compute_new_plain(mi_test_compute(MI_SHAPE_CPU));
  g_autoptr(MiBuffer) one = mi_vector_new_filled(plain, LENGTH, 1), x = mi_vector_dup(one);
  mi_vector_combine(x, 1, x, 1e-10, one);
  mi_vector_combine(x, 1, x, -1, one);
  g_assert_cmpfloat_with_epsilon(mi_vector_sum(x) / LENGTH, 1e-10, 1e-15);
  mi_test_finish(plain);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  mi_test_add_shapes("/vector/arithmetic", test_arithmetic);
  mi_test_add_shapes("/vector/reductions", test_reductions);
  g_test_add_func("/compute/failure-is-sticky", test_failure_is_sticky);
  g_test_add_func("/compute/build-log", test_build_log_is_in_the_error);
  g_test_add_func("/compute/batches", test_batches_cover_the_work_and_stop);
  g_test_add_func("/device/unknown", test_unknown_device);
  g_test_add_func("/device/lists", test_device_lists);
  g_test_add_func("/compute/budget", test_budget);
  g_test_add_func("/compute/sizes-in-words", test_sizes_in_words);
  g_test_add_func("/compute/plain-keeps-doubles", test_plain_keeps_doubles);
  return g_test_run();
}
