// Joint total variation with an anatomy a, whose edges of size η count as much as ε:
//
//   ρ = √(|∇u|² + f²) − f,   f² = ε² (1 + |∇a|² / η²)
#include "solvers/priors/gradient.h"

INLINE void visit(const Voxel *v) {
  if (v->stencil->pass == 1) {
    give_slope_of_flux(v);
    return;
  }
  Vector du = gradient(v, v->u), da = gradient(v, v->anatomy);
  real epsilon = smoothing(v->stencil), eta = v->stencil->shape;
  lanes floor_squared = epsilon * epsilon * (1 + inner(da, da) / (eta * eta));
  give_energy(v, set_flux(v, du, inner(du, du), floor_squared));
}
