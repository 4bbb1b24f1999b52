// Eight evenly spaced look-ups in a table lie close together. Loading their neighbourhood and
// shuffling it is several times as fast as gathering them. For the CPU shape only.
#include "ct/lanes.h"

// The greatest spacing, in entries, at which one and two vectors hold all eight look-ups.
#define ONE_WINDOW_STEP 0.995f
#define TWO_WINDOW_STEP 1.99f

#ifdef HAVE_AVX2
typedef float8 __attribute__((aligned(4))) UnalignedFloat8;
#define load_window(source) (*(global const UnalignedFloat8 *)(source))
#define store_window(value, target) (*(global UnalignedFloat8 *)(target) = (value))
#define pick __builtin_ia32_permvarsf256
#define shift_in(before, values) \
  __builtin_shufflevector(before, values, 7, 8, 9, 10, 11, 12, 13, 14)
#else
#define load_window load_lanes
#define store_window store_lanes
// window[i mod 8]
#define pick(window, i) shuffle(window, as_uint8(i))

// `values` moved up a lane, after the last lane of `before`.
INLINE float8 shift_in(float8 before, float8 values) {
  return (float8)(before.s7, values.s012, values.s3456);
}

// Bit i is set where lane i of a comparison is true.
INLINE uint lane_bits(int8 condition) {
  int8 bits = condition & (int8)(1, 2, 4, 8, 16, 32, 64, 128);
  int4 four = bits.lo | bits.hi;
  return four.x | four.y | four.z | four.w;
}
#endif

// Entry i of `first` followed by `second`, which counts only when there are two windows.
INLINE float8 pick_from(float8 first, float8 second, int8 i, int windows) {
  return windows == 1 ? pick(first, i) : i > 7 ? pick(second, i) : pick(first, i);
}
