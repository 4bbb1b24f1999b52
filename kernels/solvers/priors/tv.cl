// Total variation:  ρ = √(|∇u|² + ε²) − ε.
#include "solvers/priors/gradient.h"

INLINE void visit(const Voxel *v) {
  if (v->stencil->pass == 1) {
    give_slope_of_flux(v);
    return;
  }
  Vector du = gradient(v, v->u);
  real epsilon = smoothing(v->stencil);
  give_energy(v, set_flux(v, du, inner(du, du), epsilon * epsilon));
}
