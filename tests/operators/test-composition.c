// Chains and weights, with two lopsided blurs as the operators to compose.
#include "operators/pet/psf.h"
#include "support/testing.h"

static const MiGrid grid = {{7, 6, 5}, {1, 1, 1}};

static MiOperator *new_blur(MiCompute *compute, const float taps[3], gboolean wrap) {
  return mi_psf_separable_new(compute, &grid,
                              &(MiSeparablePsf){{taps, taps, taps}, {3, 3, 3}, wrap});
}

static void assert_equal(const MiBuffer *found, const MiBuffer *expected) {
  g_autofree float *first = mi_test_read(found);
  g_autofree float *second = mi_test_read(expected);
  g_assert_cmpfloat(mi_test_relative_l2(first, second, mi_vector_length(found)), <, 1e-6);
}

static void test_composition(MiCompute *compute) {
  gsize count = mi_grid_count(&grid);
  g_autoptr(MiOperator) inner = new_blur(compute, (float[]){0.1F, 0.3F, 0.6F}, FALSE);
  g_autoptr(MiOperator) outer = new_blur(compute, (float[]){0.7F, 0.2F, 0.1F}, TRUE);
  g_autoptr(MiBuffer) factors = mi_test_random_vector(compute, count, 3, 0, 2);
  g_autoptr(MiOperator) chain = mi_operator_chain(outer, inner);
  g_autoptr(MiOperator) whole = mi_operator_weighted(chain, factors);
  mi_assert_adjoint(chain, 1e-6);
  mi_assert_adjoint(whole, 1e-6);

  // The fused pass against its steps, taken one by one.
  g_autoptr(MiBuffer) image = mi_test_random_vector(compute, count, 4, 0, 1);
  g_autoptr(MiBuffer) counts = mi_test_random_vector(compute, count, 5, 0, 9);
  g_autoptr(MiBuffer) background = mi_test_random_vector(compute, count, 6, 0.1, 1);
  g_autoptr(MiBuffer) expected = mi_vector_new(compute, count);
  g_autoptr(MiBuffer) back = mi_vector_new(compute, count);
  mi_operator_ratio_pass(whole, back, image, &(MiRatioTerms){counts, NULL, background, expected});

  g_autoptr(MiBuffer) middle = mi_vector_new(compute, count);
  g_autoptr(MiBuffer) data = mi_vector_new(compute, count);
  mi_operator_forward(inner, middle, image);
  mi_operator_forward(outer, data, middle);
  mi_vector_multiply(data, data, factors);
  mi_vector_combine(data, 1, data, 1, background);
  assert_equal(expected, data);
  mi_vector_divide(data, counts, data);
  mi_operator_adjoint(whole, middle, data);
  assert_equal(back, middle);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  mi_test_add_shapes("/operators/composition", test_composition);
  return g_test_run();
}
