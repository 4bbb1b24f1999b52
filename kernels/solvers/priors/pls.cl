// Asymmetric parallel level sets (Ehrhardt and others). Steps along the anatomy's are free:
//
//   ρ = √(|∇u|² − ⟨∇u, ξ⟩² + ε²) − ε,   ξ = ∇a / √(|∇a|² + η²)
#include "solvers/priors/gradient.h"

INLINE void visit(const Voxel *v) {
  if (v->stencil->pass == 1) {
    give_slope_of_flux(v);
    return;
  }
  Vector du = gradient(v, v->u), da = gradient(v, v->anatomy), across;
  real epsilon = smoothing(v->stencil), eta = v->stencil->shape;
  lanes parallel = inner(du, da) / (inner(da, da) + eta * eta);
  FOR_AXES(a) across.along[a] = du.along[a] - parallel * da.along[a];
  give_energy(v, set_flux(v, across, max(inner(du, across), 0.f), epsilon * epsilon));
}
