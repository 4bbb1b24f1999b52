// SIRT, and with M ordered subsets OS-SART:
//
//   x ← max(0, x + λ (AₘᵀW (b − Aₘ x) − c g / M) / maxₘ cₘ)
//
// One image of column sums serves all subsets, which saves M images and keeps the optimum SIRT's.
#include "solvers/gaussian/weighted.h"

static double descend(MiSolver *solver, guint subset, double relaxation) {
  MiWeighted *self = (MiWeighted *)solver;
  MiOperator *op = solver->problem->subsets[subset].op;
  g_autoptr(MiBuffer) residual = mi_vector_new(solver->compute, op->range_length);
  double term = mi_weighted_residual(self, subset, residual, solver->x);
  mi_operator_adjoint(op, self->back, residual);
  mi_penalty_evaluate(solver->penalty, solver->x);
  MI_MAP_VOXELS(solver, "weighted.cl", "sart_update", MI_BUFFER(solver->x), MI_BUFFER(self->back),
                MI_BUFFER(self->columns), MI_BUFFER(self->peak),
                MI_FLOAT(1.0 / solver->problem->n_subsets), MI_FLOAT(relaxation),
                MI_FLOAT(self->lowest), MI_PENALTY_ARGUMENTS(solver->penalty));
  return term;
}

static double sirt_step(MiSolver *solver, guint subset) {
  return descend(solver, subset, mi_solver_number(solver, &mi_setting_relaxation));
}

static double os_sart_step(MiSolver *solver, guint subset) {
  return descend(solver, subset, mi_solver_relaxation(solver));
}

static const MiSolverClass sirt = {
    .size = sizeof(MiWeighted),
    .settings = MI_SETTINGS(&mi_setting_non_negative, &mi_setting_relaxation),
    .footprint = {.images = 4, .data = 1, .subset_data = 1},
    .start = mi_weighted_start,
    .step = sirt_step,
};

static const MiSolverClass os_sart = {
    .size = sizeof(MiWeighted),
    .settings =
        MI_SETTINGS(&mi_setting_non_negative, &mi_setting_relaxation, &mi_setting_relaxation_decay),
    .footprint = {.images = 4, .data = 1, .subset_data = 1},
    .start = mi_weighted_start,
    .step = os_sart_step,
};

const MiAlgorithm mi_sirt = {
    .choice = {"sirt", N_("SIRT")},
    .summary =
        N_("Spreads each ray’s mismatch evenly back along it. Slow and steady, with little noise."),
    .noise = MI_NOISE_GAUSSIAN,
    .prior_use = MI_PRIOR_OPTIONAL,
    .default_iterations = 100,
    .klass = &sirt,
};

const MiAlgorithm mi_os_sart = {
    .choice = {"os-sart", N_("OS-SART")},
    .summary = N_("SIRT on one subset of the views at a time, which is about as many times faster "
                  "as there are subsets."),
    .noise = MI_NOISE_GAUSSIAN,
    .uses_subsets = TRUE,
    .prior_use = MI_PRIOR_OPTIONAL,
    .default_iterations = 15,
    .klass = &os_sart,
};
