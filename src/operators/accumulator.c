#include "operators/accumulator.h"

#include <float.h>
#include <math.h>

#define SUM_BITS 62 // without the sign, and one for rounding errors in the weights
#define NOT_FINITE (MI_N_EXPONENTS - 1)
#define FRACTION_BITS (FLT_MANT_DIG - 1)
#define GROUP 64

gboolean mi_accumulator_is_fixed(const MiCompute *compute) {
  return mi_compute_shape(compute) == MI_SHAPE_GPU &&
         mi_compute_atomics(compute) == MI_ATOMICS_FIXED;
}

static gsize most_groups(const MiCompute *compute) {
  return 2 * (gsize)mi_compute_device(compute)->units;
}

guint64 mi_accumulator_bytes(const MiCompute *compute, gsize length) {
  if (!compute || !mi_accumulator_is_fixed(compute))
    return 0;
  return length * sizeof(gint64) + most_groups(compute) * sizeof(guint32[MI_N_EXPONENTS]);
}

static void count_exponents(MiAccumulator *self, const MiBuffer *values) {
  MiCompute *compute = values->compute;
  gsize length = mi_vector_length(values);
  gsize groups = MIN(length / (GROUP * GROUP) + 1, most_groups(compute));
  g_autofree guint32 *counts = g_new(guint32, groups * MI_N_EXPONENTS);
  g_autoptr(MiBuffer) buffer = mi_buffer_new(compute, groups * MI_N_EXPONENTS * sizeof *counts);
  MI_LAUNCH(mi_kernel_get(compute, "accumulator.cl", "count_exponents", NULL),
            MI_RANGE(groups * GROUP, GROUP), MI_ULONG(length), MI_BUFFER(values),
            MI_BUFFER(buffer));
  mi_buffer_read(buffer, 0, counts, buffer->bytes);
  for (gsize i = 0; i < groups * MI_N_EXPONENTS; i++)
    self->counts[i % MI_N_EXPONENTS] += counts[i];
}

MiAccumulator mi_accumulator(const MiBuffer *values, double greatest_weight) {
  MiAccumulator self = {.is_fixed = mi_accumulator_is_fixed(values->compute),
                        .greatest_weight = greatest_weight};
  if (self.is_fixed)
    count_exponents(&self, values);
  return self;
}

// Floats with this exponent in their bits are smaller than 2 to the power returned.
static int ceiling_of(int stored_exponent) {
  return stored_exponent + FLT_MIN_EXP - 1;
}

// For the values whose exponents lie below `end`. FALSE if there are none.
static gboolean plan_round(MiAccumulator *self, int end) {
  double total = 0;
  guint64 count = 0, accurate = 0;
  for (int e = 0; e < end; e++) {
    total += ldexp((double)self->counts[e], ceiling_of(e));
    count += self->counts[e];
  }
  int total_bits = 0;
  frexp(total, &total_bits);
  int weight_bits = 0;
  frexp(self->greatest_weight, &weight_bits);
  // From here on, a value keeps all of its digits at the greatest weight.
  int least = MAX(total_bits - SUM_BITS + FLT_MANT_DIG - ceiling_of(0), 0);
  for (int e = least; e < end; e++)
    accurate += self->counts[e];
  gboolean is_split = accurate > 0 && accurate <= count - accurate;
  self->units = (MiSumUnits){.low = is_split ? (guint32)least << FRACTION_BITS : 0,
                             .high = (guint32)end << FRACTION_BITS,
                             .exponent = SUM_BITS - total_bits - weight_bits};
  return count > 0;
}

static gboolean next_fixed_round(MiAccumulator *self, MiBuffer *target) {
  MiCompute *compute = target->compute;
  gsize length = mi_vector_length(target);
  int end = NOT_FINITE;
  if (self->sums) {
    MI_MAP(mi_kernel_get(compute, "accumulator.cl", "collect_sums", NULL), length,
           MI_BUFFER(target), MI_BUFFER(self->sums), MI_INT(self->units.exponent));
    end = (int)(self->units.low >> FRACTION_BITS);
  }
  if (self->counts[NOT_FINITE] > 0 || !plan_round(self, end)) {
    g_clear_pointer(&self->sums, mi_buffer_unref);
    return FALSE;
  }
  if (!self->sums)
    self->sums = mi_buffer_new(compute, length * sizeof(gint64));
  mi_vector_fill(self->sums, 0);
  return TRUE;
}

gboolean mi_accumulator_next(MiAccumulator *self, MiBuffer *target) {
  if (!self->sums)
    mi_vector_fill(target, self->counts[NOT_FINITE] > 0 ? NAN : 0);
  if (self->is_fixed)
    return next_fixed_round(self, target);
  self->sums = self->sums ? NULL : target;
  return self->sums != NULL;
}
