// Evenly spaced look-ups in a table lie close together. Loading their neighbourhood and shuffling
// it is several times as fast as gathering them. For the CPU shape only.
#include "ct/lanes.h"

// The greatest spacing, in entries, at which one and two vectors hold the look-ups of all lanes.
#define ONE_WINDOW_STEP 0.995f
#define TWO_WINDOW_STEP 1.99f

#ifdef HAVE_AVX
typedef floatv __attribute__((aligned(4))) UnalignedFloats;
#define load_window(source) (*(global const UnalignedFloats *)(source))
#define store_window(value, target) (*(global UnalignedFloats *)(target) = (value))
#else
#define load_window load_lanes
#define store_window store_lanes

// Bit i is set where lane i of a comparison is true.
INLINE uint lane_bits(intv condition) {
  int bits[LANES], all = 0;
  store_lanes(condition & ((intv)1 << (intv)LANE_NUMBERS), bits);
  for (int lane = 0; lane < LANES; lane++)
    all |= bits[lane];
  return all;
}
#endif

// `values` moved up a lane, after the last lane of `before`.
INLINE floatv shift_in(floatv before, floatv values) {
#if defined(HAVE_AVX) && LANES == 16
  return __builtin_shufflevector(before, values, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27,
                                 28, 29, 30);
#elif defined(HAVE_AVX)
  return __builtin_shufflevector(before, values, 7, 8, 9, 10, 11, 12, 13, 14);
#elif LANES == 16
  return (float16)(before.sf, values.s012, values.s3456, values.s789abcde);
#else
  return (float8)(before.s7, values.s012, values.s3456);
#endif
}

// Entry i of `first` followed by `second`, which counts only when there are two windows.
INLINE floatv pick_from(floatv first, floatv second, intv i, int windows) {
#if defined(HAVE_AVX) && LANES == 16
  return windows == 1 ? __builtin_ia32_permvarsf512(first, i)
                      : __builtin_ia32_vpermi2varps512(first, i, second);
#elif defined(HAVE_AVX)
  floatv picked = __builtin_ia32_permvarsf256(first, i);
  return windows == 1 ? picked : i < LANES ? picked : __builtin_ia32_permvarsf256(second, i);
#else
  return windows == 1 ? shuffle(first, WIDE(as_uint)(i))
                      : shuffle2(first, second, WIDE(as_uint)(i));
#endif
}
