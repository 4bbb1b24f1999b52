// The preconditioned Krasnoselskii–Mann algorithm (Lin and others). With k the number of steps,
//
//   z = x + λ x (eₘ − sₘ (1 + g)) / (s / M),   x ← (1 − α) x + α z,   α = 1 + ρ k / (k + M),
//
// which is one step of length α λ, since the image is kept positive afterwards.
#include "solvers/poisson/em.h"

static const MiSetting momentum = {
    .key = "momentum",
    .label = N_("Momentum"),
    .help = N_("ρ of PKMA: the share by which later steps go beyond their target."),
    .kind = MI_SETTING_NUMBER,
    .low = 0,
    .high = 0.95,
    .fallback = "0.5",
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

static double pkma_step(MiSolver *solver, guint subset) {
  MiEm *em = (MiEm *)solver;
  guint n_subsets = solver->problem->n_subsets;
  double k = (double)solver->steps;
  double alpha = 1 + mi_solver_number(solver, &momentum) * k / (k + n_subsets);
  MiAscent ascent = {alpha * mi_solver_relaxation(solver), em->sensitivity, .parts = n_subsets};
  return mi_em_ascend(em, subset, ascent);
}

static const MiSolverClass pkma = {
    .size = sizeof(MiEm),
    .settings = MI_SETTINGS(&mi_setting_relaxation, &mi_setting_relaxation_decay, &momentum),
    .footprint = MI_EM_FOOTPRINT(0, 0),
    .start = mi_em_start,
    .step = pkma_step,
};

const MiAlgorithm mi_pkma = {
    .choice = {"pkma", N_("PKMA")},
    .summary = N_(
        "Subset steps with a prior that deliberately overshoot, to converge in fewer iterations."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_BY_DEFAULT,
    .default_iterations = 8,
    .klass = &pkma,
};
