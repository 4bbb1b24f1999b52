#include "solvers/poisson/em.h"

static void sum_subsets(MiEm *em) {
  MiSolver *solver = &em->parent;
  const MiProblem *problem = solver->problem;
  em->counts = em->background = 0;
  for (guint m = 0; m < problem->n_subsets; m++) {
    const MiSubset *subset = &problem->subsets[m];
    MI_MAP_VOXELS(solver, "subsets.cl", "add_subset", MI_BUFFER(em->sensitivity),
                  MI_BUFFER(em->peak), MI_BUFFER(subset->sensitivity));
    em->counts += subset->data ? mi_vector_sum(subset->data) : (double)subset->op->range_length;
    if (subset->data && subset->background)
      em->background += mi_vector_sum(subset->background);
  }
  mi_vector_gate(em->sensitivity, em->sensitivity, em->peak, problem->least_sensitivity);
}

void mi_em_start(MiSolver *solver) {
  MiEm *em = (MiEm *)solver;
  em->sensitivity = mi_solver_new_image(solver);
  em->peak = mi_solver_new_image(solver);
  em->back = mi_solver_new_image(solver);
  sum_subsets(em);
  double sensitivity = mi_vector_sum(em->sensitivity);
  em->mean = sensitivity > 0 ? em->counts / sensitivity : 0;
  mi_solver_reset_estimate(solver, (float)em->mean);
  mi_vector_gate(solver->x, solver->x, em->sensitivity, 0);
}

// Σ (y ln ȳ − ȳ), where Σ ȳ = ⟨sₘ, x⟩ + Σ background also covers the lines without events.
double mi_em_pass(MiEm *em, guint subset) {
  MiSolver *solver = &em->parent;
  const MiSubset *part = &solver->problem->subsets[subset];
  g_autoptr(MiBuffer) expected = mi_vector_new(solver->compute, part->op->range_length);
  MiRatioTerms terms = {.counts = part->data, .background = part->background, .expected = expected};
  mi_operator_ratio_pass(part->op, em->back, solver->x, &terms);

  double logarithms = MI_SUM(mi_kernel_get(solver->compute, "solvers/em.cl", "log_terms", NULL),
                             part->op->range_length, MI_BUFFER(expected), MI_BUFFER(part->data));
  return logarithms - mi_vector_dot(part->sensitivity, solver->x) -
         em->background / solver->problem->n_subsets;
}
