// The algorithms for least squares against plain computations in double precision.
#include "suites.h"
#include "toy.h"

#include <math.h>

#define FIRST_FINE 88

static double volume(const Toy *toy, int j) {
  return toy->refined && j >= FIRST_FINE ? 0.125 : 1;
}

static Toy *refined_toy(void) {
  Toy *toy = toy_new(MI_NOISE_GAUSSIAN);
  toy->refined = TRUE;
  FOR_ROWS(i, 0, 1) FOR_VOXELS(j) toy->matrix[i][j] *= volume(toy, j);
  return toy;
}

static double row_sum(const Toy *toy, int i) {
  double sum = 0;
  FOR_VOXELS(j) sum += toy->matrix[i][j];
  return sum;
}

static void first_estimate(const Toy *toy, double *x) {
  FOR_VOXELS(j) x[j] = toy->has_start ? toy->start[j] : 0;
}

// Preconditioned conjugate gradients on (AᵀA + δ V) x = Aᵀb.
static void plain_cg(const Toy *toy, double tikhonov, int iterations, double *x) {
  double response = 0, total_volume = 0, rows[N_ROWS], r[N_VOXELS], q[N_VOXELS], p[N_VOXELS] = {0};
  FOR_ROWS(i, 0, 1) response += pow(row_sum(toy, i), 2);
  FOR_VOXELS(j) total_volume += volume(toy, j);
  double delta = tikhonov * response / total_volume, previous = 1;
  first_estimate(toy, x);
  FOR_ROWS(i, 0, 1) rows[i] = toy->data[i] - toy_row(toy, i, x);
  toy_back(toy, r, rows, 0, 1);
  FOR_VOXELS(j) r[j] -= delta * volume(toy, j) * x[j];
  for (int n = 0; n < iterations; n++) {
    double gamma = 0, curvature = 0;
    FOR_VOXELS(j) gamma += r[j] * r[j] / volume(toy, j);
    FOR_VOXELS(j) p[j] = r[j] / volume(toy, j) + gamma / previous * p[j];
    FOR_ROWS(i, 0, 1) rows[i] = toy_row(toy, i, p);
    toy_back(toy, q, rows, 0, 1);
    FOR_VOXELS(j) q[j] += delta * volume(toy, j) * p[j];
    FOR_VOXELS(j) curvature += p[j] * q[j];
    FOR_VOXELS(j) x[j] += gamma / curvature * p[j];
    FOR_VOXELS(j) r[j] -= gamma / curvature * q[j];
    previous = gamma;
  }
}

static void test_krylov(MiCompute *compute) {
  for (int variant = 0; variant < 16; variant++) {
    g_autofree Toy *toy = variant & 1 ? refined_toy() : toy_new(MI_NOISE_GAUSSIAN);
    toy->has_start = (variant & 2) != 0;
    const char *tikhonov = variant & 4 ? "0.05" : "0", *name = variant & 8 ? "lsqr" : "cgls";
    g_autoptr(MiSettings) settings = toy_settings("algorithm=%s tikhonov=%s", name, tikhonov);
    // Early iterates, and the optimum long after it is reached. The two shapes take turns at that.
    int most = (variant % 3 == 0) == (mi_compute_shape(compute) == MI_SHAPE_GPU) ? 200 : 4;
    for (int iterations = 4; iterations <= most; iterations *= 50) {
      double expected[N_VOXELS];
      plain_cg(toy, g_ascii_strtod(tikhonov, NULL), MIN(iterations, 80), expected);
      g_autofree float *found = toy_solve(toy, compute, settings, iterations);
      toy_assert_close(name, found, expected, 5e-5);
    }
  }
}

