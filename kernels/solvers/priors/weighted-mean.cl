// r is a mean of the neighbourhood, in which the voxel weighs ¼ and the others share the rest by
// their nearness.
#include "solvers/priors/root.h"

// The choices of --mean.
enum {
  ARITHMETIC,
  HARMONIC,
  GEOMETRIC
};

INLINE lanes transform(int kind, lanes u) {
  if (kind == ARITHMETIC)
    return u;
  lanes positive = max(u, 0.f) + ROOT_EPSILON;
  return kind == HARMONIC ? 1 / positive : log(positive);
}

INLINE lanes transform_back(int kind, lanes mean) {
  if (kind == ARITHMETIC)
    return mean;
  return (kind == HARMONIC ? 1 / mean : exp(mean)) - ROOT_EPSILON;
}

INLINE void visit(const Voxel *v) {
  int kind = v->stencil->shape;
  if (v->stencil->pass == 0) {
    set_field(v, 0, transform(kind, LOAD(v->u)));
    return;
  }
  lanes centre = LOAD(field(v, 0)), excess = 0;
#pragma unroll
  for (int k = 0; k < 27; k++)
    excess += v->stencil->nearness[k] * (value_at(v, field(v, 0), neighbour(v, k)) - centre);
  give_root(v, transform_back(kind, centre + 0.75f * excess));
}
