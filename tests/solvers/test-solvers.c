// What must hold for every algorithm and prior in the tables.
#include "suites.h"
#include "toy.h"

#include <math.h>

typedef void (*MethodCheck)(Toy *toy, const MiSettings *settings, const char *name);

// One algorithm for each kernel that applies a prior meets all priors; the others meet TV. With
// `-m thorough`, all meet all.
static gboolean is_sampled(const char *algorithm, const char *prior) {
  return g_test_thorough() || g_strv_contains((const char *[]){"none", "tv", NULL}, prior) ||
         g_strv_contains((const char *[]){"osem", "bsrem", "cosem", "sirt", "pdhg", NULL},
                         algorithm);
}

static void check_all_methods(gconstpointer data) {
  const MethodCheck *check = data;
  for (MiNoise noise = MI_NOISE_POISSON; noise <= MI_NOISE_GAUSSIAN; noise++) {
    const MiChoice *algorithm, *prior;
    for (guint a = 0; (algorithm = mi_setting_choice(mi_setting_algorithm(noise), a)); a++)
      for (guint p = 0; (prior = mi_setting_choice(mi_setting_prior(noise, MI_PRIOR_OPTIONAL), p));
           p++) {
        g_autofree char *name =
            g_strdup_printf("algorithm=%s prior=%s", algorithm->name, prior->name);
        g_autoptr(MiSettings) settings = toy_settings("%s", name);
        if (!is_sampled(algorithm->name, prior->name) ||
            mi_algorithm_chosen(settings, noise)->analytic ||
            (p > 0 && !mi_prior_chosen(settings, noise)))
          continue;
        g_autofree Toy *toy = toy_new(noise);
        (*check)(toy, settings, name);
      }
  }
}

static float *solve(const Toy *toy, const MiSettings *settings, int iterations) {
  return toy_solve(toy, mi_test_compute(MI_SHAPE_CPU), settings, iterations);
}

static void check_scale(Toy *toy, const MiSettings *settings, const char *name) {
  g_autofree float *plain = solve(toy, settings, 2);
  toy_scale(toy, 1e-6, 1e-3);
  g_autofree float *scaled = solve(toy, settings, 2);
  double expected[N_VOXELS];
  FOR_VOXELS(j) expected[j] = 1e-3 * plain[j];
  toy_assert_close(name, scaled, expected, 2e-5);
}

static void assert_tame(const Toy *toy, const MiSettings *settings, const char *name, double most) {
  g_autofree float *x = solve(toy, settings, 3);
  double least = toy->noise == MI_NOISE_POISSON ? 0 : -most;
  FOR_VOXELS(j)
  if (!(x[j] >= least && x[j] <= (j == DEAD_VOXEL ? 0 : most)))
    g_test_fail_printf("%s gives %g in voxel %d", name, x[j], j);
}

static void check_hard_data(Toy *toy, const MiSettings *settings, const char *name) {
  g_autoptr(MiSettings) strong = mi_settings_copy(settings);
  mi_settings_set(strong, "beta", "1000");
  assert_tame(toy, strong, name, 30);

  // A hot point in a few stray counts.
  toy->as_events = toy->noise == MI_NOISE_POISSON;
  FOR_ROWS(i, 0, 1) {
    toy->data[i] = round(20 * toy->matrix[i][40]) + (i % 37 == 0);
    toy->background[i] = 0;
  }
  assert_tame(toy, settings, name, 100);

  FOR_ROWS(i, 0, 1) toy->data[i] = 0;
  assert_tame(toy, settings, name, 0);
}

typedef struct {
  GCancellable *cancellable;
  int pauses, next_stop;
} Stopper;

static void stop_when_due(gpointer data) {
  Stopper *stopper = data;
  if (++stopper->pauses == stopper->next_stop)
    g_cancellable_cancel(stopper->cancellable);
}

