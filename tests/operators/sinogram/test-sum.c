#include "operators/sinogram/sum.h"
#include "support/testing.h"

#define N_CHORDS 57
#define N_RING_PAIRS 70
#define N_CELLS 23
#define N_PLANES 37
#define N_TOF_BINS 3

typedef struct {
  gint32 cells[N_CHORDS], planes[2 * N_RING_PAIRS];
  guint8 reversed[N_CHORDS];
} Tables;

// Some cells and planes stay empty, and some lines have no plane.
static MiOperator *new_random_sum(MiCompute *compute, Tables *tables, guint64 seed) {
  MiRandom random = mi_random_new(seed, 0);
  for (int chord = 0; chord < N_CHORDS; chord++) {
    tables->cells[chord] = chord * chord * N_CELLS / (N_CHORDS * N_CHORDS) / 2 * 2;
    tables->reversed[chord] = mi_random_below(&random, 2);
  }
  for (int i = 0; i < 2 * N_RING_PAIRS; i++)
    tables->planes[i] = (gint32)mi_random_below(&random, N_PLANES) - 1;
  return mi_sinogram_sum_new(compute,
                             &(MiLineGroups){N_CHORDS, N_RING_PAIRS, N_CELLS, N_PLANES, N_TOF_BINS,
                                             tables->cells, tables->reversed, tables->planes});
}

static void test_sums(MiCompute *compute) {
  Tables tables;
  g_autoptr(MiOperator) sum = new_random_sum(compute, &tables, 1);
  g_autoptr(MiBuffer) lines = mi_test_random_vector(compute, sum->domain_length, 2, 0, 1);
  g_autoptr(MiBuffer) bins = mi_vector_new(compute, sum->range_length);
  mi_operator_forward(sum, bins, lines);
  g_autofree float *given = mi_test_read(lines), *found = mi_test_read(bins);
  g_autofree float *expected = g_new0(float, sum->range_length);
  for (int i = 0; i < N_CHORDS * N_RING_PAIRS * N_TOF_BINS; i++) {
    int bin = i % N_TOF_BINS, pair = i / N_TOF_BINS % N_RING_PAIRS;
    int chord = i / N_TOF_BINS / N_RING_PAIRS;
    int plane = tables.planes[2 * pair + tables.reversed[chord]];
    if (plane >= 0)
      expected[(tables.cells[chord] * N_PLANES + plane) * N_TOF_BINS +
               (tables.reversed[chord] ? N_TOF_BINS - 1 - bin : bin)] += given[i];
  }
  g_assert_cmpfloat(mi_test_relative_max(found, expected, sum->range_length), <, 1e-6);
  mi_assert_adjoint(sum, 1e-5);
}

static void test_stack(MiCompute *compute) {
  GPtrArray *operators = g_ptr_array_new_with_free_func((GDestroyNotify)mi_operator_unref);
  for (guint64 seed = 0; seed < 3; seed++)
    g_ptr_array_add(operators, new_random_sum(compute, &(Tables){0}, seed));
  MiOperator *last = operators->pdata[2];
  g_autoptr(MiOperator) stack = mi_operator_stack(operators);
  g_autoptr(MiBuffer) lines = mi_test_random_vector(compute, stack->domain_length, 2, 0, 1);
  g_autoptr(MiBuffer) all = mi_vector_new(compute, stack->range_length);
  g_autoptr(MiBuffer) alone = mi_vector_new(compute, last->range_length);
  mi_operator_forward(stack, all, lines);
  mi_operator_forward(last, alone, lines);
  g_autofree float *found = mi_test_read(all), *expected = mi_test_read(alone);
  g_assert_cmpmem(found + 2 * last->range_length, alone->bytes, expected, alone->bytes);
  mi_assert_adjoint(stack, 1e-5);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  mi_test_add_shapes("/sinogram/sums", test_sums);
  mi_test_add_shapes("/sinogram/stack", test_stack);
  return g_test_run();
}
