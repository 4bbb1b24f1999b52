#include "solvers/poisson/em.h"

#include <math.h>

#define PILOT_ITERATIONS 2

static void sum_subsets(MiEm *em) {
  MiSolver *solver = &em->parent;
  const MiProblem *problem = solver->problem;
  em->counts = em->background = 0;
  for (guint m = 0; m < problem->n_subsets; m++) {
    const MiSubset *subset = &problem->subsets[m];
    MI_MAP_VOXELS(solver, "subsets.cl", "add_subset", MI_BUFFER(em->sensitivity),
                  MI_BUFFER(em->peak), MI_BUFFER(subset->sensitivity));
    double counts = subset->data ? mi_vector_sum(subset->data) : (double)subset->op->range_length;
    em->has_counts[m] = counts > 0;
    em->counts += counts;
    if (subset->data && subset->background)
      em->background += mi_vector_sum(subset->background);
  }
  mi_vector_gate(em->sensitivity, em->sensitivity, em->peak, problem->least_sensitivity);
}

static void start_uniform(MiEm *em) {
  mi_vector_fill(em->parent.x, em->mean);
  mi_vector_gate(em->parent.x, em->parent.x, em->sensitivity, 0);
}

// MLEM on all the data, whose result does not depend on the algorithm or on the subsets.
static void run_pilot(MiEm *em) {
  MiSolver *solver = &em->parent;
  g_autoptr(MiBuffer) ratio = mi_vector_new(solver->compute, mi_vector_length(solver->x));
  for (int n = 0; n < PILOT_ITERATIONS; n++) {
    mi_vector_fill(ratio, 0);
    for (guint m = 0; m < solver->problem->n_subsets; m++) {
      mi_em_project(em, m);
      mi_vector_combine(ratio, 1, ratio, 1, em->back);
    }
    mi_vector_divide(ratio, ratio, em->sensitivity);
    mi_vector_multiply(solver->x, solver->x, ratio);
  }
}

void mi_em_start(MiSolver *solver) {
  MiEm *em = (MiEm *)solver;
  const MiProblem *problem = solver->problem;
  em->sensitivity = mi_solver_new_image(solver);
  em->peak = mi_solver_new_image(solver);
  em->back = mi_solver_new_image(solver);
  em->has_counts = mi_solver_new_array(solver, problem->n_subsets, sizeof *em->has_counts);
  sum_subsets(em);
  double sensitivity = mi_vector_sum(em->sensitivity);
  em->mean = sensitivity > 0 ? em->counts / sensitivity : 0;
  start_uniform(em);
  if (solver->prior) {
    run_pilot(em);
    solver->penalty = mi_penalty_new(problem, solver->prior, solver->tuning, em->sensitivity,
                                     mi_typical_value(solver->x, em->sensitivity));
  }
  if (problem->initial)
    mi_vector_gate(solver->x, problem->initial, em->sensitivity, 0);
}

// Σ (y ln ȳ − ȳ), where Σ ȳ = ⟨sₘ, x⟩ + Σ background also covers the lines without events.
double mi_em_project(MiEm *em, guint subset) {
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

double mi_em_pass(MiEm *em, guint subset) {
  MiSolver *solver = &em->parent;
  double likelihood = mi_em_project(em, subset);
  return likelihood - mi_penalty_evaluate(solver->penalty, solver->x) / solver->problem->n_subsets;
}

void mi_em_update(MiEm *em, guint subset, double share) {
  MiSolver *solver = &em->parent;
  const MiSubset *part = &solver->problem->subsets[subset];
  // A subset without any counts would wipe out the image for good.
  if (!em->has_counts[subset])
    return;
  MI_MAP_VOXELS(solver, "em.cl", "em_update", MI_BUFFER(solver->x), MI_BUFFER(em->back),
                MI_BUFFER(part->sensitivity), MI_BUFFER(em->sensitivity), MI_FLOAT(share),
                MI_FLOAT(solver->problem->least_sensitivity), MI_FLOAT(mi_em_lowest(em)),
                MI_PENALTY_ARGUMENTS(solver->penalty));
}

double mi_em_ascend(MiEm *em, guint subset, MiAscent ascent) {
  MiSolver *solver = &em->parent;
  double term = mi_em_pass(em, subset);
  // At the optimum ⟨s, x⟩ is at most the number of counts, so U = 2 counts / s is a safe bound.
  MI_MAP_VOXELS(solver, "em.cl", "ascend", MI_BUFFER(solver->x), MI_BUFFER(em->back),
                MI_BUFFER(solver->problem->subsets[subset].sensitivity), MI_BUFFER(em->sensitivity),
                MI_BUFFER(ascent.scaling), MI_FLOAT(1.0 / MAX(ascent.parts, 1)),
                MI_FLOAT(ascent.relaxation), MI_FLOAT(ascent.bounded ? 2 * em->counts : INFINITY),
                MI_FLOAT(solver->problem->least_sensitivity), MI_FLOAT(mi_em_lowest(em)),
                MI_PENALTY_ARGUMENTS(solver->penalty));
  return term;
}