// Stops each step at its first pause, then at its second, and so on until it gets through.
static void step_with_stops(MiSolver *solver, MiCompute *compute) {
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  Stopper stopper = {cancellable};
  mi_compute_set_cancellable(compute, cancellable);
  mi_compute_set_pause_func(compute, stop_when_due, &stopper);
  guint64 before = mi_solver_steps(solver);
  while (mi_solver_steps(solver) == before) {
    stopper.pauses = 0;
    stopper.next_stop += 1 + stopper.next_stop / 4;
    mi_solver_step(solver);
    g_assert_cmpint(mi_compute_finish(compute, NULL), ==, mi_solver_steps(solver) > before);
    g_cancellable_reset(cancellable);
  }
  g_assert_cmpint(stopper.next_stop, >, 1);
  mi_compute_set_pause_func(compute, NULL, NULL);
  mi_compute_set_cancellable(compute, NULL);
}

static void check_stop(Toy *toy, const MiSettings *settings, const char *name) {
  // Priors differ here only in whether they keep state.
  const char *prior = mi_settings_lookup(settings, "prior");
  if (!g_strv_contains((const char *[]){"none", "tv", "tgv", NULL}, prior))
    return;
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  g_autofree float *straight = solve(toy, settings, 3);
  g_autoptr(MiProblem) problem = toy_problem(toy, compute, toy_subsets(toy, settings));
  g_autoptr(MiSolver) solver = mi_solver_new(problem, settings, NULL);
  while (mi_solver_steps(solver) < 3 * problem->n_subsets)
    step_with_stops(solver, compute);
  g_autofree float *stopped = mi_test_read(mi_solver_estimate(solver));
  if (mi_test_relative_max(stopped, straight, N_VOXELS) != 0)
    g_test_fail_printf("%s goes another way after Stop", name);
}

static void copy_state(MiSolver *target, MiSolver *source) {
  g_auto(MiSolverState) to = mi_solver_state(target);
  g_auto(MiSolverState) from = mi_solver_state(source);
  *to.steps = *from.steps;
  for (guint i = 0; i < from.numbers->len; i++)
    *(double *)to.numbers->pdata[i] = *(double *)from.numbers->pdata[i];
  for (guint i = 0; i < from.vectors->len; i++) {
    const MiBuffer *vector = from.vectors->pdata[i];
    mi_buffer_copy(to.vectors->pdata[i], 0, vector, 0, vector->bytes);
  }
}

// Each step is taken by a new solver, which knows of the earlier ones only what a checkpoint holds.
static void check_resumption(Toy *toy, const MiSettings *settings, const char *name) {
  g_autoptr(MiProblem) problem =
      toy_problem(toy, mi_test_compute(MI_SHAPE_CPU), toy_subsets(toy, settings));
  g_autoptr(MiSolver) straight = mi_solver_new(problem, settings, NULL);
  g_autoptr(MiSolver) resumed = mi_solver_new(problem, settings, NULL);
  for (guint step = 0; step < MAX(2 * problem->n_subsets + 1, 4); step++) {
    g_autoptr(MiSolver) old = resumed;
    resumed = mi_solver_new(problem, settings, NULL);
    copy_state(resumed, old);
    mi_solver_step(resumed);
    mi_solver_step(straight);
  }
  g_autofree float *found = mi_test_read(mi_solver_estimate(resumed));
  g_autofree float *expected = mi_test_read(mi_solver_estimate(straight));
  if (mi_test_relative_max(found, expected, N_VOXELS) != 0 ||
      mi_solver_objective(resumed) != mi_solver_objective(straight))
    g_test_fail_printf("%s goes another way after a checkpoint", name);
}

// Adds part + 1 in two halves, with a pause between them.
static void add_in_halves(MiInverse *inverse, MiBuffer *image, guint part) {
  g_autoptr(MiBuffer) half = mi_vector_new_filled(image->compute, N_VOXELS, (part + 1) / 2.0);
  mi_vector_combine(image, 1, image, 1, half);
  mi_compute_pause(image->compute);
  mi_vector_combine(image, 1, image, 1, half);
}

static void test_analytic(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  g_autoptr(MiProblem) problem = mi_problem_new(compute, MI_NOISE_GAUSSIAN, &TOY_GRID, 0);
  problem->inverse = g_new(MiInverse, 1);
  *problem->inverse = (MiInverse){3, add_in_halves, (void (*)(MiInverse *))g_free};
  g_autoptr(MiSettings) settings = toy_settings("filter=hann cutoff=0.5");
  g_assert_cmpint(mi_solver_ramp_filter(settings).window, ==, MI_WINDOW_HANN);
  g_assert_cmpfloat(mi_solver_ramp_filter(settings).cutoff, ==, 0.5);
  g_autoptr(MiSolver) solver = mi_solver_new(problem, settings, NULL);
  for (int step = 1; step <= 6; step++) {
    step_with_stops(solver, compute);
    int parts = (step - 1) % 3 + 1;
    g_assert_cmpfloat(mi_vector_sum(mi_solver_estimate(solver)), ==,
                      N_VOXELS * parts * (parts + 1) / 2.0);
  }
  g_assert_true(isnan(mi_solver_objective(solver)));
}

