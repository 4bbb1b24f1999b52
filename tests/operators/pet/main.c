#include "plain.h"
#include "suites.h"

float *project(MiOperator *op, const float *image) {
  g_autoptr(MiBuffer) in = mi_vector_new_from(op->compute, image, op->domain_length);
  g_autoptr(MiBuffer) out = mi_vector_new_filled(op->compute, op->range_length, -1);
  mi_operator_forward(op, out, in);
  return mi_test_read(out);
}

float *back_project(MiOperator *op, const float *values) {
  g_autoptr(MiBuffer) in = mi_vector_new_from(op->compute, values, op->range_length);
  g_autoptr(MiBuffer) out = mi_vector_new_filled(op->compute, op->domain_length, -1);
  mi_operator_adjoint(op, out, in);
  return mi_test_read(out);
}

static PlainTof kernel_of(const MiTof *tof, gsize line, int value) {
  int bin = tof->kind == MI_TOF_BIN ? tof->bins[line] : value;
  double centre = tof->offsets ? tof->offsets[line] : 0;
  if (tof->kind != MI_TOF_CONTINUOUS)
    centre += (bin - (tof->n_bins - 1) / 2.0) * tof->bin_width;
  return (PlainTof){tof->kind, centre, tof->sigmas ? tof->sigmas[line] : tof->sigma, tof->cut,
                    tof->bin_width};
}

static void assert_close(const MiBuffer *found, const float *expected, double tolerance) {
  g_autofree float *values = mi_test_read(found);
  g_assert_cmpfloat(mi_test_relative_max(values, expected, mi_vector_length(found)), <, tolerance);
}

static void assert_ratio_pass(MiOperator *op, const MiBuffer *image) {
  gsize n = op->range_length;
  g_autoptr(MiBuffer) counts = mi_test_random_vector(op->compute, n, 3, -2, 4);
  mi_vector_clamp(counts, counts, 0, 4);
  g_autoptr(MiBuffer) factors = mi_test_random_vector(op->compute, n, 4, 0.5, 1);
  g_autoptr(MiBuffer) background = mi_test_random_vector(op->compute, n, 5, 1, 2);
  g_autoptr(MiBuffer) expected = mi_vector_new_filled(op->compute, n, -1);
  g_autoptr(MiBuffer) back = mi_vector_new(op->compute, op->domain_length);
  mi_operator_ratio_pass(op, back, image, &(MiRatioTerms){counts, factors, background, expected});

  g_autoptr(MiBuffer) data = mi_vector_new(op->compute, n);
  mi_operator_forward(op, data, image);
  mi_vector_multiply(data, data, factors);
  mi_vector_combine(data, 1, data, 1, background);
  g_autofree float *stepwise_expected = mi_test_read(data);
  assert_close(expected, stepwise_expected, 1e-6);
  mi_vector_divide(data, counts, data);
  mi_vector_multiply(data, data, factors);
  g_autofree float *ratio = mi_test_read(data);
  g_autofree float *stepwise_back = back_project(op, ratio);
  assert_close(back, stepwise_back, 1e-5);
}

void assert_matches_plain(MiOperator *op, const MiGrid *grid, const MiPetModel *model,
                          const MiLines *lines, double tolerance) {
  gsize voxels = op->domain_length, n = op->range_length, per_line = n / lines->count;
  g_autoptr(MiBuffer) image = mi_test_random_vector(op->compute, voxels, 1, 0, 1);
  g_autoptr(MiBuffer) data = mi_test_random_vector(op->compute, n, 2, -1, 2);
  g_autofree float *x = mi_test_read(image);
  g_autofree float *y = mi_test_read(data);
  g_autofree float *forward = g_new0(float, n);
  g_autofree float *back = g_new0(float, voxels);
  g_autofree double *row = g_new0(double, voxels);
  for (gsize i = 0; i < n; i++) {
    gsize line = i / per_line;
    plain_row(row, grid, model, lines->ends + 6 * line, kernel_of(&lines->tof, line, i % per_line));
    for (gsize j = 0; j < voxels; j++)
      if (row[j] != 0) {
        forward[i] += row[j] * x[j];
        back[j] += row[j] * y[i];
        row[j] = 0;
      }
  }
  g_autofree float *found = project(op, x);
  g_assert_cmpfloat(mi_test_relative_max(found, forward, n), <, tolerance);
  g_autofree float *found_back = back_project(op, y);
  g_assert_cmpfloat(mi_test_relative_max(found_back, back, voxels), <, tolerance);
  mi_assert_adjoint(op, 1e-5);
  assert_ratio_pass(op, image);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  add_lines_tests();
  add_rings_tests();
  add_properties_tests();
  add_crowds_tests();
  add_psf_tests();
  add_parallelproj_tests();
  return g_test_run();
}
