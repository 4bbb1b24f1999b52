// Exact total variation, ρ = |∇u|, for a primal-dual algorithm. Each evaluation takes one step
// q ← q + σ ∇u of the dual variable, kept within |q| ≤ 1, and the slope is ∇ᵀq.
#include "solvers/priors/gradient.h"

INLINE void visit(const Voxel *v) {
  if (v->stencil->pass == 1) {
    give_slope(v, gradient_adjoint(v), 0);
    return;
  }
  Vector du = gradient(v, v->u), q;
  real sigma = v->stencil->shape / gradient_bound(v->stencil);
  FOR_AXES(a) q.along[a] = LOAD(field(v, a)) + sigma * du.along[a];
  lanes shrink = 1 / sqrt(max(inner(q, q), 1.f));
  FOR_AXES(a) set_field(v, a, shrink * q.along[a]);
}
