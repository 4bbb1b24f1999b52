// Every model gives its weights in blocks of 2 × 2 voxels that lie in one plane of the main axis.
// A CPU lists a line's blocks once and uses them both ways. A GPU, which has no room for the list,
// applies each block at once.
#include "atomic.h"
#include "pet/path.h"

typedef struct {
  Whole offset;            // of the voxel with the lower u and v
  Real w00, w01, w10, w11; // by u, then v
} Blocks;

// `u` and `v` are whole numbers.
INLINE Whole block_offset(const Path *path, Real k, Real u, Real v) {
  return to_whole(k) * path->stride.x + to_whole(u) * path->stride.y + to_whole(v) * path->stride.z;
}

#ifdef SHAPE_CPU

typedef struct {
  global float4 *weights;
  global uint *offsets;
  int count;
  int stride_u, stride_v;
} Sink;

// Takes the first `count` lanes. The lists have room for the others.
INLINE void put_blocks(Sink *sink, const Path *path, Blocks b, int count) {
  float8 blocks[4] = {b.w00, b.w01, b.w10, b.w11};
  transpose_halves(blocks);
  global float4 *weights = sink->weights + sink->count;
#pragma unroll
  for (int i = 0; i < 4; i++) {
    weights[i] = blocks[i].lo;
    weights[i + 4] = blocks[i].hi;
  }
  STORE8(sink->offsets + sink->count, as_float8(b.offset));
  sink->count += count < LANES ? count : LANES;
  sink->stride_u = path->stride.y;
  sink->stride_v = path->stride.z;
}

INLINE float4 read_block(global const float *at, long stride_u, long stride_v) {
  if (stride_v == 1)
    return (float4)(LOAD2(at), LOAD2(at + stride_u));
  return (float4)(at[0], at[stride_v], at[stride_u], at[stride_u + stride_v]);
}

INLINE void write_block(global float *at, long stride_u, long stride_v, float4 block) {
  if (stride_v == 1) {
    STORE2(at, block.lo);
    STORE2(at + stride_u, block.hi);
  } else {
    at[0] = block.x;
    at[stride_v] = block.y;
    at[stride_u] = block.z;
    at[stride_u + stride_v] = block.w;
  }
}

INLINE float gather_strided(const Sink *sink, global const float *image, long stride_v) {
  global const float4 *weights = sink->weights;
  float4 even = 0, odd = 0;
  long i = 0;
  for (; i + 1 < sink->count; i += 2) {
    even += weights[i] * read_block(image + sink->offsets[i], sink->stride_u, stride_v);
    odd += weights[i + 1] * read_block(image + sink->offsets[i + 1], sink->stride_u, stride_v);
  }
  if (i < sink->count)
    even += weights[i] * read_block(image + sink->offsets[i], sink->stride_u, stride_v);
  return sum_lanes((float8)(even, odd));
}

INLINE void scatter_strided(const Sink *sink, global float *image, float value, long stride_v) {
  global const float4 *weights = sink->weights;
#pragma unroll 2
  for (long i = 0; i < sink->count; i++) {
    global float *at = image + sink->offsets[i];
    float4 block = read_block(at, sink->stride_u, stride_v) + weights[i] * value;
    write_block(at, sink->stride_u, stride_v, block);
  }
}

// The constant stride gives the usual case a loop of its own.
INLINE float gather(const Sink *sink, global const float *image) {
  return sink->stride_v == 1 ? gather_strided(sink, image, 1)
                             : gather_strided(sink, image, sink->stride_v);
}

INLINE void scatter(const Sink *sink, global float *image, float value) {
  if (sink->stride_v == 1)
    scatter_strided(sink, image, value, 1);
  else
    scatter_strided(sink, image, value, sink->stride_v);
}

#else

// With `sums` it spreads `value` over them. Without, it adds up `image` in `value`.
typedef struct {
  global const float *image;
  global float *sums;
  float value;
} Sink;

INLINE void put_voxel(Sink *sink, int offset, float weight) {
  if (weight == 0)
    return;
  if (sink->sums)
    atomic_add_float(sink->sums + offset, weight * sink->value);
  else
    sink->value += weight * sink->image[offset];
}

INLINE void put_blocks(Sink *sink, const Path *path, Blocks b, int count) {
  put_voxel(sink, b.offset, b.w00);
  put_voxel(sink, b.offset + path->stride.z, b.w01);
  put_voxel(sink, b.offset + path->stride.y, b.w10);
  put_voxel(sink, b.offset + path->stride.y + path->stride.z, b.w11);
}

#endif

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
