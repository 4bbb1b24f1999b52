// A Real holds one number for each line of a packet, or for each of some neighbouring planes of one
// line; on a GPU it is a scalar. The maths is written once, for all three.

#if defined(PACKETS)
#define LANES 16
#define LANE_INDEX ((float16)(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15))
typedef float16 Real;
typedef int16 Whole;
#define to_real convert_float16
#define to_whole convert_int16
#define as_real as_float16
#define as_whole as_int16
#define FIRST_LANE(x) (x).s0
#elif defined(SHAPE_CPU)
#define LANES 8
#define LANE_INDEX ((float8)(0, 1, 2, 3, 4, 5, 6, 7))
typedef float8 Real;
typedef int8 Whole;
#define to_real convert_float8
#define to_whole convert_int8
#define as_real as_float8
#define as_whole as_int8
#define FIRST_LANE(x) (x).s0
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
#define FIRST_LANE(x) (x)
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
#if LANES == 1
  return x;
#else
  float4 four = x.s0123 + x.s4567;
#if LANES == 16
  four += x.s89ab + x.scdef;
#endif
  float2 two = four.lo + four.hi;
  return two.x + two.y;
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

// Clang turns a vector that is put together from single lanes into many times the instructions.
#ifdef __clang__
#define SHUFFLE(Mask, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(Mask, a, b, ...) shuffle2(a, b, (Mask)(__VA_ARGS__))
#endif

// Of two vectors, each taken in fours: lanes `i` and `i` + 1 of each four, in turn.
#define ZIP_FOUR(i) i, i + LANES, i + 1, i + 1 + LANES
#if LANES == 16
#define ZIP(a, b, i) \
  SHUFFLE(uint16, a, b, ZIP_FOUR(i), ZIP_FOUR(i + 4), ZIP_FOUR(i + 8), ZIP_FOUR(i + 12))
#else
#define ZIP(a, b, i) SHUFFLE(uint8, a, b, ZIP_FOUR(i), ZIP_FOUR(i + 4))
#endif

// Transposes the first four lanes of four vectors, and likewise each further four.
INLINE void transpose_fours(Real rows[4]) {
  Real p = ZIP(rows[0], rows[2], 0), q = ZIP(rows[1], rows[3], 0);
  Real r = ZIP(rows[0], rows[2], 2), s = ZIP(rows[1], rows[3], 2);
  rows[0] = ZIP(p, q, 0);
  rows[1] = ZIP(p, q, 2);
  rows[2] = ZIP(r, s, 0);
  rows[3] = ZIP(r, s, 2);
}
#endif
