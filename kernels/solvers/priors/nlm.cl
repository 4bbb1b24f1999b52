// Non-local means. Each voxel is drawn to those of the 5 × 5 × 3 around it that lie in a similar
// patch, of the anatomy where there is one, and otherwise of the image:
//
//   slope = Σₖ Wₖ (uⱼ − uₖ) / Σₖ Wₖ,   Wₖ = tieₖ fade(|patchⱼ − patchₖ|² / h²),   k ≠ j
//
// A patch is a voxel, which weighs ¼, and its six faces, which weigh ⅛ each.
#include "solvers/priors/prior.h"

INLINE lanes squared_step(global const real *guide, long offset) {
  lanes step = LOAD(guide) - LOAD(guide + offset);
  return step * step;
}

INLINE lanes patch_distance(const Voxel *v, global const real *guide, long offset) {
  lanes sum = 2 * squared_step(guide, offset);
#pragma unroll
  for (int axis = 0; axis < 3; axis++)
    sum += squared_step(guide - v->stencil->stride[axis], offset) +
           squared_step(guide + v->stencil->stride[axis], offset);
  return sum / 8;
}

// (1 + t / 4)⁻⁴. It starts as exp(−t) does, but its long tail leaves even a spike of noise with
// neighbours that are most like it.
INLINE lanes fade(lanes t) {
  lanes root = 4 / (4 + min(t, 1e6f)), square = root * root;
  return square * square;
}

INLINE void visit(const Voxel *v) {
  const Stencil *stencil = v->stencil;
  global const real *guide = v->anatomy ? v->anatomy : v->u;
  real h = v->anatomy ? stencil->shape : 2 * stencil->edge, sharpness = 1 / (h * h);
  lanes centre = LOAD(v->u), pull = 0, total = 0;
  for (int row = 0; row < 15; row++) {
#pragma unroll
    for (int dx = -2; dx <= 2; dx++) {
      long offset = offset_of(v, dx, row % 5 - 2, row / 5 - 1);
      if (offset == 0)
        continue;
      lanes weight = tie(v, offset) * fade(sharpness * patch_distance(v, guide, offset));
      pull += weight * (centre - LOAD(v->u + offset));
      total += weight;
    }
  }
  give_slope(v, total > 0 ? pull / total : 0, 2);
}
