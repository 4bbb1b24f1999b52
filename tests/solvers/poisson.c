// The algorithms for Poisson data against their published rules, written out in double precision.
#include "suites.h"
#include "toy.h"

#include <math.h>

#define MOST_SUBSETS 4
#define DECAY 0.1

typedef struct {
  const Toy *toy;
  int n_subsets, iteration, m;
  double strength; // of a quadratic prior, over the typical value
  double x[N_VOXELS], s[N_VOXELS], peak[N_VOXELS], sm[MOST_SUBSETS][N_VOXELS];
  double e[N_VOXELS], g[N_VOXELS];
  double complete[MOST_SUBSETS][N_VOXELS], trues[MOST_SUBSETS];
} Plain;

#define FOR_LIVE(j) FOR_VOXELS(j) if ((j) != DEAD_VOXEL)
#define FOR_SEEN(p, j) FOR_VOXELS(j) if ((p)->sm[(p)->m][j] > 0)

static void project(Plain *p, int subset, int n_subsets) {
  double ratio[N_ROWS];
  FOR_ROWS(i, subset, n_subsets)
  ratio[i] = p->toy->data[i] / (toy_row(p->toy, i, p->x) + p->toy->background[i]);
  toy_back(p->toy, p->e, ratio, subset, n_subsets);
  if (p->strength > 0)
    FOR_LIVE(j) p->g[j] = p->strength * toy_quadratic_gradient(p->x, p->s, j) / p->s[j];
}

static double ascent(const Plain *p, int j) {
  return p->x[j] * (p->e[j] - p->sm[p->m][j] * (1 + p->g[j]));
}

static double relaxation(const Plain *p) {
  return 0.5 / (1 + DECAY * p->iteration);
}

static void osem(Plain *p) {
  FOR_SEEN(p, j) p->x[j] *= p->e[j] / (p->sm[p->m][j] * (1 + p->g[j]));
}

static void ramla(Plain *p) {
  FOR_SEEN(p, j) p->x[j] += relaxation(p) * ascent(p, j) / p->peak[j];
}

static void mramla(Plain *p) {
  FOR_SEEN(p, j) p->x[j] += relaxation(p) * ascent(p, j) * p->n_subsets / p->s[j];
}

static void rosem(Plain *p) {
  FOR_SEEN(p, j) p->x[j] += relaxation(p) * ascent(p, j) / p->sm[p->m][j];
}

static void drama(Plain *p) {
  double lambda = 20 / (20 + p->m + DECAY * p->iteration * p->n_subsets);
  FOR_SEEN(p, j) p->x[j] += lambda * ascent(p, j) / p->peak[j];
}

static void pkma(Plain *p) {
  double k = p->iteration * p->n_subsets + p->m, alpha = 1 + 0.5 * k / (k + p->n_subsets);
  FOR_SEEN(p, j) {
    double z = fmax(p->x[j] + relaxation(p) * ascent(p, j) * p->n_subsets / p->s[j], 0);
    p->x[j] = (1 - alpha) * p->x[j] + alpha * z;
  }
}

static void rbi(Plain *p) {
  double greatest = 0;
  FOR_LIVE(j) greatest = fmax(greatest, p->sm[p->m][j] / p->s[j]);
  FOR_SEEN(p, j) p->x[j] += ascent(p, j) / (p->s[j] * (1 + p->g[j]) * greatest);
}

// Renews the subset's complete data, or at first all, and leaves (Σ C / s)^h in `image`.
static void complete(Plain *p, double power, double *image) {
  gboolean first = p->iteration == 0 && p->m == 0;
  for (int m = first ? p->n_subsets - 1 : p->m; m >= p->m; m--) {
    project(p, m, p->n_subsets);
    p->trues[m] = 0;
    FOR_VOXELS(j) {
      p->complete[m][j] = pow(p->x[j], 1 / power) * p->e[j];
      p->trues[m] += p->x[j] * p->e[j];
    }
  }
  FOR_LIVE(j) {
    double total = 0;
    for (int m = 0; m < p->n_subsets; m++)
      total += p->complete[m][j];
    image[j] = pow(total / p->s[j], power);
  }
}

static void cosem(Plain *p) {
  complete(p, 1, p->x);
  FOR_LIVE(j) p->x[j] /= 1 + p->g[j];
}

static void acosem(Plain *p) {
  complete(p, 2, p->x);
  double trues = 0, predicted = 0;
  for (int m = 0; m < p->n_subsets; m++)
    trues += p->trues[m];
  FOR_VOXELS(j) predicted += p->s[j] * p->x[j];
  FOR_VOXELS(j) p->x[j] *= trues / predicted;
}

