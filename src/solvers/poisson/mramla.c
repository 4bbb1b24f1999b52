// Modified RAMLA and BSREM (Ahn and Fessler), with M subsets and an upper bound U:
//
//   x ← x + λ min(x, U − x) (eₘ − sₘ (1 + g)) / (s / M)
#include "solvers/poisson/em.h"

static double mramla_step(MiSolver *solver, guint subset) {
  MiEm *em = (MiEm *)solver;
  MiAscent ascent = {mi_solver_relaxation(solver), em->sensitivity, solver->problem->n_subsets,
                     .bounded = TRUE};
  return mi_em_ascend(em, subset, ascent);
}

static const MiSolverClass mramla = {
    .size = sizeof(MiEm),
    .settings = MI_SETTINGS(&mi_setting_relaxation, &mi_setting_relaxation_decay),
    .footprint = MI_EM_FOOTPRINT(0, 0),
    .start = mi_em_start,
    .step = mramla_step,
};

const MiAlgorithm mi_mramla = {
    .choice = {"mramla", N_("MRAMLA")},
    .summary = N_("RAMLA with steps scaled by the mean sensitivity of the subsets, and an image "
                  "kept within bounds."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_OPTIONAL,
    .default_iterations = 4,
    .klass = &mramla,
};

const MiAlgorithm mi_mbsrem = {
    .choice = {"mbsrem", N_("MBSREM")},
    .summary = N_("BSREM with steps scaled by the mean sensitivity of the subsets, and an image "
                  "kept within bounds."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_BY_DEFAULT,
    .default_iterations = 10,
    .klass = &mramla,
};
