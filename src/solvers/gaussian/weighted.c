#include "solvers/gaussian/weighted.h"

#include <math.h>

// Row and column sums below these shares of the greatest are mostly rounding error.
#define LEAST_ROW 1e-4f
#define LEAST_COLUMN 1e-7f

const MiSetting mi_setting_non_negative = {
    .key = "non-negative",
    .label = N_("Non-negative"),
    .help = N_("Allows no negative attenuation, which removes many streaks when views are few."),
    .kind = MI_SETTING_SWITCH,
    .fallback = "true",
    .section = MI_SECTION_METHOD,
};

static void drop_small(MiBuffer *sums, float share) {
  float least = 0, greatest = 0;
  mi_vector_range(sums, &least, &greatest);
  mi_vector_gate(sums, sums, sums, share * greatest);
}

static void add_subset(MiWeighted *self, guint subset) {
  MiSolver *solver = &self->parent;
  MiOperator *op = solver->problem->subsets[subset].op;
  MiBuffer *weights = mi_solver_keep(solver, mi_vector_new(solver->compute, op->range_length));
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(solver->compute, op->range_length, 1);
  mi_vector_fill(self->back, 1);
  mi_operator_forward(op, weights, self->back);
  drop_small(weights, LEAST_ROW);
  mi_vector_divide(weights, ones, weights);
  self->ray_weights[subset] = weights;

  mi_operator_adjoint(op, self->back, ones);
  MI_MAP_VOXELS(solver, "subsets.cl", "add_subset", MI_BUFFER(self->columns), MI_BUFFER(self->peak),
                MI_BUFFER(self->back));
}

// Of the first SIRT image, AᵀW b / c, which does not depend on the algorithm or on the subsets.
static double measure_typical_value(MiWeighted *self) {
  MiSolver *solver = &self->parent;
  g_autoptr(MiBuffer) pilot = mi_vector_new_filled(solver->compute, mi_vector_length(solver->x), 0);
  for (guint m = 0; m < solver->problem->n_subsets; m++) {
    const MiSubset *subset = &solver->problem->subsets[m];
    g_autoptr(MiBuffer) weighted = mi_vector_new(solver->compute, subset->op->range_length);
    mi_vector_multiply(weighted, subset->data, self->ray_weights[m]);
    mi_operator_adjoint(subset->op, self->back, weighted);
    mi_vector_combine(pilot, 1, pilot, 1, self->back);
  }
  mi_vector_divide(pilot, pilot, self->columns);
  return mi_typical_value(pilot, self->columns);
}

void mi_weighted_start(MiSolver *solver) {
  MiWeighted *weighted = (MiWeighted *)solver;
  const MiProblem *problem = solver->problem;
  weighted->data_norm = mi_solver_data_norm(solver);
  weighted->lowest = mi_settings_switch(solver->settings, &mi_setting_non_negative) ? 0 : -INFINITY;
  weighted->ray_weights = mi_solver_new_array(solver, problem->n_subsets, sizeof(MiBuffer *));
  weighted->columns = mi_solver_new_image(solver);
  weighted->peak = mi_solver_new_image(solver);
  weighted->back = mi_solver_new_image(solver);
  for (guint m = 0; m < problem->n_subsets; m++)
    add_subset(weighted, m);
  drop_small(weighted->columns, LEAST_COLUMN);
  if (solver->prior)
    solver->penalty = mi_penalty_new(problem, solver->prior, solver->tuning, weighted->columns,
                                     measure_typical_value(weighted));
}

double mi_weighted_residual(MiWeighted *weighted, guint subset, MiBuffer *residual,
                            const MiBuffer *image) {
  const MiSubset *part = &weighted->parent.problem->subsets[subset];
  mi_operator_forward(part->op, residual, image);
  mi_vector_combine(residual, 1, part->data, -1, residual);
  double squares = mi_vector_dot(residual, residual);
  mi_vector_multiply(residual, residual, weighted->ray_weights[subset]);
  return squares / weighted->data_norm;
}