static void ecosem(Plain *p) {
  double slow[N_VOXELS] = {0};
  complete(p, 1, slow);
  Plain fast = *p;
  osem(&fast);
  double alpha = 1;
  while (alpha > 0) {
    double rise = 0;
    FOR_LIVE(j) {
      double blend = alpha * fast.x[j] + (1 - alpha) * slow[j];
      rise += p->s[j] * (blend - p->x[j] - slow[j] * log(blend / p->x[j]));
    }
    if (rise <= 0)
      break;
    alpha = 0.9 * alpha > 0.0096 ? 0.9 * alpha : 0;
  }
  FOR_LIVE(j) p->x[j] = alpha * fast.x[j] + (1 - alpha) * slow[j];
}

static void iterate(Plain *p, void (*rule)(Plain *p), int iterations) {
  for (p->iteration = 0; p->iteration < iterations; p->iteration++)
    for (p->m = 0; p->m < p->n_subsets; p->m++) {
      project(p, p->m, p->n_subsets);
      rule(p);
    }
}

static Plain *plain_new(const Toy *toy, int n_subsets) {
  Plain *p = g_new0(Plain, 1);
  p->toy = toy;
  p->n_subsets = n_subsets;
  toy_back(toy, p->s, NULL, 0, 1);
  for (int m = 0; m < n_subsets; m++) {
    toy_back(toy, p->sm[m], NULL, m, n_subsets);
    FOR_VOXELS(j) p->peak[j] = fmax(p->peak[j], p->sm[m][j]);
  }
  double counts = 0, sensitivity = 0;
  FOR_ROWS(i, 0, 1) counts += toy->data[i];
  FOR_VOXELS(j) sensitivity += p->s[j];
  FOR_LIVE(j) p->x[j] = counts / sensitivity;
  return p;
}

static Plain *plain_solve(const Toy *toy, const MiSettings *settings, void (*rule)(Plain *p),
                          int iterations) {
  Plain *p = plain_new(toy, toy_subsets(toy, settings));
  const MiPrior *prior = mi_prior_chosen(settings, MI_NOISE_POISSON);
  if (prior) {
    g_autofree Plain *pilot = plain_new(toy, 1);
    iterate(pilot, osem, 2);
    p->strength =
        mi_prior_tuning(prior, settings, MI_NOISE_POISSON).strength / toy_typical(pilot->x, p->s);
    FOR_VOXELS(j) p->x[j] = pilot->x[j];
  }
  if (toy->has_start)
    FOR_VOXELS(j) p->x[j] = toy->start[j];
  iterate(p, rule, iterations);
  return p;
}

static void test_rules(MiCompute *compute) {
  static const struct {
    const char *name;
    void (*rule)(Plain *p);
  } cases[] = {
      {"mlem", osem},       {"osem", osem},     {"osl", osem},      {"ramla", ramla},
      {"bsrem", ramla},     {"mramla", mramla}, {"mbsrem", mramla}, {"rosem", rosem},
      {"rosem-map", rosem}, {"drama", drama},   {"pkma", pkma},     {"rbi", rbi},
      {"cosem", cosem},     {"acosem", acosem}, {"ecosem", ecosem},
  };
  g_autofree Toy *toy = toy_new(MI_NOISE_POISSON);
  for (guint c = 0; c < G_N_ELEMENTS(cases); c++)
    for (int variant = 0; variant < 4; variant++) {
      toy->has_start = variant / 2;
      g_autoptr(MiSettings) settings =
          toy_settings("algorithm=%s relaxation=0.5 prior=%s", cases[c].name,
                       variant % 2 ? "quadratic" : "none");
      g_autofree float *found = toy_solve(toy, compute, settings, 5);
      g_autofree Plain *expected = plain_solve(toy, settings, cases[c].rule, 5);
      toy_assert_close(cases[c].name, found, expected->x, 2e-5);
    }
}

// Relaxed steps approach the optimum only as fast as they shrink, so each runs for as long as it
// needs.
static void assert_optimum(const char *prior, const char *const *algorithms) {
  const double tolerance = 5e-3;
  g_autofree Toy *toy = toy_new(MI_NOISE_POISSON);
  g_autoptr(MiSettings) mlem = toy_settings("algorithm=mlem %s", prior);
  g_autofree Plain *optimum = plain_solve(toy, mlem, osem, 600);
  for (; *algorithms; algorithms++) {
    g_autoptr(MiSettings) settings = toy_settings("algorithm=%s %s", *algorithms, prior);
    g_autoptr(MiProblem) problem =
        toy_problem(toy, mi_test_compute(MI_SHAPE_CPU), toy_subsets(toy, settings));
    g_autoptr(MiSolver) solver = mi_solver_new(problem, settings, NULL);
    float found[N_VOXELS];
    do {
      for (int step = 0; step < 100; step++)
        mi_solver_step(solver);
      mi_test_finish(problem->compute);
      mi_vector_read(mi_solver_estimate(solver), found);
    } while (toy_error(found, optimum->x) > tolerance && mi_solver_steps(solver) < 10000);
    toy_assert_close(*algorithms, found, optimum->x, tolerance);
  }
}

static void test_most_likely(void) {
  assert_optimum("prior=none", (const char *[]){"mlem", "ramla", "mramla", "drama", "pkma", "cosem",
                                                "ecosem", "acosem", NULL});
}

