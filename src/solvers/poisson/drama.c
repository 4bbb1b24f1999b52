// Dynamic RAMLA (Tanaka and Kudo). Its steps also shrink within an iteration, so that the noise of
// the last subsets weighs no more than that of the first. For subset m of M in iteration n,
//
//   λ = β₀ / (β₀ + m + γ n M)
#include "solvers/poisson/em.h"

static const MiSetting drama_beta = {
    .key = "drama-beta",
    .label = N_("Steps to half size"),
    .help =
        N_("β₀ of DRAMA: within the first iteration, steps fall to half after this many subsets."),
    .kind = MI_SETTING_NUMBER,
    .low = 0.1,
    .high = 10000,
    .fallback = "20",
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

static double drama_step(MiSolver *solver, guint subset) {
  MiEm *em = (MiEm *)solver;
  double beta = mi_solver_number(solver, &drama_beta);
  double decay = mi_solver_number(solver, &mi_setting_relaxation_decay);
  double earlier_steps = (double)(solver->steps - subset);
  double relaxation = beta / (beta + subset + decay * earlier_steps);
  return mi_em_ascend(em, subset, (MiAscent){relaxation, .scaling = em->peak});
}

static const MiSolverClass drama = {
    .size = sizeof(MiEm),
    .settings = MI_SETTINGS(&drama_beta, &mi_setting_relaxation_decay),
    .footprint = MI_EM_FOOTPRINT(0, 0),
    .start = mi_em_start,
    .step = drama_step,
};

const MiAlgorithm mi_drama = {
    .choice = {"drama", N_("DRAMA")},
    .summary = N_("RAMLA whose steps shrink from one subset to the next, made for many subsets and "
                  "few iterations."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_OPTIONAL,
    .default_iterations = 4,
    .klass = &drama,
};
