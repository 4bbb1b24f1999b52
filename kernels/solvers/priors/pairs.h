// Priors on pairs of neighbours:  ρⱼ = ½ Σₖ nearnessₖ tieₖ φ(uⱼ, uₖ).  They define potential().
#include "solvers/priors/prior.h"

// φ(a, b), and its derivative by a over a − b.
typedef struct {
  lanes value, stiffness;
} Potential;

INLINE Potential potential(const Stencil *stencil, lanes a, lanes b);

INLINE void visit(const Voxel *v) {
  lanes centre = LOAD(v->u), energy = 0, slope = 0, stiffness = 0;
#pragma unroll
  for (int k = 0; k < 27; k++) {
    if (v->stencil->nearness[k] == 0)
      continue;
    lanes other = LOAD(v->u + neighbour(v, k));
    lanes weight = v->stencil->nearness[k] * tie(v, neighbour(v, k));
    Potential pair = potential(v->stencil, centre, other);
    energy += weight * pair.value;
    slope += weight * pair.stiffness * (centre - other);
    stiffness += weight * pair.stiffness;
  }
  give_energy(v, energy / 2);
  give_slope(v, slope, 2 * stiffness);
}
