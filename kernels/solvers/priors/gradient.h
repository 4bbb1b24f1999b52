// Forward differences per finest voxel, each scaled by its tie, and their adjoint under κ.
#include "solvers/priors/prior.h"

typedef struct {
  lanes along[3];
} Vector;

#define FOR_AXES(axis) _Pragma("unroll") for (int axis = 0; axis < 3; axis++)

// The factor on the difference to the next voxel (`side` 1) or to the one before (−1).
INLINE lanes link(const Voxel *v, int axis, int side) {
  return v->stencil->scale[axis] * tie(v, side * v->stencil->stride[axis]);
}

INLINE Vector gradient(const Voxel *v, global const real *image) {
  Vector result;
  FOR_AXES(a) result.along[a] = link(v, a, 1) * (LOAD(image + v->stencil->stride[a]) - LOAD(image));
  return result;
}

// One axis's term of ∇ᵀ, which is minus the divergence.
INLINE lanes inflow(const Voxel *v, int axis, global const real *flux) {
  return link(v, axis, -1) * LOAD(flux - v->stencil->stride[axis]) - link(v, axis, 1) * LOAD(flux);
}

// ∇ᵀ of the vectors in fields 0 to 2.
INLINE lanes gradient_adjoint(const Voxel *v) {
  return inflow(v, 0, field(v, 0)) + inflow(v, 1, field(v, 1)) + inflow(v, 2, field(v, 2));
}

// A bound on the squared norm of ∇.
INLINE real gradient_bound(const Stencil *stencil) {
  real squares = 0;
  FOR_AXES(a) squares += stencil->scale[a] * stencil->scale[a];
  return max(4 * squares, 1.f);
}

INLINE lanes inner(Vector a, Vector b) {
  return a.along[0] * b.along[0] + a.along[1] * b.along[1] + a.along[2] * b.along[2];
}

// The ε that rounds off the corner of |∇u|.
INLINE real smoothing(const Stencil *stencil) {
  return stencil->edge / 2;
}

// For a density √(squared + floor²) with squared = ⟨∇u, flux⟩: leaves flux / density in fields 0 to
// 2 and 1 / density in field 3, and returns the density above its least value.
INLINE lanes set_flux(const Voxel *v, Vector flux, lanes squared, lanes floor_squared) {
  lanes density = sqrt(squared + floor_squared), inverse = 1 / density;
  FOR_AXES(a) set_field(v, a, flux.along[a] * inverse);
  set_field(v, 3, inverse);
  return density - sqrt(floor_squared);
}

// The pass after set_flux().
INLINE void give_slope_of_flux(const Voxel *v) {
  global const real *inverse = field(v, 3);
  lanes stiffness = 0;
  FOR_AXES(a) {
    lanes before = link(v, a, -1) * LOAD(inverse - v->stencil->stride[a]);
    stiffness += v->stencil->scale[a] * (before + link(v, a, 1) * LOAD(inverse));
  }
  give_slope(v, gradient_adjoint(v), 2 * stiffness);
}
