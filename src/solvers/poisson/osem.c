// Expectation maximisation with ordered subsets (Hudson and Larkin), and with the prior's slope
// taken one step late (Green):  x ← x eₘ / (sₘ (1 + g)).
#include "solvers/poisson/em.h"

static double osem_step(MiSolver *solver, guint subset) {
  MiEm *em = (MiEm *)solver;
  double term = mi_em_pass(em, subset);
  mi_em_update(em, subset, 0);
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
    .summary = N_("The clinical standard: MLEM on one subset of the data at a time, which is about "
                  "as many times faster as there are subsets."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_OPTIONAL,
    .default_iterations = 3,
    .klass = &osem,
};

const MiAlgorithm mi_mlem = {
    .choice = {"mlem", N_("MLEM")},
    .summary = N_("Multiplies each voxel by the mean ratio of measured to expected counts on its "
                  "lines. Every iteration makes the data more likely."),
    .noise = MI_NOISE_POISSON,
    .prior_use = MI_PRIOR_OPTIONAL,
    .default_iterations = 20,
    .klass = &osem,
};

const MiAlgorithm mi_osl = {
    .choice = {"osl", N_("One-step-late")},
    .summary = N_("OSEM with a prior, whose pull is computed from the image of the step before."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_BY_DEFAULT,
    .default_iterations = 5,
    .klass = &osem,
};
