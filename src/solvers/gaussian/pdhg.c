// The primal-dual hybrid gradient method (Chambolle and Pock), diagonally preconditioned:
//
//   y ← (y + σ W (b − A x̄)) / (1 + σ)
//   x' = max(0, x + τ (Aᵀy / c − g)),   x̄ ← 2 x' − x,   x ← x'
//
// Total variation is exact: g comes from a dual variable of its own. Any other prior gives its
// slope at x, and shortens τ by its curvature (Condat and Vũ).
#include "solvers/gaussian/weighted.h"

// σ. Fine detail converges fastest where σ is about twice the root of its eigenvalue.
#define DUAL_STEP 0.15
// The dual step of total variation over σ. Convergence needs σ τ (1 + this) ≤ 1.
#define PRIOR_SHARE 0.25

typedef struct {
  MiWeighted parent;
  MiBuffer *dual;         // y
  MiBuffer *extrapolated; // x̄
} Pdhg;

static gboolean prior_is_dual(const MiSolver *solver) {
  return solver->prior && solver->prior->is_dual;
}

static void pdhg_start(MiSolver *solver) {
  Pdhg *self = (Pdhg *)solver;
  if (prior_is_dual(solver))
    solver->tuning.shape = DUAL_STEP * PRIOR_SHARE / solver->tuning.strength;
  mi_weighted_start(solver);
  gsize n_values = solver->problem->subsets[0].op->range_length;
  self->dual = mi_solver_keep(solver, mi_vector_new_filled(solver->compute, n_values, 0));
  self->extrapolated = mi_solver_keep(solver, mi_vector_dup(solver->x));
}

static double pdhg_step(MiSolver *solver, guint part) {
  Pdhg *self = (Pdhg *)solver;
  MiWeighted *weighted = &self->parent;
  MiOperator *op = solver->problem->subsets[0].op;
  g_autoptr(MiBuffer) y = mi_vector_new(solver->compute, op->range_length);
  double term = mi_weighted_residual(weighted, 0, y, self->extrapolated);
  mi_vector_combine(y, 1 / (1 + DUAL_STEP), self->dual, DUAL_STEP / (1 + DUAL_STEP), y);
  mi_operator_adjoint(op, weighted->back, y);
  mi_penalty_evaluate(solver->penalty, prior_is_dual(solver) ? self->extrapolated : solver->x);

  mi_vector_copy(self->dual, y);
  MI_MAP_VOXELS(solver, "weighted.cl", "pdhg_update", MI_BUFFER(solver->x),
                MI_BUFFER(self->extrapolated), MI_BUFFER(weighted->back),
                MI_BUFFER(weighted->columns), MI_FLOAT(DUAL_STEP * (1 + PRIOR_SHARE)),
                MI_FLOAT(weighted->lowest), MI_PENALTY_ARGUMENTS(solver->penalty));
  return term;
}

static void pdhg_list_state(MiSolver *solver, MiSolverState *state) {
  Pdhg *self = (Pdhg *)solver;
  g_ptr_array_add(state->vectors, self->dual);
  g_ptr_array_add(state->vectors, self->extrapolated);
}

static const MiSolverClass pdhg = {
    .size = sizeof(Pdhg),
    .settings = MI_SETTINGS(&mi_setting_non_negative),
    .footprint = {.images = 5, .data = 3},
    .primal_dual = TRUE,
    .start = pdhg_start,
    .step = pdhg_step,
    .list_state = pdhg_list_state,
};

const MiAlgorithm mi_pdhg = {
    .choice = {"pdhg", N_("PDHG")},
    .summary = N_("Least squares with total variation, which favours flat regions with sharp "
                  "edges. Suits few or noisy views."),
    .noise = MI_NOISE_GAUSSIAN,
    .prior_use = MI_PRIOR_BY_DEFAULT,
    .default_iterations = 60,
    .klass = &pdhg,
};
