// Second-order total generalised variation (Bredies, Kunisch and Pock), which lets ramps be:
//
//   ρ = |∇u − w| + α |E w|,   E w = ½ (∇w + ∇wᵀ),
//
// with both norms rounded off by ε as in tv.cl. The slopes w are unknowns of the prior: they are
// kept between evaluations, each of which takes two gradient steps on them.
#include "solvers/priors/gradient.h"

// After the four fields of set_flux(): w, and α E w / |E w|, which is symmetric.
#define SLOPES(a) (4 + (a))
#define STRAIN(a, b) (7 + ((a) == (b) ? (a) : 2 + (a) + (b)))

INLINE lanes first_order(const Voxel *v, real epsilon) {
  Vector rest = gradient(v, v->u);
  FOR_AXES(a) rest.along[a] -= tie(v, v->stencil->stride[a]) * LOAD(field(v, SLOPES(a)));
  return set_flux(v, rest, inner(rest, rest), epsilon * epsilon);
}

INLINE lanes second_order(const Voxel *v, real epsilon, real alpha) {
  Vector dw[3], strain[3];
  FOR_AXES(a) dw[a] = gradient(v, field(v, SLOPES(a)));
  lanes squared = epsilon * epsilon;
  FOR_AXES(a) {
    FOR_AXES(b) strain[a].along[b] = (dw[a].along[b] + dw[b].along[a]) / 2;
    squared += inner(strain[a], strain[a]);
  }
  lanes norm = sqrt(squared), factor = alpha / norm;
  FOR_AXES(a) FOR_AXES(b) if (b <= a) set_field(v, STRAIN(a, b), factor * strain[a].along[b]);
  return alpha * (norm - epsilon);
}

INLINE void improve_slopes(const Voxel *v, real epsilon, real alpha) {
  real step = 1.9f * epsilon / (1 + alpha * gradient_bound(v->stencil));
  FOR_AXES(a) {
    lanes uphill = -tie(v, v->stencil->stride[a]) * LOAD(field(v, a));
    FOR_AXES(b) uphill += inflow(v, b, field(v, STRAIN(a, b)));
    set_field(v, SLOPES(a), LOAD(field(v, SLOPES(a))) - step * uphill);
  }
}

INLINE void visit(const Voxel *v) {
  real epsilon = smoothing(v->stencil), alpha = v->stencil->shape;
  if (v->stencil->pass % 2 == 0)
    give_energy(v, first_order(v, epsilon) + second_order(v, epsilon, alpha));
  else
    improve_slopes(v, epsilon, alpha);
  if (v->stencil->pass == 3)
    give_slope_of_flux(v);
}
