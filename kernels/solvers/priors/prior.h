// The frame of every prior (src/solvers/penalty.h). A prior defines visit(), which is called for
// all voxels in each pass. It sees u, the image over its typical value, and in its last pass gives
//
//   slope = (∂/∂uⱼ Σ κ ρ) / κⱼ
//
// and a bound on that slope's derivative. Two voxels are tied by the lesser of their weights κ.
#include "solvers/stencil.h"

#define INLINE static inline __attribute__((always_inline))

// The pointers stand at the voxels in hand, so that offsets from them lead to neighbours.
typedef struct {
  const Stencil *stencil;
  global const real *u, *weights, *anatomy;
  global real *fields;
  global real *slope, *curvature, *energy;
  int count;
  lanes weight, inverse_weight; // κ, and 1 / κ or 0
} Voxel;

INLINE long offset_of(const Voxel *v, int dx, int dy, int dz) {
  return dx * v->stencil->stride[0] + dy * v->stencil->stride[1] + dz * v->stencil->stride[2];
}

// Of neighbour k of 3 × 3 × 3. 13 is the centre, and 26 − k lies opposite k.
INLINE long neighbour(const Voxel *v, int k) {
  return offset_of(v, k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1);
}

// min(κⱼ, κₖ) / κⱼ, which is 0 towards a voxel that takes no part.
INLINE lanes tie(const Voxel *v, long offset) {
  return min(v->weight, LOAD(v->weights + offset)) * v->inverse_weight;
}

INLINE global real *field(const Voxel *v, int index) {
  return v->fields + index * v->stencil->field_length;
}

INLINE void set_field(const Voxel *v, int index, lanes value) {
  store(field(v, index), value, v->count);
}

// ρⱼ
INLINE void give_energy(const Voxel *v, lanes density) {
  store(v->energy, v->weight * density, v->count);
}

INLINE void give_slope(const Voxel *v, lanes slope, lanes curvature) {
  store(v->slope, v->inverse_weight > 0 ? v->stencil->slope_gain * slope : 0, v->count);
  store(v->curvature, v->inverse_weight > 0 ? v->stencil->curvature_gain * curvature : 0, v->count);
}

INLINE void visit(const Voxel *v);

kernel void prior(Stencil stencil, ulong first_row, global const real *u,
                  global const real *weights, global const real *anatomy, global real *fields,
                  global real *slope, global real *curvature, global real *energy) {
  FOR_VOXELS(at, LANES) {
    lanes weight = LOAD(weights + at.padded);
    Voxel voxel = {
        .stencil = &stencil,
        .u = u + at.padded,
        .weights = weights + at.padded,
        .anatomy = anatomy ? anatomy + at.padded : 0,
        .fields = fields + at.padded,
        .slope = slope + at.unknown,
        .curvature = curvature + at.unknown,
        .energy = energy ? energy + at.unknown : 0,
        .count = at.count,
        .weight = weight,
        .inverse_weight = weight > FLT_MIN ? 1 / weight : 0,
    };
    visit(&voxel);
  }
}