static void test_residual(void) {
  const char *const names[] = {"cgls", "lsqr tikhonov=0.05", "sirt"};
  g_autofree Toy *toy = toy_new(MI_NOISE_GAUSSIAN);
  g_autoptr(MiProblem) problem = toy_problem(toy, mi_test_compute(MI_SHAPE_CPU), 1);
  for (guint a = 0; a < G_N_ELEMENTS(names); a++) {
    g_autoptr(MiSettings) settings = toy_settings("algorithm=%s", names[a]);
    g_autoptr(MiSolver) solver = mi_solver_new(problem, settings, NULL);
    for (int n = 0; n < 3; n++)
      mi_solver_step(solver);
    g_autofree float *image = mi_test_read(mi_solver_estimate(solver));
    // SIRT meets an image's residual in the step after it.
    if (g_str_equal(names[a], "sirt"))
      mi_solver_step(solver);
    double x[N_VOXELS], misfit = 0, norm = 0;
    FOR_VOXELS(j) x[j] = image[j];
    FOR_ROWS(i, 0, 1) {
      misfit += pow(toy->data[i] - toy_row(toy, i, x), 2);
      norm += pow(toy->data[i], 2);
    }
    g_assert_cmpfloat_with_epsilon(mi_solver_objective(solver) / sqrt(misfit / norm), 1, 1e-3);
  }
}

// W (b − A x)
static void weighted_residual(const Toy *toy, const double *x, double *rows) {
  FOR_ROWS(i, 0, 1)
  rows[i] = row_sum(toy, i) == 0 ? 0 : (toy->data[i] - toy_row(toy, i, x)) / row_sum(toy, i);
}

static void plain_sart(const Toy *toy, int n_subsets, double decay, double lowest, int iterations,
                       double *x) {
  double rows[N_ROWS], back[N_VOXELS], peak[N_VOXELS] = {0};
  for (int m = 0; m < n_subsets; m++) {
    toy_back(toy, back, NULL, m, n_subsets);
    FOR_VOXELS(j) peak[j] = fmax(peak[j], back[j]);
  }
  first_estimate(toy, x);
  for (int n = 0; n < iterations; n++)
    for (int m = 0; m < n_subsets; m++) {
      weighted_residual(toy, x, rows);
      toy_back(toy, back, rows, m, n_subsets);
      FOR_VOXELS(j)
      if (j != DEAD_VOXEL)
        x[j] = fmax(x[j] + back[j] / peak[j] / (1 + decay * n), lowest);
    }
}

static void test_sart(MiCompute *compute) {
  for (int variant = 0; variant < 8; variant++) {
    g_autofree Toy *toy = refined_toy();
    // Some rays that ask for negative voxels.
    FOR_ROWS(i, 0, 1) if (toy->matrix[i][3] > 0) toy->data[i] *= -1;
    gboolean subsets = variant & 1, bounded = variant & 2;
    toy->has_start = (variant & 4) != 0;
    const char *name = subsets ? "os-sart" : "sirt";
    g_autoptr(MiSettings) settings =
        toy_settings("algorithm=%s non-negative=%s", name, bounded ? "true" : "false");
    double expected[N_VOXELS];
    plain_sart(toy, subsets ? 4 : 1, subsets ? 0.1 : 0, bounded ? 0 : -INFINITY, 6, expected);
    g_assert_cmpint(expected[3] < 0, ==, !bounded);
    g_autofree float *found = toy_solve(toy, compute, settings, 6);
    toy_assert_close(name, found, expected, 1e-5);
  }
}

// The difference from voxel j to the next along `axis`, as a factor and that voxel.
static double link_to_next(const double *columns, int j, int axis, int *next) {
  const MiGrid grid = TOY_GRID;
  const int stride[] = {1, grid.size[MI_X], grid.size[MI_X] * grid.size[MI_Y]};
  gboolean inside = j / stride[axis] % grid.size[axis] + 1 < grid.size[axis];
  *next = inside ? j + stride[axis] : j;
  return inside && columns[j] > 0
             ? fmin(1, columns[*next] / columns[j]) * grid.voxel[MI_X] / grid.voxel[axis]
             : 0;
}

