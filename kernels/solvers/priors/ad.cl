// Anisotropic diffusion: r is the image after three steps of Perona and Malik, in which a
// difference d between faces flows at d / (1 + (d / K)²), for K = 2 edge.
#include "solvers/priors/root.h"

#define TIME_STEP (1.f / 7)

INLINE lanes flow(const Voxel *v, global const float *image, int axis, int side) {
  float scale = v->stencil->scale[axis];
  lanes d = scale * (value_at(v, image, side * v->stencil->stride[axis]) - LOAD(image));
  lanes steepness = d * (0.5f / v->stencil->edge);
  return scale * d / (1 + steepness * steepness);
}

INLINE void visit(const Voxel *v) {
  int pass = v->stencil->pass;
  global const float *image = pass == 0 ? v->u : field(v, pass - 1);
  lanes diffused = LOAD(image);
#pragma unroll
  for (int axis = 0; axis < 3; axis++)
    diffused += TIME_STEP * (flow(v, image, axis, -1) + flow(v, image, axis, 1));
  if (pass < 2)
    set_field(v, pass, diffused);
  else
    give_root(v, diffused);
}
