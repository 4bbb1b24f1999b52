// Sums that many work-items add to. The host's side is src/operators/accumulator.h.
//
//   float value = in_units(units, values[line]);
//   if (value != 0)
//     add_to_sum(sums + voxel, weight * value);
//
// Float additions round, so their result depends on their order. Additions of integers do not.

// A round of additions takes the values with low ≤ |value| < high, times 2^exponent.
typedef struct {
  uint low, high; // bits of floats
  int exponent;
} SumUnits;

// OpenCL 1.2 has no atomic addition of floats, so it is built from compare-and-swap. The first
// swap guesses at zero, since a plain read would race with the others' writes.
#define DEFINE_FLOAT_ADD(name, space) \
  static inline void name(volatile space float *target, float addend) { \
    uint seen = 0, expected; \
    do { \
      expected = seen; \
      seen = atomic_cmpxchg((volatile space uint *)target, expected, \
                            as_uint(as_float(expected) + addend)); \
    } while (seen != expected); \
  }

DEFINE_FLOAT_ADD(atomic_add_float, global)

// merge_sum() and merge_local_sum() add one Sum to another, in global and in local memory.
#ifdef ATOMICS_FIXED
#pragma OPENCL EXTENSION cl_khr_int64_base_atomics : enable

typedef long Sum;

// What is to be spread for `value`: 0 if it belongs to another round.
static inline float in_units(SumUnits units, float value) {
  uint size = as_uint(fabs(value));
  return size >= units.low && size < units.high ? ldexp(value, units.exponent) : 0;
}

static inline Sum to_sum(float addend) {
  return (long)rint(addend);
}

#define merge_sum atom_add
#define merge_local_sum atom_add

#else

typedef float Sum;

static inline float in_units(SumUnits units, float value) {
  return value;
}

static inline Sum to_sum(float addend) {
  return addend;
}

DEFINE_FLOAT_ADD(merge_local_sum, local)
#define merge_sum atomic_add_float

#endif

// `addend` is a weight times what in_units() gave.
static inline void add_to_sum(global Sum *target, float addend) {
  merge_sum(target, to_sum(addend));
}
