// Every model gives its weights in blocks of 2 × 2 voxels that lie in one plane of the main axis.
#include "pet/path.h"

typedef struct {
  Whole offset;            // of the voxel with the lower u and v
  Real w00, w01, w10, w11; // by u, then v
} Blocks;

// `u` and `v` are whole numbers.
INLINE Whole block_offset(const Path *path, Real k, Real u, Real v) {
  return to_whole(k) * path->stride.x + to_whole(u) * path->stride.y + to_whole(v) * path->stride.z;
}

// Where a path meets the planes `k`: the block about it, and the place within that, from 0 to 1.
typedef struct {
  Whole offset;
  Real u, v;
} Crossing;

INLINE Crossing cross_planes(const Path *path, Real k) {
  Real u = within(path->u + (k - path->k) * path->slope_u, 0.0f, (float)(path->size.y + 1));
  Real v = within(path->v + (k - path->k) * path->slope_v, 0.0f, (float)(path->size.z + 1));
  Real low_u = to_real(to_whole(least(u, (float)path->size.y)));
  Real low_v = to_real(to_whole(least(v, (float)path->size.z)));
  return (Crossing){block_offset(path, k, low_u, low_v), u - low_u, v - low_v};
}
