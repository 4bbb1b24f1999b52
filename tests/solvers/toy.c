#include "toy.h"

#include <math.h>

typedef struct {
  MiOperator parent;
  const Toy *toy;
  int rows[];
} Matrix;

// Like a projector, it pauses before its result is whole, which is where Stop arrives.
static void deliver(MiBuffer *target, const float *values) {
  mi_vector_fill(target, NAN);
  mi_compute_pause(target->compute);
  mi_buffer_write(target, 0, values, target->bytes);
}

static void matrix_forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  const Matrix *self = (const Matrix *)op;
  float x[N_VOXELS];
  double wide[N_VOXELS];
  mi_vector_read(image, x);
  FOR_VOXELS(j) wide[j] = x[j];
  g_autofree float *values = g_new(float, op->range_length);
  for (gsize i = 0; i < op->range_length; i++)
    values[i] = toy_row(self->toy, self->rows[i], wide);
  deliver(data, values);
}

static void matrix_adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  const Matrix *self = (const Matrix *)op;
  g_autofree float *values = g_new(float, op->range_length);
  mi_vector_read(data, values);
  double sums[N_VOXELS] = {0};
  for (gsize i = 0; i < op->range_length; i++)
    FOR_VOXELS(j) sums[j] += self->toy->matrix[self->rows[i]][j] * values[i];
  float x[N_VOXELS];
  FOR_VOXELS(j) x[j] = sums[j];
  deliver(image, x);
}

static MiOperator *matrix_new(const Toy *toy, MiCompute *compute, const GArray *rows) {
  static const MiOperatorClass klass = {matrix_forward, matrix_adjoint};
  Matrix *self =
      mi_operator_new(sizeof *self + rows->len * sizeof(int), &klass, compute, N_VOXELS, rows->len);
  self->toy = toy;
  for (guint i = 0; i < rows->len; i++)
    self->rows[i] = g_array_index(rows, int, i);
  return &self->parent;
}

double toy_row(const Toy *toy, int row, const double *x) {
  double sum = 0;
  FOR_VOXELS(j) sum += toy->matrix[row][j] * x[j];
  return sum;
}

void toy_back(const Toy *toy, double *out, const double *values, int subset, int n_subsets) {
  FOR_VOXELS(j) out[j] = 0;
  FOR_ROWS(i, subset, n_subsets)
  FOR_VOXELS(j) out[j] += toy->matrix[i][j] * (values ? values[i] : 1);
}

Toy *toy_new(MiNoise noise) {
  Toy *toy = g_new0(Toy, 1);
  toy->noise = noise;
  MiRandom random = mi_random_new(5, 0);
  double truth[N_VOXELS];
  FOR_VOXELS(j) {
    truth[j] = (j % 11 < 4 ? 12 : 5) + mi_random_uniform(&random);
    toy->start[j] = j == DEAD_VOXEL ? 0 : mi_random_between(&random, 6, 9);
  }
  // Each subset meets each voxel, the exceptions aside.
  FOR_ROWS(i, 0, 1) {
    FOR_VOXELS(j) {
      gboolean hit = j == i / 4 % N_VOXELS || mi_random_uniform(&random) < 0.03;
      gboolean spared = j == DEAD_VOXEL || i == EMPTY_ROW || (j == SHY_VOXEL && i % 4 == 0);
      toy->matrix[i][j] = hit && !spared ? mi_random_between(&random, 0.5, 1.5) : 0;
    }
    double mean = toy_row(toy, i, truth);
    if (noise == MI_NOISE_POISSON) {
      toy->background[i] = mi_random_between(&random, 1, 3);
      toy->data[i] = mi_random_poisson(&random, mean + toy->background[i]);
    } else {
      toy->data[i] = mean + mi_random_normal(&random);
    }
  }
  return toy;
}

void toy_scale(Toy *toy, double data_factor, double length_factor) {
  FOR_ROWS(i, 0, 1) {
    toy->data[i] *= data_factor;
    toy->background[i] *= data_factor;
    FOR_VOXELS(j) toy->matrix[i][j] *= length_factor;
  }
}

MiBuffer *toy_upload(MiCompute *compute, const double *image, double factor) {
  float values[N_VOXELS];
  FOR_VOXELS(j) values[j] = factor * image[j];
  return mi_vector_new_from(compute, values, N_VOXELS);
}

static MiBuffer *pick(MiCompute *compute, const double *values, const GArray *rows) {
  g_autofree float *picked = g_new(float, rows->len);
  for (guint i = 0; i < rows->len; i++)
    picked[i] = values[g_array_index(rows, int, i)];
  return mi_vector_new_from(compute, picked, rows->len);
}

