// Where the blocks of a single line go. A CPU lists them once and uses them both ways. A GPU, which
// has no room for the list, applies each block at once.
#include "atomic.h"
#include "pet/blocks.h"

// The projection builds up in `sum`, where there is an image.
typedef struct {
  global const float *image;
  Real sum;
#ifdef SHAPE_CPU
  global float4 *weights;
  global uint *offsets;
  long count;
  long stride_u, stride_v;
#else
  global Sum *sums; // if set, `value` is spread over them instead
  float value;
#endif
} Sink;

#ifdef SHAPE_CPU

// In a paired image each voxel is followed by its sum. Where v is z, a row of a block and its sums
// then make one vector, and the cache already holds the sums when their turn comes.
INLINE bool in_vectors(const Sink *sink) {
#ifdef PAIRED
  return sink->stride_v == 2;
#else
  return false;
#endif
}

INLINE float4 read_block(const Sink *sink, global const float *at) {
  return (float4)(at[0], at[sink->stride_v], at[sink->stride_u],
                  at[sink->stride_u + sink->stride_v]);
}

INLINE float8 read_two_blocks(const Sink *sink, uint first, uint second) {
  global const float *low = sink->image, *high = low + sink->stride_u;
  float8 a = (float8)(LOAD4(low + first), LOAD4(low + second));
  float8 b = (float8)(LOAD4(high + first), LOAD4(high + second));
  return (float8)(a.s0, a.s2, b.s0, b.s2, a.s4, a.s6, b.s4, b.s6);
}

// Takes the first `count` lanes; the lists have room for the others. Reading the image here, and
// not in a loop of its own, lets the processor work out weights while it waits for memory.
INLINE void put_blocks(Sink *sink, const Path *path, Blocks b, int count) {
  Whole used = LANE_INDEX < (float)count;
  float8 blocks[4] = {b.w00, b.w01, b.w10, b.w11};
#pragma unroll
  for (int i = 0; i < 4; i++)
    blocks[i] = as_real(as_whole(blocks[i]) & used);
  transpose_fours(blocks);
  global float4 *weights = sink->weights + sink->count;
  // Volatile, since reading the lanes back costs less than extracting them.
  volatile global uint *offsets = sink->offsets + sink->count;
  STORE8(offsets, as_real(b.offset & used));
#pragma unroll
  for (int i = 0; i < 4; i++) {
    weights[i] = blocks[i].lo;
    weights[i + 4] = blocks[i].hi;
  }
  sink->count += count < LANES ? count : LANES;
  sink->stride_u = path->stride.y;
  sink->stride_v = path->stride.z;
  if (!sink->image || !in_vectors(sink))
    return;
  Real sum = 0;
#pragma unroll
  for (int i = 0; i < 4; i++)
    sum += blocks[i] * read_two_blocks(sink, offsets[i], offsets[i + 4]);
  sink->sum += sum;
}

INLINE float projection(const Sink *sink) {
  float4 sum = 0;
  for (long i = 0; i < sink->count && sink->image && !in_vectors(sink); i++)
    sum += sink->weights[i] * read_block(sink, sink->image + sink->offsets[i]);
  return sum_lanes(sink->sum + (float8)(sum, (float4)(0)));
}

INLINE void scatter(const Sink *sink, global float *sums, float value) {
  if (in_vectors(sink)) {
    global float *low = sums - 1, *high = low + sink->stride_u;
    float4 to_sums = (float4)(0, value, 0, value);
#pragma unroll 2
    for (long i = 0; i < sink->count; i++) {
      uint at = sink->offsets[i];
      float4 weights = sink->weights[i];
      STORE4(low + at, LOAD4(low + at) + weights.xxyy * to_sums);
      STORE4(high + at, LOAD4(high + at) + weights.zzww * to_sums);
    }
    return;
  }
  for (long i = 0; i < sink->count; i++) {
    global float *at = sums + sink->offsets[i];
    float4 block = read_block(sink, at) + sink->weights[i] * value;
    at[0] = block.x;
    at[sink->stride_v] = block.y;
    at[sink->stride_u] = block.z;
    at[sink->stride_u + sink->stride_v] = block.w;
  }
}

#else

INLINE void put_voxel(Sink *sink, int offset, float weight) {
  if (weight == 0)
    return;
  if (sink->sums)
    add_to_sum(sink->sums + offset, weight * sink->value);
  else
    sink->sum += weight * sink->image[offset];
}

INLINE void put_blocks(Sink *sink, const Path *path, Blocks b, int count) {
  put_voxel(sink, b.offset, b.w00);
  put_voxel(sink, b.offset + path->stride.z, b.w01);
  put_voxel(sink, b.offset + path->stride.y, b.w10);
  put_voxel(sink, b.offset + path->stride.y + path->stride.z, b.w11);
}

#endif
