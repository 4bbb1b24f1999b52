// Anisotropic diffusion: r is the image after three steps of Perona and Malik, in which a
// difference d between faces flows at d / (1 + (d / K)²), for K = 4 edge. In an activity, K grows
// with values above the typical one, or the noise in hot regions would pass for edges.
#include "solvers/priors/root.h"

#define TIME_STEP (1.f / 7)

INLINE lanes flow(const Voxel *v, global const real *image, int axis, int side) {
  real scale = v->stencil->scale[axis];
  lanes own = LOAD(image), other = value_at(v, image, side * v->stencil->stride[axis]);
  lanes level = v->stencil->relative ? max(max(own, other), 1.f) : (lanes)1;
  lanes d = scale * (other - own), steepness = d / (4 * v->stencil->edge * level);
  return scale * d / (1 + steepness * steepness);
}

INLINE void visit(const Voxel *v) {
  int pass = v->stencil->pass;
  global const real *image = pass == 0 ? v->u : field(v, pass - 1);
  lanes diffused = LOAD(image);
#pragma unroll
  for (int axis = 0; axis < 3; axis++)
    diffused += TIME_STEP * (flow(v, image, axis, -1) + flow(v, image, axis, 1));
  if (pass < 2)
    set_field(v, pass, diffused);
  else
    give_root(v, diffused);
}