static MiSubset make_subset(const Toy *toy, MiCompute *compute, int subset, int n_subsets) {
  g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(int));
  FOR_ROWS(i, subset, n_subsets) {
    for (int copy = 0; copy < (toy->as_events ? toy->data[i] : 1); copy++)
      g_array_append_val(rows, i);
  }
  MiSubset part = {matrix_new(toy, compute, rows),
                   toy->as_events ? NULL : pick(compute, toy->data, rows)};
  if (toy->noise == MI_NOISE_POISSON) {
    double sensitivity[N_VOXELS];
    toy_back(toy, sensitivity, NULL, subset, n_subsets);
    part.sensitivity = toy_upload(compute, sensitivity, 1);
    part.background = pick(compute, toy->background, rows);
  }
  return part;
}

MiProblem *toy_problem(const Toy *toy, MiCompute *compute, guint n_subsets) {
  MiProblem *problem = mi_problem_new(compute, toy->noise, &TOY_GRID, n_subsets);
  for (guint m = 0; m < n_subsets; m++)
    problem->subsets[m] = make_subset(toy, compute, m, n_subsets);
  problem->initial = toy->has_start ? toy_upload(compute, toy->start, 1) : NULL;
  problem->anatomy = mi_test_random_vector(compute, N_VOXELS, 3, -1000, 1000);
  if (toy->refined) {
    problem->grids[0].size[MI_Z] = 2;
    problem->grids[1] = (MiGrid){{11, 2, 2}, {1, 1.25, 1.5}};
    problem->n_grids = 2;
  }
  return problem;
}

MiSettings *toy_settings(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  MiSettings *settings = mi_settings_new();
  g_auto(GStrv) words = g_strsplit_set(g_strstrip(text), " =", -1);
  for (guint i = 0; words[i]; i += 2)
    mi_settings_set(settings, words[i], words[i + 1]);
  return settings;
}

guint toy_subsets(const Toy *toy, const MiSettings *settings) {
  return mi_algorithm_chosen(settings, toy->noise)->uses_subsets ? 4 : 1;
}

float *toy_solve(const Toy *toy, MiCompute *compute, const MiSettings *settings, int iterations) {
  g_autoptr(MiProblem) problem = toy_problem(toy, compute, toy_subsets(toy, settings));
  g_autoptr(GError) error = NULL;
  g_autoptr(MiSolver) solver = mi_solver_new(problem, settings, &error);
  g_assert_no_error(error);
  for (guint step = 0; step < iterations * problem->n_subsets; step++)
    mi_solver_step(solver);
  return mi_test_read(mi_solver_estimate(solver));
}

double toy_error(const float *found, const double *expected) {
  float narrow[N_VOXELS];
  FOR_VOXELS(j) narrow[j] = expected[j];
  return mi_test_relative_max(found, narrow, N_VOXELS);
}

void toy_assert_close(const char *what, const float *found, const double *expected,
                      double tolerance) {
  double error = toy_error(found, expected);
  g_test_message("%s: %.1e", what, error);
  if (!(error <= tolerance))
    g_test_fail_printf("%s is off by %g, more than %g", what, error, tolerance);
}

static double inverse_distance(const MiGrid *grid, const int step[3]) {
  double squared = 0;
  for (int axis = 0; axis < 3; axis++) {
    if (abs(step[axis]) > (grid->size[axis] > 1))
      return 0;
    squared += pow(step[axis] * grid->voxel[axis], 2);
  }
  return squared > 0 ? 1 / sqrt(squared) : 0;
}

double toy_nearness(const MiGrid *grid, int j, int k) {
  int nx = grid->size[MI_X], ny = grid->size[MI_Y];
  double own = inverse_distance(
      grid, (int[]){k % nx - j % nx, k / nx % ny - j / nx % ny, k / nx / ny - j / nx / ny});
  if (own == 0)
    return 0;
  double total = 0;
  for (int n = 0; n < 27; n++)
    total += inverse_distance(grid, (int[]){n / 9 - 1, n / 3 % 3 - 1, n % 3 - 1});
  return own / total;
}

double toy_typical(const double *x, const double *weights) {
  double first = 0, second = 0;
  FOR_VOXELS(j) {
    first += weights[j] * fabs(x[j]);
    second += weights[j] * x[j] * x[j];
  }
  return second / first;
}

double toy_quadratic_gradient(const double *x, const double *weights, int j) {
  double sum = 0;
  FOR_VOXELS(k) sum += toy_nearness(&TOY_GRID, j, k) * fmin(weights[j], weights[k]) * (x[j] - x[k]);
  return sum;
}
