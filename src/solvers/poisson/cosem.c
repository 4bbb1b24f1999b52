// Complete-data OSEM (Hsiao, Rangarajan and Gindi):  Cₘ ← x eₘ,  x ← Σ Cₘ / (s (1 + g)).
#include "solvers/poisson/complete.h"

static void cosem_start(MiSolver *solver) {
  mi_complete_start((MiComplete *)solver, 1);
}

static double cosem_step(MiSolver *solver, guint subset) {
  MiComplete *self = (MiComplete *)solver;
  double term = mi_complete_pass(self, subset);
  MI_MAP_VOXELS(solver, "complete.cl", "cosem_update", MI_BUFFER(solver->x), MI_BUFFER(self->total),
                MI_BUFFER(self->parent.sensitivity), MI_FLOAT(1),
                MI_FLOAT(mi_em_lowest(&self->parent)), MI_PENALTY_ARGUMENTS(solver->penalty));
  return term;
}

static const MiSolverClass cosem = {
    .size = sizeof(MiComplete),
    .footprint = MI_COMPLETE_FOOTPRINT,
    .start = cosem_start,
    .step = cosem_step,
    .list_state = mi_complete_list_state,
};

const MiAlgorithm mi_cosem = {
    .choice = {"cosem", N_("COSEM")},
    .summary = N_("Remembers what every subset last said, and so converges without a step size, "
                  "though more slowly than OSEM."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_OPTIONAL,
    .default_iterations = 15,
    .klass = &cosem,
};
