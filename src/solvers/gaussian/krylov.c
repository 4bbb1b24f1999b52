#include "solvers/gaussian/krylov.h"

#include <math.h>

const MiSetting mi_setting_tikhonov = {
    .key = "tikhonov",
    .label = N_("Tikhonov weight"),
    .help = N_("Penalises large values, which holds back noise. It is relative to the projector’s "
               "strongest response; try 0.001 to 0.01."),
    .kind = MI_SETTING_NUMBER,
    .low = 0,
    .high = 1000,
    .fallback = "0",
    .section = MI_SECTION_METHOD,
};

static double fine_weight(const MiProblem *problem, double power) {
  const double *coarse = problem->grids[0].voxel,
               *fine = problem->grids[problem->n_grids - 1].voxel;
  return pow(fine[0] / coarse[0] * fine[1] / coarse[1] * fine[2] / coarse[2], power);
}

// The kernel arguments that stand for V^power.
#define VOLUMES(problem, power) \
  MI_ULONG(mi_grid_count(&(problem)->grids[0])), MI_FLOAT(fine_weight(problem, power))

void mi_krylov_weigh(MiKrylov *krylov, MiBuffer *out, double power, const MiBuffer *x) {
  MiSolver *solver = &krylov->parent;
  MI_MAP_VOXELS(solver, "krylov.cl", "weigh", MI_BUFFER(out), MI_BUFFER(x),
                VOLUMES(solver->problem, power));
}

double mi_krylov_norm(MiKrylov *krylov, double power, const MiBuffer *x) {
  MiSolver *solver = &krylov->parent;
  return MI_SUM_VOXELS(solver, "krylov.cl", "weighed_squares", MI_BUFFER(x),
                       VOLUMES(solver->problem, power));
}

// ‖A 1‖² / ⟨1, V 1⟩, which for a projector is close to the greatest eigenvalue of V⁻¹AᵀA.
static double uniform_response(MiKrylov *self) {
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(self->op->compute, self->op->domain_length, 1);
  mi_operator_forward(self->op, self->residual, ones);
  return mi_vector_dot(self->residual, self->residual) / mi_krylov_norm(self, 1, ones);
}

void mi_krylov_start(MiKrylov *krylov) {
  MiSolver *solver = &krylov->parent;
  const MiBuffer *data = solver->problem->subsets[0].data;
  krylov->op = solver->problem->subsets[0].op;
  krylov->data_norm = mi_solver_data_norm(solver);
  krylov->residual =
      mi_solver_keep(solver, mi_vector_new(solver->compute, krylov->op->range_length));
  double tikhonov = mi_solver_number(solver, &mi_setting_tikhonov);
  krylov->damping = tikhonov > 0 ? tikhonov * uniform_response(krylov) : 0;
  if (solver->problem->initial) {
    mi_operator_forward(krylov->op, krylov->residual, solver->x);
    mi_vector_combine(krylov->residual, 1, data, -1, krylov->residual);
  } else {
    mi_vector_copy(krylov->residual, data);
  }
}