static void test_most_probable(void) {
  assert_optimum("prior=quadratic beta=4",
                 (const char *[]){"mlem", "bsrem", "mbsrem", "drama", "pkma", "cosem", NULL});
}

static double likelihood(const Toy *toy, const float *image) {
  double x[N_VOXELS], sum = 0;
  FOR_VOXELS(j) x[j] = image[j];
  FOR_ROWS(i, 0, 1) {
    double expected = toy_row(toy, i, x) + toy->background[i];
    sum += toy->data[i] > 0 ? toy->data[i] * log(expected) - expected : -expected;
  }
  return sum;
}

static void test_mlem(MiCompute *compute) {
  g_autofree Toy *toy = toy_new(MI_NOISE_POISSON);
  g_autoptr(MiSettings) settings = toy_settings("algorithm=mlem");
  g_autoptr(MiProblem) problem = toy_problem(toy, compute, 1);
  g_autoptr(MiSolver) solver = mi_solver_new(problem, settings, NULL);
  g_assert_true(isnan(mi_solver_objective(solver)));
  mi_solver_step(solver);
  for (int n = 0; n < 20; n++) {
    double before = mi_solver_objective(solver);
    g_autofree float *x = mi_test_read(mi_solver_estimate(solver));
    mi_solver_step(solver);
    g_assert_cmpfloat(mi_solver_objective(solver), >, before);
    g_assert_cmpfloat_with_epsilon(mi_solver_objective(solver) / likelihood(toy, x), 1, 1e-6);
  }

  double counts = 0, predicted = 0, s[N_VOXELS];
  toy->data[EMPTY_ROW] = 0;
  FOR_ROWS(i, 0, 1) {
    toy->background[i] = 0;
    counts += toy->data[i];
  }
  g_autofree float *x = toy_solve(toy, compute, settings, 7);
  toy_back(toy, s, NULL, 0, 1);
  FOR_VOXELS(j) predicted += s[j] * x[j];
  g_assert_cmpfloat_with_epsilon(predicted / counts, 1, 1e-6);
}

static void test_list_mode(MiCompute *compute) {
  g_autofree Toy *toy = toy_new(MI_NOISE_POISSON);
  FOR_ROWS(i, 0, 1) toy->data[i] = floor(toy->data[i] / 20);
  g_autoptr(MiSettings) settings = toy_settings("algorithm=osem prior=quadratic");
  g_autofree Plain *expected = plain_solve(toy, settings, osem, 1);
  toy->as_events = TRUE;
  g_autofree float *found = toy_solve(toy, compute, settings, 1);
  toy_assert_close("list mode", found, expected->x, 2e-5);
}

static void test_least_sensitivity(void) {
  g_autofree Toy *toy = toy_new(MI_NOISE_POISSON);
  toy->has_start = TRUE;
  g_autofree Plain *plain = plain_new(toy, 4);
  g_autoptr(MiProblem) problem = toy_problem(toy, mi_test_compute(MI_SHAPE_CPU), 4);
  problem->least_sensitivity = 5.5;
  g_autoptr(MiSettings) settings = toy_settings("algorithm=osem");
  g_autoptr(MiSolver) solver = mi_solver_new(problem, settings, NULL);
  mi_solver_step(solver);
  g_autofree float *x = mi_test_read(mi_solver_estimate(solver));
  int n_unseen = 0, n_kept = 0;
  FOR_VOXELS(j) {
    gboolean unseen = plain->peak[j] <= 5.5, kept = !unseen && plain->sm[0][j] <= 5.5;
    g_assert_cmpint(x[j] == 0, ==, unseen);
    g_assert_cmpint(x[j] > 0 && x[j] == (float)toy->start[j], ==, kept);
    n_unseen += unseen;
    n_kept += kept;
  }
  g_assert_cmpint(MIN(n_unseen, n_kept), >, 1);
}

static void test_subset_without_events(void) {
  g_autofree Toy *toy = toy_new(MI_NOISE_POISSON);
  toy->as_events = TRUE;
  FOR_ROWS(i, 1, 4) toy->data[i] = 0;
  g_autoptr(MiSettings) settings = toy_settings("algorithm=osem");
  g_autofree float *x = toy_solve(toy, mi_test_compute(MI_SHAPE_CPU), settings, 1);
  FOR_LIVE(j) g_assert_cmpfloat(x[j], >, 1);
}

void add_poisson_tests(void) {
  mi_test_add_shapes("/solvers/poisson/rules", test_rules);
  mi_test_add_shapes("/solvers/poisson/mlem", test_mlem);
  mi_test_add_shapes("/solvers/poisson/list-mode", test_list_mode);
  g_test_add_func("/solvers/poisson/most-likely", test_most_likely);
  g_test_add_func("/solvers/poisson/most-probable", test_most_probable);
  g_test_add_func("/solvers/poisson/least-sensitivity", test_least_sensitivity);
  g_test_add_func("/solvers/poisson/subset-without-events", test_subset_without_events);
}