static void assert_keys(MiNoise noise, const char *chosen, const char *expected) {
  g_autoptr(MiSettings) settings = toy_settings("%s", chosen);
  g_autoptr(GPtrArray) list = g_ptr_array_new();
  mi_solver_list_settings(list, noise, settings);
  g_autoptr(GPtrArray) all = g_ptr_array_new();
  mi_solver_list_settings(all, noise, NULL);
  g_autoptr(GString) keys = g_string_new("");
  for (guint i = 0; i < list->len; i++) {
    const MiSetting *setting = list->pdata[i];
    g_string_append_printf(keys, i > 0 ? " %s" : "%s", setting->key);
    g_assert_nonnull(mi_setting_list_find(all, setting->key));
    g_assert_true(!setting->fallback || mi_setting_check(setting, setting->fallback, NULL));
  }
  g_assert_cmpstr(keys->str, ==, expected);
}

static void test_settings(void) {
  assert_keys(MI_NOISE_POISSON, "", "algorithm iterations subsets prior");
  assert_keys(MI_NOISE_POISSON, "algorithm=fbp prior=tv", "algorithm filter cutoff");
  assert_keys(MI_NOISE_POISSON, "algorithm=mlem prior=pls",
              "algorithm iterations prior beta anatomy edge anatomy-edge");
  assert_keys(MI_NOISE_POISSON, "algorithm=bsrem beta=0",
              "algorithm iterations subsets prior beta rdp-gamma relaxation relaxation-decay");
  assert_keys(MI_NOISE_GAUSSIAN, "", "algorithm filter cutoff");
  assert_keys(MI_NOISE_GAUSSIAN, "algorithm=cgls", "algorithm iterations tikhonov");
  assert_keys(MI_NOISE_GAUSSIAN, "algorithm=pdhg", "algorithm iterations prior beta non-negative");
}

static void assert_refused(MiNoise noise, const char *chosen, const char *mention) {
  g_autofree Toy *toy = toy_new(noise);
  g_autoptr(MiProblem) problem = toy_problem(toy, mi_test_compute(MI_SHAPE_CPU), 2);
  g_clear_pointer(&problem->anatomy, mi_buffer_unref);
  g_autoptr(MiSettings) settings = toy_settings("%s", chosen);
  GError *error = NULL;
  g_assert_null(mi_solver_new(problem, settings, &error));
  mi_assert_error_mentions(&error, mention, NULL);
}

static void test_refusals(void) {
  assert_refused(MI_NOISE_POISSON, "algorithm=cgls", "cgls");
  assert_refused(MI_NOISE_POISSON, "algorithm=bsrem beta=-1", "-1");
  assert_refused(MI_NOISE_POISSON, "prior=pls", "anatomical image");
  assert_refused(MI_NOISE_GAUSSIAN, "algorithm=os-sart prior=rdp", "rdp");
  assert_refused(MI_NOISE_GAUSSIAN, "algorithm=cgls", "2 subsets");
}

int main(int argc, char **argv) {
  static const MethodCheck scale = check_scale, hard_data = check_hard_data, stop = check_stop,
                           resumption = check_resumption;
  mi_test_init(&argc, &argv);
  add_poisson_tests();
  add_gaussian_tests();
  add_prior_tests();
  g_test_add_data_func("/solvers/all/scale", &scale, check_all_methods);
  g_test_add_data_func("/solvers/all/hard-data", &hard_data, check_all_methods);
  g_test_add_data_func("/solvers/all/stop", &stop, check_all_methods);
  g_test_add_data_func("/solvers/all/resumption", &resumption, check_all_methods);
  g_test_add_func("/solvers/analytic", test_analytic);
  g_test_add_func("/solvers/settings", test_settings);
  g_test_add_func("/solvers/refusals", test_refusals);
  return g_test_run();
}
