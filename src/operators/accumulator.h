// target = Σ weight × value, for kernels that spread values by the additions of kernels/atomic.h:
//
//   MiAccumulator a = mi_accumulator(data, greatest_weight);
//   while (mi_accumulator_next(&a, image))
//     MI_LAUNCH(kernel, range, MI_BUFFER(data), MI_STRUCT(a.units), MI_BUFFER(a.sums));
//
// Float sums take one round, straight into the target. Fixed-point sums get the finest unit, a
// power of two, in which all values together cannot overflow. They take a further round only if a
// few values are so large that this unit is too coarse for half of all or more.
#pragma once

#include "compute/vector.h"

#define MI_N_EXPONENTS 256

// The SumUnits of kernels/atomic.h.
typedef struct {
  guint32 low, high;
  gint32 exponent;
} MiSumUnits;

typedef struct {
  // Of this round. There is a zeroed Sum for each float of the target.
  MiBuffer *sums;
  MiSumUnits units;

  gboolean is_fixed;
  double greatest_weight;
  guint64 counts[MI_N_EXPONENTS]; // of the values other than 0, by the exponent in their bits
} MiAccumulator;

// Whether the context's kernels add in fixed point. Those of the CPU shape never do. A kernel that
// works out its own values must then store them first, since the unit depends on all of them.
gboolean mi_accumulator_is_fixed(const MiCompute *compute);

// The most that summing `length` floats takes on the device, besides the target. 0 for NULL.
guint64 mi_accumulator_bytes(const MiCompute *compute, gsize length);

// No value adds more than `greatest_weight` times itself to any one sum. A generous bound will do:
// each factor of two costs one bit of 62.
MiAccumulator mi_accumulator(const MiBuffer *values, double greatest_weight);

// Call it until it gives FALSE. All of `target` is then overwritten, and the accumulator can serve
// another. In fixed point, one value that is not finite makes the whole target NaN.
gboolean mi_accumulator_next(MiAccumulator *self, MiBuffer *target);
