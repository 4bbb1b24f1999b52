#include "render/cut.h"

kernel void cut_to_buffer(global float *cells, global const float *volume, SliceLayout layout) {
  int column = get_global_id(0), row = get_global_id(1);
  if (column < layout.width && row < layout.height)
    cells[(size_t)row * layout.width + column] = cut_cell(volume, layout, column, row);
}

// The finite extremes of each run of voxels, as in src/measure/range.c.
kernel void survey_runs(global float *least, global float *greatest, global const float *volume,
                        ulong first, ulong count, ulong run_length) {
  ulong run = get_global_id(0), start = run * run_length;
  if (start >= count)
    return;
  float low = INFINITY, high = -INFINITY;
  for (ulong i = start; i < min(start + run_length, count); i++) {
    float value = volume[first + i];
    bool counts = fabs(value) < INFINITY;
    low = counts && value < low ? value : low;
    high = counts && value > high ? value : high;
  }
  least[run] = low;
  greatest[run] = high;
}
