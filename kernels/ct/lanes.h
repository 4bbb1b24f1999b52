// One text for both shapes: a work-item handles LANES neighbouring rays or voxels at once, eight
// on a CPU and one on a GPU. `real` is the type that geometry is computed in.

#ifdef DOUBLE_PRECISION
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define REAL double
#else
#define REAL float
#endif

#define INLINE static inline __attribute__((always_inline))
#define PASTE(a, b) a##b
#define JOIN(a, b) PASTE(a, b)

#ifdef SHAPE_CPU
#define LANES 8
#define WIDE(name) JOIN(name, 8)
#define LANE_NUMBERS (0, 1, 2, 3, 4, 5, 6, 7)
#else
#define LANES 1
#define WIDE(name) name
#define LANE_NUMBERS (0)
#endif

#if LANES == 1
#define CONVERT(value, type) ((type)(value))
#define load_lanes(source) (*(source))
#define store_lanes(value, target) (*(target) = (value))
#define any_lane(condition) (condition)
#elif defined(__clang__) && defined(__AVX2__)
// PoCL's library builds these from halves and branches.
#define HAVE_AVX2
#define CONVERT(value, type) __builtin_convertvector(value, WIDE(type))
#define load_lanes(source) vload8(0, source)
#define store_lanes(value, target) vstore8(value, 0, target)
#define lane_bits(condition) __builtin_ia32_movmskps256(as_float8(CONVERT(condition, int)))
#define any_lane(condition) (lane_bits(condition) != 0)
#else
#define CONVERT(value, type) JOIN(convert_, WIDE(type))(value)
#define load_lanes(source) vload8(0, source)
#define store_lanes(value, target) vstore8(value, 0, target)
#define any_lane(condition) any(condition)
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

#ifndef HAVE_AVX2
#define round_nearest rint
#define round_down floor
#elif defined(DOUBLE_PRECISION)
#define ROUND(value, mode) \
  (double8)(__builtin_ia32_roundpd256((value).lo, mode), \
            __builtin_ia32_roundpd256((value).hi, mode))
#else
#define ROUND __builtin_ia32_roundps256
#endif
#ifdef HAVE_AVX2
#define round_nearest(value) ROUND(value, 8)
#define round_down(value) ROUND(value, 9)
#endif

INLINE floatv gather(global const float *table, intv i) {
#if LANES == 1
  return table[i];
#else
  return (float8)(table[i.s0], table[i.s1], table[i.s2], table[i.s3], table[i.s4], table[i.s5],
                  table[i.s6], table[i.s7]);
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
#else
  float16 pairs =
      (float16)(vload2(0, table + i.s0), vload2(0, table + i.s1), vload2(0, table + i.s2),
                vload2(0, table + i.s3), vload2(0, table + i.s4), vload2(0, table + i.s5),
                vload2(0, table + i.s6), vload2(0, table + i.s7));
  return (Pair){pairs.even, pairs.odd};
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
