// Relaxed OSEM:  x ← x + λ x (eₘ − sₘ (1 + g)) / sₘ.
#include "solvers/poisson/em.h"

static double rosem_step(MiSolver *solver, guint subset) {
  MiAscent ascent = {mi_solver_relaxation(solver),
                     .scaling = solver->problem->subsets[subset].sensitivity};
  return mi_em_ascend((MiEm *)solver, subset, ascent);
}

static const MiSolverClass rosem = {
    .size = sizeof(MiEm),
    .settings = MI_SETTINGS(&mi_setting_relaxation, &mi_setting_relaxation_decay),
    .footprint = MI_EM_FOOTPRINT(0, 0),
    .start = mi_em_start,
    .step = rosem_step,
};

const MiAlgorithm mi_rosem = {
    .choice = {"rosem", N_("ROSEM")},
    .summary = N_("OSEM that goes a shrinking part of the way with each update."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_OPTIONAL,
    .default_iterations = 4,
    .klass = &rosem,
};

const MiAlgorithm mi_rosem_map = {
    .choice = {"rosem-map", N_("ROSEM-MAP")},
    .summary = N_("OSEM with shrinking steps and a prior."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_BY_DEFAULT,
    .default_iterations = 10,
    .klass = &rosem,
};
