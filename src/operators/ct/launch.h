// The host's side of kernels/ct/lanes.h.
#pragma once

#include "base/grid.h"
#include "compute/batches.h"
#include "compute/vector.h"

// In the functions that plan, a NULL `compute` stands for this computer's processor.
static inline gboolean mi_ct_on_cpu(const MiCompute *compute) {
  return !compute || mi_compute_shape(compute) == MI_SHAPE_CPU;
}

static inline int mi_ct_units(const MiCompute *compute) {
  return (int)(compute ? mi_compute_device(compute)->units : g_get_num_processors());
}

// Whether to work along z. For fewer slices that does not pay.
static inline gboolean mi_ct_by_stacks(const MiCompute *compute, const MiGrid *grid) {
  return mi_ct_on_cpu(compute) && grid->size[MI_Z] >= 6;
}

// The LANES of the kernels that work along z. Sixteen doubles would not fit the registers, and
// sixteen floats pay only with the processor's own shuffles, which PoCL lets a kernel call.
static inline int mi_ct_stack_lanes(const MiCompute *compute, gboolean double_precision) {
  const MiDevice *device = compute ? mi_compute_device(compute) : NULL;
  gboolean is_wide = device && device->vector_width >= 16 &&
                     g_strcmp0(device->platform, "Portable Computing Language") == 0;
  return is_wide && !double_precision ? 16 : 8;
}

static inline void mi_ct_describe_grid(const MiGrid *grid, gint32 size[3], float voxel[3]) {
  for (int axis = 0; axis < 3; axis++) {
    size[axis] = grid->size[axis];
    voxel[axis] = (float)grid->voxel[axis];
  }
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
  gsize wanted = (gsize)4 * mi_ct_units(compute) * mi_ct_group(compute);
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

static inline gsize mi_ct_reals_bytes(gsize bytes, gboolean double_precision) {
  return double_precision ? bytes : bytes / 2;
}
