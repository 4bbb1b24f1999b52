// The range of values that an automatic window should show.
#pragma once

#include <glib.h>

typedef struct {
  double least, greatest;
} MiValueRange;

// Values are surveyed in runs, so that a device can do the bulk of the work.
#define MI_RANGE_MOST_RUNS 16384

static inline gsize mi_range_run_length(gsize count) {
  return (count + MI_RANGE_MOST_RUNS - 1) / MI_RANGE_MOST_RUNS;
}

static inline gsize mi_range_runs(gsize count) {
  return (count + mi_range_run_length(count) - 1) / mi_range_run_length(count);
}

// From each run's finite extremes, infinite where it has none. Both arrays are reordered. A few
// stray voxels are left out, so that they do not darken all the rest.
MiValueRange mi_range_from_runs(float *least, float *greatest, gsize runs);
MiValueRange mi_range_of_values(const float *values, gsize count);
