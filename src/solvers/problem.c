#include "solvers/problem.h"

MiProblem *mi_problem_new(MiCompute *compute, MiNoise noise, const MiGrid *grid, guint n_subsets) {
  MiProblem *problem = g_new(MiProblem, 1);
  *problem = (MiProblem){
      .compute = mi_compute_ref(compute),
      .noise = noise,
      .grids = {*grid},
      .n_grids = 1,
      .subsets = g_new0(MiSubset, n_subsets),
      .n_subsets = n_subsets,
  };
  return problem;
}

void mi_problem_free(MiProblem *problem) {
  if (!problem)
    return;
  for (guint m = 0; m < problem->n_subsets; m++) {
    mi_operator_unref(problem->subsets[m].op);
    mi_buffer_unref(problem->subsets[m].data);
    mi_buffer_unref(problem->subsets[m].background);
    mi_buffer_unref(problem->subsets[m].sensitivity);
  }
  g_free(problem->subsets);
  g_clear_pointer(&problem->inverse, mi_inverse_free);
  mi_buffer_unref(problem->initial);
  mi_buffer_unref(problem->anatomy);
  mi_compute_unref(problem->compute);
  g_free(problem);
}

gsize mi_problem_unknowns(const MiProblem *problem) {
  gsize count = 0;
  for (guint g = 0; g < problem->n_grids; g++)
    count += mi_grid_count(&problem->grids[g]);
  return count;
}
