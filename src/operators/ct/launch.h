// The host's side of kernels/ct/lanes.h.
#pragma once

#include "compute/batches.h"
#include "compute/vector.h"

static inline gboolean mi_ct_on_cpu(const MiCompute *compute) {
  return mi_compute_shape(compute) == MI_SHAPE_CPU;
}

// The runs of LANES in which a work-item takes `count` neighbours.
static inline gsize mi_ct_runs(const MiCompute *compute, gsize count) {
  return mi_ct_on_cpu(compute) ? (count + 7) / 8 : count;
}

static inline gsize mi_ct_group(const MiCompute *compute) {
  return mi_ct_on_cpu(compute) ? 1 : MIN(64, mi_compute_device(compute)->max_group);
}

// Groups lie along the first axis, so the others need no check in the kernel.
static inline MiRange mi_ct_range(const MiCompute *compute, gsize first, gsize second,
                                  gsize third) {
  return (MiRange){{first, second, third}, {mi_ct_group(compute), 1, 1}};
}

// The least number of rows of `items` work-items that keep the device busy.
static inline gsize mi_ct_rows_to_fill(const MiCompute *compute, gsize items) {
  gsize wanted = 4 * mi_compute_device(compute)->units * mi_ct_group(compute);
  return (wanted + items - 1) / items;
}

// A buffer of the kernels' `real`, from a struct or array of nothing but doubles.
static inline MiBuffer *mi_ct_reals_new(MiCompute *compute, const void *doubles, gsize bytes,
                                        gboolean double_precision) {
  if (double_precision)
    return mi_buffer_new_from(compute, doubles, bytes);
  gsize count = bytes / sizeof(double);
  g_autofree float *floats = g_new(float, count);
  for (gsize i = 0; i < count; i++)
    floats[i] = (float)((const double *)doubles)[i];
  return mi_vector_new_from(compute, floats, count);
}
