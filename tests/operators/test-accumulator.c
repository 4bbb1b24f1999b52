// Atomic sums of both kinds.
#include "operators/accumulator.h"
#include "support/testing.h"

#include <math.h>

#define N_VALUES 4096
#define N_SUMS 16

static MiCompute *compute_with(MiAtomics atomics) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_GPU);
  mi_compute_set_atomics(compute, atomics);
  return compute;
}

// Value i goes to sum i mod N_SUMS. Returns the number of rounds.
static int spread(MiAtomics atomics, const float *values, float weight, float sums[N_SUMS]) {
  MiCompute *compute = compute_with(atomics);
  g_autoptr(MiBuffer) source = mi_vector_new_from(compute, values, N_VALUES);
  g_autoptr(MiBuffer) target = mi_vector_new_filled(compute, N_SUMS, 7);
  MiAccumulator a = mi_accumulator(source, weight);
  int rounds = 0;
  for (; mi_accumulator_next(&a, target); rounds++)
    MI_LAUNCH(mi_kernel_get(compute, "tests/spread.cl", "spread", NULL), MI_RANGE(N_VALUES, 64),
              MI_BUFFER(source), MI_STRUCT(a.units), MI_BUFFER(a.sums), MI_UINT(N_SUMS),
              MI_FLOAT(weight));
  mi_vector_read(target, sums);
  mi_test_finish(compute);
  return rounds;
}

static void draw_values(float values[N_VALUES], double low, double high) {
  MiRandom random = mi_random_new(1, 0);
  for (int i = 0; i < N_VALUES; i++)
    values[i] = (float)mi_random_between(&random, low, high);
}

static void assert_sums(const float *values, float weight, const float *sums, double tolerance) {
  double exact[N_SUMS] = {0};
  for (int i = 0; i < N_VALUES; i++)
    exact[i % N_SUMS] += (double)weight * values[i];
  for (int i = 0; i < N_SUMS; i++)
    g_assert_cmpfloat(fabs(sums[i] - exact[i]), <=, tolerance * fabs(exact[i]));
}

static void test_any_units(void) {
  static const float sizes[][2] = {{1, 1}, {-3e30f, 1e3f}, {2e-30f, 1e-4f}, {1e-36f, 1e9f}, {0, 1}};
  float values[N_VALUES], sums[N_SUMS];
  for (gsize i = 0; i < G_N_ELEMENTS(sizes); i++) {
    draw_values(values, -0.25 * sizes[i][0], sizes[i][0]);
    g_assert_cmpint(spread(MI_ATOMICS_FIXED, values, sizes[i][1], sums), <=, 1);
    assert_sums(values, sizes[i][1], sums, 1e-7);
    spread(MI_ATOMICS_FLOAT, values, sizes[i][1], sums);
    assert_sums(values, sizes[i][1], sums, 1e-5);
  }
}

// Values and weight lie just under powers of two, and all meet in one sum.
static void test_no_overflow(void) {
  float values[N_VALUES] = {0}, sums[N_SUMS], weight = nextafterf(4, 0);
  for (int i = N_SUMS; i < N_VALUES; i += N_SUMS)
    values[i] = nextafterf(1024, 0);
  spread(MI_ATOMICS_FIXED, values, weight, sums);
  assert_sums(values, weight, sums, 2e-7);
}

static void test_order_is_immaterial(void) {
  float values[N_VALUES], reversed[N_VALUES], sums[2][N_SUMS];
  draw_values(values, -1, 1);
  for (int i = 0; i < N_VALUES; i++)
    reversed[i] = values[N_VALUES - N_SUMS - i + 2 * (i % N_SUMS)];
  spread(MI_ATOMICS_FIXED, values, 0.3f, sums[0]);
  spread(MI_ATOMICS_FIXED, reversed, 0.3f, sums[1]);
  g_assert_cmpmem(sums[0], sizeof sums[0], sums[1], sizeof sums[1]);
}

// As the ratios of EM are, on lines that expect almost nothing.
static void test_outliers(void) {
  float values[N_VALUES], sums[N_SUMS];
  draw_values(values, 0, 1);
  values[3] = 1e34f;
  values[5] = -1e17f;
  g_assert_cmpint(spread(MI_ATOMICS_FIXED, values, 2, sums), ==, 3);
  assert_sums(values, 2, sums, 2e-7);
}

static void test_not_finite(void) {
  float values[N_VALUES], sums[N_SUMS];
  draw_values(values, 0, 1);
  for (int i = 0; i < 4; i++) {
    values[2] = i < 2 ? NAN : -INFINITY;
    spread(i % 2 ? MI_ATOMICS_FIXED : MI_ATOMICS_FLOAT, values, 1, sums);
    g_assert_false(isfinite(sums[2]));
  }
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/accumulator/any-units", test_any_units);
  g_test_add_func("/accumulator/no-overflow", test_no_overflow);
  g_test_add_func("/accumulator/order-is-immaterial", test_order_is_immaterial);
  g_test_add_func("/accumulator/outliers", test_outliers);
  g_test_add_func("/accumulator/not-finite", test_not_finite);
  return g_test_run();
}
