// Conjugate gradients on the normal equations (Hestenes and Stiefel).
#include "solvers/gaussian/krylov.h"

typedef struct {
  MiKrylov parent;
  MiBuffer *descent;   // z = V⁻¹Aᵀ(b − A x) − δ x
  MiBuffer *direction; // p
  MiBuffer *scratch;
  double gamma; // ⟨z, V z⟩, or 0 before the first step
} Cgls;

static void cgls_start(MiSolver *solver) {
  Cgls *self = (Cgls *)solver;
  mi_krylov_start(&self->parent);
  self->descent = mi_solver_new_image(solver);
  self->direction = mi_solver_new_image(solver);
  self->scratch = mi_solver_new_image(solver);
}

static double cgls_step(MiSolver *solver, guint part) {
  Cgls *self = (Cgls *)solver;
  MiKrylov *krylov = &self->parent;
  MiBuffer *x = solver->x, *r = krylov->residual, *z = self->descent, *p = self->scratch;

  mi_operator_adjoint(krylov->op, z, r);
  mi_krylov_weigh(krylov, z, -1, z);
  mi_vector_combine(z, 1, z, -krylov->damping, x);
  double gamma = mi_krylov_norm(krylov, 1, z);
  mi_vector_combine(p, 1, z, self->gamma > 0 ? gamma / self->gamma : 0, self->direction);

  g_autoptr(MiBuffer) q = mi_vector_new(solver->compute, krylov->op->range_length);
  mi_operator_forward(krylov->op, q, p);
  if (!mi_compute_ok(solver->compute))
    return 0;

  // ⟨p, V z⟩ equals γ but for rounding, and keeps the steps downhill long after convergence.
  mi_krylov_weigh(krylov, z, 1, z);
  double curvature = mi_vector_dot(q, q) + krylov->damping * mi_krylov_norm(krylov, 1, p);
  double alpha = curvature > 0 ? mi_vector_dot(p, z) / curvature : 0;
  mi_vector_combine(x, 1, x, alpha, p);
  mi_vector_combine(r, 1, r, -alpha, q);
  self->scratch = self->direction;
  self->direction = p;
  self->gamma = gamma;
  return mi_vector_dot(r, r) / krylov->data_norm;
}

static void cgls_list_state(MiSolver *solver, MiSolverState *state) {
  Cgls *self = (Cgls *)solver;
  g_ptr_array_add(state->vectors, self->parent.residual);
  g_ptr_array_add(state->vectors, self->direction);
  g_ptr_array_add(state->numbers, &self->gamma);
}

static const MiSolverClass cgls = {
    .size = sizeof(Cgls),
    .settings = MI_SETTINGS(&mi_setting_tikhonov),
    .footprint = {.images = 4, .data = 2},
    .start = cgls_start,
    .step = cgls_step,
    .list_state = cgls_list_state,
};

const MiAlgorithm mi_cgls = {
    .choice = {"cgls", N_("CGLS")},
    .summary = N_("Conjugate gradients: the quickest way to the image whose projections fit the "
                  "data best. Stopping early holds back noise."),
    .noise = MI_NOISE_GAUSSIAN,
    .steps_span_volume = TRUE,
    .default_iterations = 20,
    .klass = &cgls,
};
