#include "measure/range.h"

#include <math.h>
#include <stdlib.h>

// One run in so many may be left out at either end.
#define RUNS_PER_OUTLIER 500

static int compare_floats(const void *a, const void *b) {
  float x = *(const float *)a, y = *(const float *)b;
  return (x > y) - (x < y);
}

MiValueRange mi_range_from_runs(float *least, float *greatest, gsize runs) {
  // Runs of zeros, such as those outside the object, would crowd the object out of the count.
  gsize kept = 0;
  gboolean has_zeros = FALSE;
  for (gsize run = 0; run < runs; run++) {
    if (least[run] == 0 && greatest[run] == 0) {
      has_zeros = TRUE;
    } else if (least[run] <= greatest[run]) {
      least[kept] = least[run];
      greatest[kept++] = greatest[run];
    }
  }
  if (kept == 0)
    return (MiValueRange){0, 0};
  qsort(least, kept, sizeof(float), compare_floats);
  qsort(greatest, kept, sizeof(float), compare_floats);
  gsize outliers = kept / RUNS_PER_OUTLIER;
  MiValueRange range = {least[outliers], greatest[kept - 1 - outliers]};
  if (range.greatest <= range.least)
    range = (MiValueRange){least[0], greatest[kept - 1]};
  if (has_zeros)
    range = (MiValueRange){MIN(range.least, 0), MAX(range.greatest, 0)};
  return range;
}

MiValueRange mi_range_of_values(const float *values, gsize count) {
  gsize length = mi_range_run_length(count), runs = mi_range_runs(count);
  g_autofree float *least = g_new(float, runs);
  g_autofree float *greatest = g_new(float, runs);
  for (gsize run = 0; run < runs; run++) {
    float low = INFINITY, high = -INFINITY;
    for (gsize i = run * length; i < MIN((run + 1) * length, count); i++)
      if (isfinite(values[i])) {
        low = MIN(low, values[i]);
        high = MAX(high, values[i]);
      }
    least[run] = low;
    greatest[run] = high;
  }
  return mi_range_from_runs(least, greatest, runs);
}
