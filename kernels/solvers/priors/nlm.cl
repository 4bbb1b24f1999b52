// Non-local means. Each voxel is drawn to those of the 5 × 5 × 3 around it that lie in a similar
// patch, of the anatomy where there is one, and otherwise of the image:
//
//   slope = Σₖ Wₖ (uⱼ − uₖ) / Σₖ Wₖ,   Wₖ = tieₖ exp(−|patchⱼ − patchₖ|² / h²)
//
// A patch is a voxel, which weighs ¼, and its six faces, which weigh ⅛ each.
#include "solvers/priors/prior.h"

INLINE lanes squared_step(global const float *guide, long offset) {
  lanes step = LOAD(guide) - LOAD(guide + offset);
  return step * step;
}

INLINE lanes patch_distance(const Voxel *v, global const float *guide, long offset) {
  lanes sum = 2 * squared_step(guide, offset);
#pragma unroll
  for (int axis = 0; axis < 3; axis++)
    sum += squared_step(guide - v->stencil->stride[axis], offset) +
           squared_step(guide + v->stencil->stride[axis], offset);
  return sum / 8;
}

// exp(−t) as (1 − t / 16)¹⁶, which is within 0.02 of it and several times cheaper.
INLINE lanes fade(lanes t) {
  lanes value = 1 - t / 16;
  value = value > 0.1f ? value : 0;
#pragma unroll
  for (int i = 0; i < 4; i++)
    value *= value;
  return value;
}

INLINE void visit(const Voxel *v) {
  const Stencil *stencil = v->stencil;
  global const float *guide = v->anatomy ? v->anatomy : v->u;
  float h = v->anatomy ? stencil->shape : 2 * stencil->edge, sharpness = 1 / (h * h);
  int3 reach = (int3)(2, 2, 1) & (vload3(0, stencil->size) > 1);
  lanes centre = LOAD(v->u), pull = 0, total = 0;
  for (int dz = -reach.z; dz <= reach.z; dz++)
    for (int dy = -reach.y; dy <= reach.y; dy++)
      for (int dx = -reach.x; dx <= reach.x; dx++) {
        long offset = offset_of(v, dx, dy, dz);
        lanes weight = tie(v, offset) * fade(sharpness * patch_distance(v, guide, offset));
        pull += weight * (centre - LOAD(v->u + offset));
        total += weight;
      }
  give_slope(v, pull / total, 2);
}
