// Rescaled block-iterative EM (Byrne):  x ← x + x (eₘ − sₘ) / (s maxⱼ(sₘ / s)).
#include "solvers/poisson/em.h"

typedef struct {
  MiEm parent;
  float *greatest_share; // maxⱼ(sₘ / s), by subset
} Rbi;

static void rbi_start(MiSolver *solver) {
  Rbi *self = (Rbi *)solver;
  MiEm *em = &self->parent;
  const MiProblem *problem = solver->problem;
  mi_em_start(solver);
  self->greatest_share = mi_solver_new_array(solver, problem->n_subsets, sizeof(float));
  for (guint m = 0; m < problem->n_subsets; m++) {
    float least = 0;
    mi_vector_divide(em->back, problem->subsets[m].sensitivity, em->sensitivity);
    mi_vector_range(em->back, &least, &self->greatest_share[m]);
  }
}

static double rbi_step(MiSolver *solver, guint subset) {
  Rbi *self = (Rbi *)solver;
  double term = mi_em_pass(&self->parent, subset);
  mi_em_update(&self->parent, subset, self->greatest_share[subset]);
  return term;
}

static const MiSolverClass rbi = {
    .size = sizeof(Rbi),
    .footprint = MI_EM_FOOTPRINT(0, 0),
    .start = rbi_start,
    .step = rbi_step,
};

const MiAlgorithm mi_rbi = {
    .choice = {"rbi", N_("RBI")},
    .summary = N_("OSEM with steps rescaled for subsets that see the voxels unequally."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_OPTIONAL,
    .default_iterations = 6,
    .klass = &rbi,
};
