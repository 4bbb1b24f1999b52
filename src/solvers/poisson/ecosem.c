// Enhanced COSEM (Hsiao and others):  x ← α x_OSEM + (1 − α) x_COSEM, with the greatest α of
// 1, 0.9, 0.9², … that does not raise COSEM's surrogate  Σ s (x − x_COSEM ln x).
#include "solvers/poisson/complete.h"

#include <math.h>

// From here on, α counts as 0.
#define MOST_SHRINKS 45

static void ecosem_start(MiSolver *solver) {
  mi_complete_start((MiComplete *)solver, 1);
}

static double blend_after(int shrinks) {
  return shrinks < MOST_SHRINKS ? pow(0.9, shrinks) : 0;
}

static double ecosem_step(MiSolver *solver, guint subset) {
  MiComplete *self = (MiComplete *)solver;
  MiEm *em = &self->parent;
  double term = mi_complete_pass(self, subset);
#define BLEND(alpha) \
  MI_BUFFER(solver->x), MI_BUFFER(self->parts[subset]), \
      MI_BUFFER(solver->problem->subsets[subset].sensitivity), MI_BUFFER(self->total), \
      MI_BUFFER(em->sensitivity), MI_FLOAT(solver->problem->least_sensitivity), \
      MI_FLOAT(mi_em_lowest(em)), MI_FLOAT(alpha)

  // The surrogate is convex and least at α = 0, so bisection finds the first α that passes.
  int low = 0, high = MOST_SHRINKS;
  while (low < high) {
    int middle = (low + high) / 2;
    if (MI_SUM_VOXELS(solver, "complete.cl", "ecosem_rise", BLEND(blend_after(middle))) > 0)
      low = middle + 1;
    else
      high = middle;
  }
  MI_MAP_VOXELS(solver, "complete.cl", "ecosem_update", BLEND(blend_after(low)));
  return term;
}

static const MiSolverClass ecosem = {
    .size = sizeof(MiComplete),
    .footprint = MI_COMPLETE_FOOTPRINT,
    .start = ecosem_start,
    .step = ecosem_step,
    .list_state = mi_complete_list_state,
};

const MiAlgorithm mi_ecosem = {
    .choice = {"ecosem", N_("ECOSEM")},
    .summary = N_("Blends in as much of the OSEM update as COSEM can take and still converge."),
    .noise = MI_NOISE_POISSON,
    .uses_subsets = TRUE,
    .default_iterations = 10,
    .klass = &ecosem,
};
