// A Real holds one number for each of LANES neighbouring planes of a line: a vector on a CPU, a
// scalar on a GPU. The maths is written once, for both.

#ifdef SHAPE_CPU
#define LANES 8
#define LANE_INDEX ((float8)(0, 1, 2, 3, 4, 5, 6, 7))
typedef float8 Real;
typedef int8 Whole;
#define to_real convert_float8
#define to_whole convert_int8
#define as_real as_float8
#define as_whole as_int8
#define LOOK_UP(table, i) \
  (Real)(table[i.s0], table[i.s1], table[i.s2], table[i.s3], table[i.s4], table[i.s5], \
         table[i.s6], table[i.s7])
#else
#define LANES 1
#define LANE_INDEX 0.0f
typedef float Real;
typedef int Whole;
#define to_real convert_float
#define to_whole convert_int
#define as_real as_float
#define as_whole as_int
#define LOOK_UP(table, i) table[i]
#endif

#define INLINE static inline __attribute__((always_inline))

// One instruction each, where fmin() and fmax() spend three on NaN.
INLINE Real least(Real a, Real b) {
  return a < b ? a : b;
}

INLINE Real most(Real a, Real b) {
  return a > b ? a : b;
}

INLINE Real within(Real x, Real low, Real high) {
  return least(most(x, low), high);
}

INLINE Real magnitude(Real x) {
  return as_real(as_whole(x) & 0x7fffffff);
}

INLINE Real round_down(Real x) {
  Real truncated = to_real(to_whole(x));
  return truncated > x ? truncated - 1 : truncated;
}

INLINE float sum_lanes(Real x) {
#ifdef SHAPE_CPU
  float4 four = x.lo + x.hi;
  float2 two = four.lo + four.hi;
  return two.x + two.y;
#else
  return x;
#endif
}

#ifdef SHAPE_CPU
// Vectors at any float's address. PoCL's vload and vstore go element by element.
typedef float4 __attribute__((aligned(4))) Loose4;
typedef float8 __attribute__((aligned(4))) Loose8;
#define LOAD4(at) (*(global const Loose4 *)(at))
#define LOAD8(at) (*(global const Loose8 *)(at))
#define STORE4(at, vector) (*(global Loose4 *)(at) = (vector))
#define STORE8(at, vector) (*(global Loose8 *)(at) = (vector))

// Of two vectors, each taken as two halves of 4: the lower or the upper two of each half, in turn.
INLINE float8 zip_lower(float8 a, float8 b) {
  return (float8)(a.s0, b.s0, a.s1, b.s1, a.s4, b.s4, a.s5, b.s5);
}

INLINE float8 zip_upper(float8 a, float8 b) {
  return (float8)(a.s2, b.s2, a.s3, b.s3, a.s6, b.s6, a.s7, b.s7);
}

// Transposes the lower halves of four vectors, and the upper halves.
INLINE void transpose_halves(float8 four[4]) {
  float8 a = zip_lower(four[0], four[2]), b = zip_lower(four[1], four[3]);
  float8 c = zip_upper(four[0], four[2]), d = zip_upper(four[1], four[3]);
  four[0] = zip_lower(a, b);
  four[1] = zip_upper(a, b);
  four[2] = zip_lower(c, d);
  four[3] = zip_upper(c, d);
}

INLINE void transpose(float8 tile[8]) {
  transpose_halves(tile);
  transpose_halves(tile + 4);
#pragma unroll
  for (int i = 0; i < 4; i++) {
    float8 a = tile[i], b = tile[i + 4];
    tile[i] = (float8)(a.lo, b.lo);
    tile[i + 4] = (float8)(a.hi, b.hi);
  }
}
#endif
