// Row-action maximum likelihood (Browne and De Pierro), which with a prior is BSREM:
//
//   x ← x + λ x (eₘ − sₘ (1 + g)) / maxₘ sₘ
#include "solvers/poisson/em.h"

static double ramla_step(MiSolver *solver, guint subset) {
  MiEm *em = (MiEm *)solver;
  return mi_em_ascend(em, subset, (MiAscent){mi_solver_relaxation(solver), .scaling = em->peak});
}

static const MiSolverClass ramla = {
    .size = sizeof(MiEm),
    .settings = MI_SETTINGS(&mi_setting_relaxation, &mi_setting_relaxation_decay),
    .footprint = MI_EM_FOOTPRINT(0, 0),
    .start = mi_em_start,
    .step = ramla_step,
};

const MiAlgorithm mi_ramla = {
    .choice = {"ramla", N_("RAMLA")},
    .summary = N_("Like OSEM, but its steps shrink, so that it settles on the most likely image "
                  "instead of cycling."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_OPTIONAL,
    .default_iterations = 4,
    .klass = &ramla,
};

const MiAlgorithm mi_bsrem = {
    .choice = {"bsrem", N_("BSREM")},
    .summary = N_("Shrinking subset steps with a prior: it can run to convergence without the "
                  "noise growing."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_BY_DEFAULT,
    .default_iterations = 10,
    .klass = &ramla,
};
