#include "solvers/method.h"

#include <math.h>

static gboolean check_settings(const MiSettings *settings, MiNoise noise, GError **error) {
  g_autoptr(GPtrArray) list = g_ptr_array_new();
  mi_solver_list_settings(list, noise, settings);
  for (guint i = 0; i < list->len; i++) {
    const MiSetting *setting = list->pdata[i];
    const char *text = mi_settings_lookup(settings, setting->key);
    if (text && !mi_setting_check(setting, text, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean fits(const MiAlgorithm *algorithm, const MiProblem *problem) {
  if (algorithm->analytic)
    return problem->inverse && problem->inverse->n_parts > 0;
  // Without subsets, the methods for least squares work on a single operator.
  gboolean takes_many = algorithm->uses_subsets || problem->noise == MI_NOISE_POISSON;
  return problem->n_subsets == 1 || (problem->n_subsets > 1 && takes_many);
}

gboolean mi_solver_has_prior(const MiSettings *settings, MiNoise noise) {
  return mi_prior_chosen(settings, noise) != NULL;
}

MiSolver *mi_solver_new(const MiProblem *problem, const MiSettings *settings, GError **error) {
  if (!check_settings(settings, problem->noise, error))
    return NULL;
  const MiAlgorithm *algorithm = mi_algorithm_chosen(settings, problem->noise);
  if (!fits(algorithm, problem))
    return mi_fail_null(error, MI_ERROR_MISMATCH, _("%s cannot work on data in %u subsets."),
                        _(algorithm->choice.label), problem->n_subsets);

  const MiPrior *prior = mi_prior_chosen(settings, problem->noise);
  if (prior && prior->anatomical && !problem->anatomy)
    return mi_fail_null(error, MI_ERROR_MISSING,
                        _("The prior “%s” needs an anatomical image (--anatomy)."),
                        _(prior->choice.label));

  MiSolver *solver = g_malloc0(algorithm->klass->size);
  *solver = (MiSolver){
      .algorithm = algorithm,
      .problem = problem,
      .compute = problem->compute,
      .settings = mi_settings_copy(settings),
      .x = problem->initial
               ? mi_vector_dup(problem->initial)
               : mi_vector_new_filled(problem->compute, mi_problem_unknowns(problem), 0),
      .vectors = g_ptr_array_new_with_free_func((GDestroyNotify)mi_buffer_unref),
      .arrays = g_ptr_array_new_with_free_func(g_free),
      .prior = prior,
      .tuning = prior ? mi_prior_tuning(prior, settings, problem->noise) : (MiPriorTuning){0},
      .objective = NAN,
  };
  return solver;
}

void mi_solver_free(MiSolver *solver) {
  if (!solver)
    return;
  mi_penalty_free(solver->penalty);
  g_ptr_array_unref(solver->vectors);
  g_ptr_array_unref(solver->arrays);
  mi_buffer_unref(solver->x);
  mi_settings_free(solver->settings);
  g_free(solver);
}

MiBuffer *mi_solver_keep(MiSolver *solver, MiBuffer *vector) {
  g_ptr_array_add(solver->vectors, vector);
  return vector;
}

MiBuffer *mi_solver_new_image(MiSolver *solver) {
  return mi_solver_keep(solver,
                        mi_vector_new_filled(solver->compute, mi_vector_length(solver->x), 0));
}

gpointer mi_solver_new_array(MiSolver *solver, gsize count, gsize element_size) {
  gpointer array = g_malloc0_n(count, element_size);
  g_ptr_array_add(solver->arrays, array);
  return array;
}

double mi_solver_data_norm(const MiSolver *solver) {
  double squares = 0;
  for (guint m = 0; m < solver->problem->n_subsets; m++) {
    const MiBuffer *data = solver->problem->subsets[m].data;
    squares += mi_vector_dot(data, data);
  }
  return squares > 0 ? squares : 1;
}

MiBuffer *mi_solver_estimate(const MiSolver *solver) {
  return solver->x;
}

guint mi_solver_steps_per_iteration(const MiSolver *solver) {
  const MiProblem *problem = solver->problem;
  return solver->algorithm->analytic ? problem->inverse->n_parts : problem->n_subsets;
}

guint64 mi_solver_steps(const MiSolver *solver) {
  return solver->steps;
}

static gboolean start(MiSolver *solver) {
  const MiSolverClass *klass = solver->algorithm->klass;
  if (!solver->started && klass->start) {
    g_ptr_array_set_size(solver->vectors, 0);
    g_ptr_array_set_size(solver->arrays, 0);
    g_clear_pointer(&solver->penalty, mi_penalty_free);
    klass->start(solver);
  }
  if (!mi_compute_ok(solver->compute))
    return FALSE;
  solver->started = TRUE;
  return TRUE;
}

void mi_solver_step(MiSolver *solver) {
  if (!start(solver))
    return;
  guint n_parts = mi_solver_steps_per_iteration(solver), part = solver->steps % n_parts;
  double term = solver->algorithm->klass->step(solver, part);
  if (!mi_compute_ok(solver->compute))
    return;
  solver->steps++;
  solver->terms = part == 0 ? term : solver->terms + term;
  if (part + 1 == n_parts)
    solver->objective =
        solver->problem->noise == MI_NOISE_POISSON ? solver->terms : sqrt(solver->terms);
}

MiSolverState mi_solver_state(MiSolver *solver) {
  MiSolverState state = {&solver->steps, g_ptr_array_new(), g_ptr_array_new()};
  if (!start(solver))
    return state;
  g_ptr_array_add(state.vectors, solver->x);
  g_ptr_array_add(state.numbers, &solver->terms);
  g_ptr_array_add(state.numbers, &solver->objective);
  mi_penalty_list_state(solver->penalty, state.vectors);
  if (solver->algorithm->klass->list_state)
    solver->algorithm->klass->list_state(solver, &state);
  return state;
}

void mi_solver_state_clear(MiSolverState *state) {
  g_ptr_array_unref(state->vectors);
  g_ptr_array_unref(state->numbers);
}

double mi_solver_objective(const MiSolver *solver) {
  return solver->objective;
}

const char *mi_solver_objective_name(const MiSolver *solver) {
  if (solver->problem->noise == MI_NOISE_GAUSSIAN)
    return _("Relative residual");
  return solver->prior && solver->prior->has_energy ? _("Penalised log-likelihood")
                                                    : _("Log-likelihood");
}
