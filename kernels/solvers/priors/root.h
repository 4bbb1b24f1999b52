// Root priors (Alenius and Ruotsalainen) draw each voxel towards a filtered image r:
//
//   slope = (u − r) / (r + ε) for an activity, and u − r otherwise.
#include "solvers/priors/prior.h"

#define ROOT_EPSILON 0.01f

INLINE void give_root(const Voxel *v, lanes root) {
  lanes factor = v->stencil->relative ? 1 / (root + ROOT_EPSILON) : (lanes)1;
  give_slope(v, factor * (LOAD(v->u) - root), 2 * factor);
}

// The value at `offset`, or the voxel's own where that neighbour takes no part.
INLINE lanes value_at(const Voxel *v, global const real *image, long offset) {
  return LOAD(v->weights + offset) > 0 ? LOAD(image + offset) : LOAD(image);
}

INLINE void gather(const Voxel *v, lanes values[27]) {
#pragma unroll
  for (int k = 0; k < 27; k++)
    values[k] = value_at(v, v->u, neighbour(v, k));
}