// Chambolle and Pock for ½ ‖A x − b‖²_W + weight Σ c |∇x|, with x ≥ 0.
static void plain_pdhg(const Toy *toy, double strength, double sigma, int iterations, double *x) {
  double c[N_VOXELS], back[N_VOXELS], bar[N_VOXELS] = {0}, q[N_VOXELS][3] = {{0}};
  double rows[N_ROWS], y[N_ROWS] = {0};
  toy_back(toy, c, NULL, 0, 1);
  plain_sart(toy, 1, 0, -INFINITY, 1, x);
  double weight = strength * toy_typical(x, c), bound = 4 * (1 + 0.8 * 0.8 + 4.0 / 9);
  first_estimate(toy, x);
  for (int n = 0, k = 0; n < iterations; n++) {
    weighted_residual(toy, bar, rows);
    FOR_ROWS(i, 0, 1) y[i] = (y[i] + sigma * rows[i]) / (1 + sigma);
    toy_back(toy, back, y, 0, 1);
    FOR_VOXELS(j) {
      for (int a = 0; a < 3; a++) {
        double link = link_to_next(c, j, a, &k);
        q[j][a] += sigma / 4 / bound * link * (bar[k] - bar[j]);
      }
      double excess = fmax(1, hypot(hypot(q[j][0], q[j][1]), q[j][2]) / weight);
      for (int a = 0; a < 3; a++) {
        q[j][a] /= excess;
        double flux = c[j] * link_to_next(c, j, a, &k) * q[j][a];
        back[j] += flux;
        back[k] -= flux;
      }
    }
    FOR_VOXELS(j) if (j != DEAD_VOXEL) {
      double next = fmax(x[j] + back[j] / c[j] / (1.25 * sigma), 0);
      bar[j] = 2 * next - x[j];
      x[j] = next;
    }
  }
}

static double strength_of(const MiSettings *settings) {
  const MiPrior *prior = mi_prior_chosen(settings, MI_NOISE_GAUSSIAN);
  return mi_prior_tuning(prior, settings, MI_NOISE_GAUSSIAN).strength;
}

static void test_pdhg(MiCompute *compute) {
  g_autofree Toy *toy = toy_new(MI_NOISE_GAUSSIAN);
  g_autoptr(MiSettings) settings = toy_settings("algorithm=pdhg beta=3");
  double expected[N_VOXELS];
  plain_pdhg(toy, strength_of(settings), 0.15, 12, expected);
  g_autofree float *early = toy_solve(toy, compute, settings, 12);
  toy_assert_close("pdhg", early, expected, 1e-5);

  // The optimum does not depend on the step sizes.
  plain_pdhg(toy, strength_of(settings), 0.5, 1500, expected);
  g_autofree float *late = toy_solve(toy, compute, settings, 600);
  toy_assert_close("pdhg at its optimum", late, expected, 1e-3);
}

// Where the gradient of the objective with a quadratic prior vanishes.
static void test_same_optimum(void) {
  g_autofree Toy *toy = toy_new(MI_NOISE_GAUSSIAN);
  const char *const names[] = {"sirt", "os-sart", "pdhg"};
  double x[N_VOXELS] = {0}, c[N_VOXELS], back[N_VOXELS], rows[N_ROWS];
  toy_back(toy, c, NULL, 0, 1);
  for (guint a = 0; a < G_N_ELEMENTS(names); a++) {
    g_autoptr(MiSettings) settings = toy_settings("algorithm=%s prior=quadratic beta=5", names[a]);
    double strength = strength_of(settings);
    for (int n = 0; a == 0 && n < 200; n++) {
      weighted_residual(toy, x, rows);
      toy_back(toy, back, rows, 0, 1);
      FOR_VOXELS(j)
      if (j != DEAD_VOXEL)
        x[j] += (back[j] - strength * toy_quadratic_gradient(x, c, j)) / c[j];
    }
    g_autofree float *found = toy_solve(toy, mi_test_compute(MI_SHAPE_CPU), settings, 200);
    toy_assert_close(names[a], found, x, a == 1 ? 2e-3 : 1e-5);
  }
}

void add_gaussian_tests(void) {
  mi_test_add_shapes("/solvers/gaussian/krylov", test_krylov);
  mi_test_add_shapes("/solvers/gaussian/sart", test_sart);
  mi_test_add_shapes("/solvers/gaussian/pdhg", test_pdhg);
  g_test_add_func("/solvers/gaussian/residual", test_residual);
  g_test_add_func("/solvers/gaussian/same-optimum", test_same_optimum);
}
