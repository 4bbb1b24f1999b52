// Accelerated COSEM (Hsiao and Huang):  Cₘ ← x^(1/h) eₘ,  x ← (Σ Cₘ / s)^h, which is then scaled to
// keep the counts that the image accounts for.
#include "solvers/poisson/complete.h"

static const MiSetting power = {
    .key = "acosem-power",
    .label = N_("Acceleration"),
    .help = N_("The power h of ACOSEM. 1 is plain COSEM."),
    .kind = MI_SETTING_NUMBER,
    .low = 1,
    .high = 2,
    .fallback = "2",
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

static void acosem_start(MiSolver *solver) {
  mi_complete_start((MiComplete *)solver, mi_solver_number(solver, &power));
}

static double acosem_step(MiSolver *solver, guint subset) {
  MiComplete *self = (MiComplete *)solver;
  MiEm *em = &self->parent;
  double term = mi_complete_pass(self, subset);
  MI_MAP_VOXELS(solver, "complete.cl", "cosem_update", MI_BUFFER(solver->x), MI_BUFFER(self->total),
                MI_BUFFER(em->sensitivity), MI_FLOAT(self->power), MI_FLOAT(mi_em_lowest(em)),
                MI_PENALTY_ARGUMENTS(NULL));

  double trues = 0, predicted = mi_vector_dot(em->sensitivity, solver->x);
  for (guint m = 0; m < solver->problem->n_subsets; m++)
    trues += self->trues[m];
  if (predicted > 0)
    mi_vector_scale(solver->x, trues / predicted, solver->x);
  return term;
}

static const MiSolverClass acosem = {
    .size = sizeof(MiComplete),
    .settings = MI_SETTINGS(&power),
    .footprint = MI_COMPLETE_FOOTPRINT,
    .start = acosem_start,
    .step = acosem_step,
    .list_state = mi_complete_list_state,
};

const MiAlgorithm mi_acosem = {
    .choice = {"acosem", N_("ACOSEM")},
    .summary = N_("COSEM with its corrections raised to a power, which about doubles its speed."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .default_iterations = 10,
    .klass = &acosem,
};
