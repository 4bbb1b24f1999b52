// Expectation maximisation with ordered subsets:  x ← x eₘ / sₘ.
#include "solvers/poisson/em.h"

static double osem_step(MiSolver *solver, guint subset) {
  MiEm *em = (MiEm *)solver;
  double term = mi_em_pass(em, subset);
  MI_MAP_VOXELS(solver, "em.cl", "osem_update", MI_BUFFER(solver->x), MI_BUFFER(em->back),
                MI_BUFFER(solver->problem->subsets[subset].sensitivity),
                MI_FLOAT(solver->problem->least_sensitivity));
  return term;
}

static const MiSolverClass osem = {
    .size = sizeof(MiEm),
    .footprint = MI_EM_FOOTPRINT(0, 0),
    .start = mi_em_start,
    .step = osem_step,
};

const MiAlgorithm mi_osem = {
    .choice = {"osem", N_("OSEM")},
    .summary = N_("The clinical standard: MLEM on one subset of the data at a time, which is "
                  "about as many times faster as there are subsets."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .default_iterations = 3,
    .klass = &osem,
};

const MiAlgorithm mi_mlem = {
    .choice = {"mlem", N_("MLEM")},
    .summary = N_("Multiplies each voxel by the mean ratio of measured to expected counts on its "
                  "lines. Every iteration makes the data more likely."),
    .noise = MI_NOISE_POISSON,
    .default_iterations = 20,
    .klass = &osem,
};
