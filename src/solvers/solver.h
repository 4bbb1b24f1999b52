// Reconstruction algorithms, advanced one update at a time by whoever runs them.
#pragma once

#include "base/settings.h"
#include "solvers/problem.h"

typedef struct MiSolverClass MiSolverClass;

typedef enum {
  MI_PRIOR_NEVER,
  MI_PRIOR_OPTIONAL,
  MI_PRIOR_BY_DEFAULT,
} MiPriorUse;

typedef struct {
  MiChoice choice;
  const char *summary; // one sentence for a student, marked with N_()
  MiNoise noise;
  gboolean analytic;          // needs MiProblem.inverse, made with mi_solver_ramp_filter()
  gboolean uses_subsets;      // otherwise it is given one
  gboolean steps_span_volume; // the length of a step follows from sums over all voxels
  MiPriorUse prior_use;
  int default_iterations;
  const MiSolverClass *klass;
} MiAlgorithm;

// --algorithm: one setting for each kind of noise, with the common methods first.
const MiSetting *mi_setting_algorithm(MiNoise noise);
// Neither has a fixed default: the study fills in what the algorithm and the data suggest.
extern const MiSetting mi_setting_iterations, mi_setting_subsets;
// Listed only for the priors that use it. The study loads the file into MiProblem.anatomy.
extern const MiSetting mi_setting_anatomy;

const MiAlgorithm *mi_algorithm_chosen(const MiSettings *settings, MiNoise noise);
// Whether the chosen algorithm has a prior whose strength is not 0.
gboolean mi_solver_has_prior(const MiSettings *settings, MiNoise noise);

// Appends the settings that the chosen algorithm and prior read, or, where `chosen` is NULL, those
// of all of them. mi_setting_algorithm() comes first. A solver ignores all other settings.
void mi_solver_list_settings(GPtrArray *list, MiNoise noise, const MiSettings *chosen);
MiRampFilter mi_solver_ramp_filter(const MiSettings *settings);

// The bytes that the chosen method allocates beyond the problem itself.
guint64 mi_solver_memory(const MiSettings *settings, MiNoise noise, gsize n_unknowns,
                         gsize n_values, guint n_subsets);

typedef struct MiSolver MiSolver;

// Borrows `problem`. It does no long work. Fails where the settings contradict each other.
MiSolver *mi_solver_new(const MiProblem *problem, const MiSettings *settings, GError **error);
void mi_solver_free(MiSolver *solver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiSolver, mi_solver_free)

// The same buffer for the solver's whole life. It holds a whole iterate whenever the context
// pauses, so views may be cut from it then, and Stop leaves the latest image in it.
MiBuffer *mi_solver_estimate(const MiSolver *solver);

guint mi_solver_steps_per_iteration(const MiSolver *solver);
// Steps done so far. One that was stopped or failed does not count, and can be taken again.
guint64 mi_solver_steps(const MiSolver *solver);
// One update: a subset, a part of an analytic inverse, or a whole iteration.
void mi_solver_step(MiSolver *solver);

// All that the next step depends on, apart from the problem and the settings. A new solver that is
// given these values goes on exactly as the old one would have. It holds until the next step.
typedef struct {
  guint64 *steps;
  GPtrArray *vectors; // of MiBuffer, the estimate first
  GPtrArray *numbers; // of double *
} MiSolverState;

// Does the work before the first step, where that is still to do. It lists nothing if that fails.
MiSolverState mi_solver_state(MiSolver *solver);
void mi_solver_state_clear(MiSolverState *state);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiSolverState, mi_solver_state_clear)

// For the convergence plot: the log-likelihood (less any penalty) or the relative residual that
// the steps of the latest whole iteration met, or NAN where there is none. The name is translated.
double mi_solver_objective(const MiSolver *solver);
const char *mi_solver_objective_name(const MiSolver *solver);
