#include "solvers/poisson/complete.h"

static void renew(MiComplete *self, guint subset) {
  MiEm *em = &self->parent;
  MiSolver *solver = &em->parent;
  if (!mi_compute_ok(solver->compute))
    return;
  self->trues[subset] = mi_vector_dot(solver->x, em->back);
  MI_MAP_VOXELS(solver, "complete.cl", "renew", MI_BUFFER(self->parts[subset]),
                MI_BUFFER(self->total), MI_BUFFER(solver->x), MI_BUFFER(em->back),
                MI_FLOAT(1 / self->power));
}

// Rounding errors would pile up in a sum that is only ever corrected.
static void add_up(MiComplete *self) {
  mi_vector_fill(self->total, 0);
  for (guint m = 0; m < self->parent.parent.problem->n_subsets; m++)
    mi_vector_combine(self->total, 1, self->total, 1, self->parts[m]);
}

void mi_complete_start(MiComplete *complete, double power) {
  MiSolver *solver = &complete->parent.parent;
  guint n_subsets = solver->problem->n_subsets;
  mi_em_start(solver);
  complete->power = power;
  complete->total = mi_solver_new_image(solver);
  complete->parts = mi_solver_new_array(solver, n_subsets, sizeof *complete->parts);
  complete->trues = mi_solver_new_array(solver, n_subsets, sizeof *complete->trues);
  for (guint m = 0; m < n_subsets; m++) {
    complete->parts[m] = mi_solver_new_image(solver);
    mi_em_project(&complete->parent, m);
    renew(complete, m);
  }
}

double mi_complete_pass(MiComplete *complete, guint subset) {
  double term = mi_em_pass(&complete->parent, subset);
  renew(complete, subset);
  if (subset == 0)
    add_up(complete);
  return term;
}

void mi_complete_list_state(MiSolver *solver, MiSolverState *state) {
  MiComplete *self = (MiComplete *)solver;
  g_ptr_array_add(state->vectors, self->total);
  for (guint m = 0; m < solver->problem->n_subsets; m++) {
    g_ptr_array_add(state->vectors, self->parts[m]);
    g_ptr_array_add(state->numbers, &self->trues[m]);
  }
}
