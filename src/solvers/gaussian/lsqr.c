// LSQR (Paige and Saunders) on the stacked system  [A V^(−½); √δ I] z = [b; 0],  x = V^(−½) z.
// Stacking the damping, instead of rotating it in, lets it act on x from any first estimate.
#include "solvers/gaussian/krylov.h"

#include <math.h>

typedef struct {
  MiKrylov parent; // its residual holds the upper part of β u
  MiBuffer *lower; // the lower part of β u
  MiBuffer *v, *w;
  MiBuffer *scratch;                       // the next v
  double beta, phi_bar, cosine, sine, rho; // of the latest rotation
} Lsqr;

static double stacked_norm(const MiBuffer *upper, const MiBuffer *lower) {
  return sqrt(mi_vector_dot(upper, upper) + mi_vector_dot(lower, lower));
}

static double inverse(double value) {
  return value > 0 ? 1 / value : 0;
}

static void lsqr_start(MiSolver *solver) {
  Lsqr *self = (Lsqr *)solver;
  MiKrylov *krylov = &self->parent;
  mi_krylov_start(krylov);
  self->lower = mi_solver_new_image(solver);
  self->v = mi_solver_new_image(solver);
  self->w = mi_solver_new_image(solver);
  self->scratch = mi_solver_new_image(solver);
  mi_krylov_weigh(krylov, self->lower, 0.5, solver->x);
  mi_vector_scale(self->lower, -sqrt(krylov->damping), self->lower);
  self->beta = self->phi_bar = stacked_norm(krylov->residual, self->lower);
  self->cosine = -1;
}

static double lsqr_step(MiSolver *solver, guint part) {
  Lsqr *self = (Lsqr *)solver;
  MiKrylov *krylov = &self->parent;
  MiBuffer *upper = krylov->residual, *v = self->scratch;
  double root_damping = sqrt(krylov->damping), unit = inverse(self->beta);

  // α v ← Aᵀu − β v
  mi_operator_adjoint(krylov->op, v, upper);
  mi_krylov_weigh(krylov, v, -0.5, v);
  mi_vector_combine(v, unit, v, unit * root_damping, self->lower);
  mi_vector_combine(v, 1, v, -self->beta, self->v);
  double alpha = sqrt(mi_vector_dot(v, v));
  mi_vector_scale(v, inverse(alpha), v);

  // β u ← A v − α u
  g_autoptr(MiBuffer) v_as_x = mi_vector_new(solver->compute, krylov->op->domain_length);
  g_autoptr(MiBuffer) projected = mi_vector_new(solver->compute, krylov->op->range_length);
  mi_krylov_weigh(krylov, v_as_x, -0.5, v);
  mi_operator_forward(krylov->op, projected, v_as_x);
  if (!mi_compute_ok(solver->compute))
    return 0;
  mi_vector_combine(upper, 1, projected, -alpha * unit, upper);
  mi_vector_combine(self->lower, root_damping, v, -alpha * unit, self->lower);
  self->beta = stacked_norm(upper, self->lower);
  self->scratch = self->v;
  self->v = v;

  // A plane rotation extends the QR factors of the bidiagonal matrix. w is kept in terms of x.
  mi_vector_combine(self->w, 1, v_as_x, -self->sine * alpha * inverse(self->rho), self->w);
  double rho_bar = -self->cosine * alpha;
  self->rho = hypot(rho_bar, self->beta);
  if (self->rho > 0) {
    self->cosine = rho_bar / self->rho;
    self->sine = self->beta / self->rho;
    mi_vector_combine(solver->x, 1, solver->x, self->cosine * self->phi_bar / self->rho, self->w);
    self->phi_bar *= self->sine;
  }
  double penalty = krylov->damping * mi_krylov_norm(krylov, 1, solver->x);
  return fmax(self->phi_bar * self->phi_bar - penalty, 0) / krylov->data_norm;
}

static void lsqr_list_state(MiSolver *solver, MiSolverState *state) {
  Lsqr *self = (Lsqr *)solver;
  MiBuffer *vectors[] = {self->parent.residual, self->lower, self->v, self->w};
  double *numbers[] = {&self->beta, &self->phi_bar, &self->cosine, &self->sine, &self->rho};
  for (gsize i = 0; i < G_N_ELEMENTS(vectors); i++)
    g_ptr_array_add(state->vectors, vectors[i]);
  for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
    g_ptr_array_add(state->numbers, numbers[i]);
}

static const MiSolverClass lsqr = {
    .size = sizeof(Lsqr),
    .settings = MI_SETTINGS(&mi_setting_tikhonov),
    .footprint = {.images = 6, .data = 2},
    .start = lsqr_start,
    .step = lsqr_step,
    .list_state = lsqr_list_state,
};

const MiAlgorithm mi_lsqr = {
    .choice = {"lsqr", N_("LSQR")},
    .summary =
        N_("The same images as CGLS, by a route that suffers less from rounding in long runs."),
    .noise = MI_NOISE_GAUSSIAN,
    .steps_span_volume = TRUE,
    .default_iterations = 20,
    .klass = &lsqr,
};
