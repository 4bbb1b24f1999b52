// Eight evenly spaced look-ups in a table lie close together. Loading their neighbourhood and
// shuffling it is several times as fast as gathering them. For the CPU shape only.
#include "ct/lanes.h"

// The greatest spacing, in entries, at which one and two vectors hold all eight look-ups.
#define ONE_WINDOW_STEP 0.995f
#define TWO_WINDOW_STEP 1.99f

// Bit i is set where lane i of a comparison is true.
INLINE uint lane_bits(int8 condition) {
#ifdef __AVX2__
  return __builtin_ia32_movmskps256(as_float8(condition));
#else
  int8 bits = condition & (int8)(1, 2, 4, 8, 16, 32, 64, 128);
  int4 four = bits.lo | bits.hi;
  return four.x | four.y | four.z | four.w;
#endif
}

// window[i mod 8]
INLINE float8 pick(float8 window, int8 i) {
#ifdef __AVX2__
  return __builtin_ia32_permvarsf256(window, i);
#else
  return shuffle(window, as_uint8(i));
#endif
}

// Entry i of `first` followed by `second`, which counts only when there are two windows.
INLINE float8 pick_from(float8 first, float8 second, int8 i, int windows) {
  return windows == 1 ? pick(first, i) : i > 7 ? pick(second, i) : pick(first, i);
}
