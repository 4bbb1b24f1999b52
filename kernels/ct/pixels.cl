// Between the projections and the working copies that cuts are applied to. Each pixel is scaled on
// the way, from a sum of volume / depth² to its mean line integral.
#include "ct/lanes.h"

typedef struct {
  float direction[3][3]; // of unit depth: at pixel (0, 0), and its change with column and row
  int origin, per_column, per_row; // in the working copy
  ulong start;                     // of the window in the projections
} View;

typedef struct {
  int columns, rows, line_stride; // of the window that the volume can reach
  int view_stride, copies;
  int scaling;
} Setup;

enum {
  NO_SCALING,
  COS_SCALING,
  EXACT_SCALING
};

// With r = depth · length for the ray to the pixel's centre, cos scaling leaves just that length.
// Exact scaling divides by the solid angle, the mean of 1 / length³ over the pixel. The series for
// that mean is good to the fourth power of the pixel's angle, and unlike a sum of angles it loses
// no digits.
INLINE floatv pixel_factor(const Setup *setup, global const View *view, int column, int row) {
  if (setup->scaling == NO_SCALING)
    return 1;
  floatv squared = 0, across = 0, down = 0;
  float sides = 0;
  for (int i = 0; i < 3; i++) {
    float per_column = view->direction[1][i], per_row = view->direction[2][i];
    floatv direction = view->direction[0][i] + row * per_row + (column + LANE) * per_column;
    squared += direction * direction;
    across += direction * per_column;
    down += direction * per_row;
    sides += per_column * per_column + per_row * per_row;
  }
  if (setup->scaling == COS_SCALING)
    return sqrt(squared);
  return sqrt(squared) /
         (1 + (5 * (across * across + down * down) - sides * squared) / (8 * squared * squared));
}

INLINE void exchange_run(const Setup *setup, global const View *view, int column, int row,
                         global float *working, global float *line, bool is_forward) {
  int count = min(LANES, setup->columns - column);
  floatv factor = pixel_factor(setup, view, column, row);
  working += view->origin + column * view->per_column + row * view->per_row;
  if (is_forward) {
    intv offsets = min(CONVERT(LANE, int), (intv)(count - 1)) * view->per_column;
    floatv sum = 0;
    for (int copy = 0; copy < setup->copies; copy++)
      sum += gather(working + (ulong)copy * setup->view_stride, offsets);
    store_some(factor * sum, line + column, count);
  } else {
    float values[LANES];
    store_lanes(factor * load_some(line + column, count), values);
    for (int lane = 0; lane < count; lane++)
      working[lane * view->per_column] = values[lane];
  }
}

// The range is columns (a single item on a CPU), rows, views.
kernel void exchange_pixels(Setup setup, global const View *views, int first_view, int is_forward,
                            global float *working, global float *data) {
  int row = get_global_id(1), v = get_global_id(2);
  working += (ulong)v * setup.copies * setup.view_stride;
  data += views[first_view + v].start + (ulong)row * setup.line_stride;
  for (int column = get_global_id(0); column < setup.columns; column += LANES * get_global_size(0))
    exchange_run(&setup, views + first_view + v, column, row, working, data, is_forward);
}
