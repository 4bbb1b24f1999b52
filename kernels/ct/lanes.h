// One text for both shapes: a work-item handles LANES neighbouring rays or voxels at once: one on
// a GPU, and on a CPU eight unless the build asks for 16. `real` is the type that geometry is
// computed in.

#ifdef DOUBLE_PRECISION
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define REAL double
#else
#define REAL float
#endif

#define INLINE static inline __attribute__((always_inline))
#define PASTE(a, b) a##b
#define JOIN(a, b) PASTE(a, b)

#ifndef SHAPE_CPU
#define LANES 1
#elif !defined(LANES)
#define LANES 8
#endif

#if LANES == 1
#define WIDE(name) name
#define LANE_NUMBERS (0)
#define CONVERT(value, type) ((type)(value))
#define load_lanes(source) (*(source))
#define store_lanes(value, target) (*(target) = (value))
#define any_lane(condition) (condition)
#else
#define WIDE(name) JOIN(name, LANES)
#define load_lanes(source) WIDE(vload)(0, source)
#define store_lanes(value, target) WIDE(vstore)(value, 0, target)
#endif

#if LANES == 8
#define LANE_NUMBERS (0, 1, 2, 3, 4, 5, 6, 7)
#elif LANES == 16
#define LANE_NUMBERS (0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)
#endif

// PoCL's library builds conversions, roundings and tests of lanes from halves and branches.
#if defined(__clang__) && LANES == 8 && defined(__AVX2__)
#define HAVE_AVX
#define lane_bits(condition) __builtin_ia32_movmskps256(as_float8(CONVERT(condition, int)))
#ifdef DOUBLE_PRECISION
#define ROUND(value, mode) \
  (double8)(__builtin_ia32_roundpd256((value).lo, mode), \
            __builtin_ia32_roundpd256((value).hi, mode))
#else
#define ROUND __builtin_ia32_roundps256
#endif
#elif defined(__clang__) && LANES == 16 && defined(__AVX512DQ__) && !defined(DOUBLE_PRECISION)
#define HAVE_AVX
#define lane_bits(condition) __builtin_ia32_cvtd2mask512(condition)
#define ROUND(value, mode) __builtin_ia32_rndscaleps_mask(value, mode, (float16)0, -1, 4)
#endif

#ifdef HAVE_AVX
#define CONVERT(value, type) __builtin_convertvector(value, WIDE(type))
#define any_lane(condition) (lane_bits(condition) != 0)
#define round_nearest(value) ROUND(value, 8)
#define round_down(value) ROUND(value, 9)
#else
#define round_nearest rint
#define round_down floor
#if LANES > 1
#define CONVERT(value, type) JOIN(convert_, WIDE(type))(value)
#define any_lane(condition) any(condition)
#endif
#endif

typedef REAL real;
typedef WIDE(REAL) realv;
typedef WIDE(float) floatv;
typedef WIDE(int) intv;

#define LANE ((realv)LANE_NUMBERS)
// Keeps a divisor from zero without changing any other.
#define TINY 1e-30f

// Each is one instruction, where fmin and fmax take several. A NaN in `a` gives `b`.
#define LEAST(a, b) ((a) < (b) ? (a) : (b))
#define GREATEST(a, b) ((a) > (b) ? (a) : (b))

// NaN gives `low`, so the result is always safe as an index.
INLINE realv bounded(realv value, realv low, realv high) {
  return LEAST(GREATEST(value, low), high);
}

#define GATHER_8(load, table, i) \
  load(table, i.s0), load(table, i.s1), load(table, i.s2), load(table, i.s3), load(table, i.s4), \
      load(table, i.s5), load(table, i.s6), load(table, i.s7)
#define ONE_AT(table, i) table[i]
#define TWO_AT(table, i) vload2(0, table + i)

INLINE floatv gather(global const float *table, intv i) {
#if LANES == 1
  return table[i];
#elif LANES == 8
  return (float8)(GATHER_8(ONE_AT, table, i));
#else
  return (float16)(GATHER_8(ONE_AT, table, i.lo), GATHER_8(ONE_AT, table, i.hi));
#endif
}

// Two neighbouring entries of a table.
typedef struct {
  floatv below, above;
} Pair;

// table[i] and table[i + 1]
INLINE Pair gather_pair(global const float *table, intv i) {
#if LANES == 1
  return (Pair){table[i], table[i + 1]};
#elif LANES == 8
  float16 pairs = (float16)(GATHER_8(TWO_AT, table, i));
  return (Pair){pairs.even, pairs.odd};
#else
  float16 low = (float16)(GATHER_8(TWO_AT, table, i.lo));
  float16 high = (float16)(GATHER_8(TWO_AT, table, i.hi));
  return (Pair){(float16)(low.even, high.even), (float16)(low.odd, high.odd)};
#endif
}

// The first `count` lanes, from memory that may end after them. The others are 0.
INLINE floatv load_some(global const float *source, int count) {
  if (count >= LANES)
    return load_lanes(source);
  float values[LANES] = {0};
  for (int lane = 0; lane < count; lane++)
    values[lane] = source[lane];
  return load_lanes(values);
}

INLINE void store_some(floatv value, global float *target, int count) {
  if (count >= LANES) {
    store_lanes(value, target);
    return;
  }
  float values[LANES];
  store_lanes(value, values);
  for (int lane = 0; lane < count; lane++)
    target[lane] = values[lane];
}
