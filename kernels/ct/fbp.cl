// The back-projection of FBP and FDK: each voxel adds the filtered views, interpolated where its
// centre falls, over the square of its depth. A view is stored [column][row], inside zeros.
#include "ct/lanes.h"

// From voxel indices, counted from the grid's centre, to places in the stored view.
typedef struct {
  float4 column, row, depth;
} View;

typedef struct {
  int size[3];
  int columns, rows, views;
} Setup;

// Where voxels fall on a view, as the entry before and the way to the next.
typedef struct {
  floatv per_depth; // 0 behind the source
  intv offset;      // of the column
  floatv between_columns;
  floatv row;
} Shadow;

INLINE floatv apply(float4 form, floatv x, float y, float z) {
  return form.x * x + (form.y * y + form.z * z + form.w);
}

INLINE float centred(const Setup *setup, int axis, int index) {
  return index - 0.5f * (setup->size[axis] - 1);
}

INLINE Shadow shadow_of(const Setup *setup, global const View *view, int x, int y, int z) {
  floatv xs = centred(setup, 0, x) + LANE;
  float ys = centred(setup, 1, y), zs = centred(setup, 2, z);
  floatv depth = apply(view->depth, xs, ys, zs);
  floatv per_depth = depth > 1e-3f ? 1 / depth : (floatv)0;
  floatv column = bounded(apply(view->column, xs, ys, zs) * per_depth, 0, setup->columns - 2);
  return (Shadow){per_depth, CONVERT(column, int) * setup->rows, column - round_down(column),
                  apply(view->row, xs, ys, zs) * per_depth};
}

INLINE floatv blend(floatv a, floatv b, floatv share) {
  return a + share * (b - a);
}

// `left` + `offset` is the column before the place.
INLINE floatv interpolate(global const float *left, intv offset, int rows, floatv between_columns,
                          floatv row) {
  Pair a = gather_pair(left, offset + CONVERT(row, int));
  Pair b = gather_pair(left + rows, offset + CONVERT(row, int));
  return blend(blend(a.below, b.below, between_columns), blend(a.above, b.above, between_columns),
               row - round_down(row));
}

// For any cameras. The host exchanges columns and rows, so that neighbouring voxels read
// neighbouring entries. The second axis of the range runs over lines of voxels, through y and z.
kernel void backproject_lines(Setup setup, global const View *views, global const float *filtered,
                              uint first, global float *volume) {
  int x = get_global_id(0) * LANES;
  ulong line = first + get_global_id(1);
  if (x >= setup.size[0])
    return;
  int y = line % setup.size[1], z = line / setup.size[1];
  floatv sum = 0;
  for (int v = 0; v < setup.views; v++, filtered += setup.columns * setup.rows) {
    Shadow shadow = shadow_of(&setup, views + v, x, y, z);
    sum += shadow.per_depth * shadow.per_depth *
           interpolate(filtered, shadow.offset, setup.rows, shadow.between_columns,
                       bounded(shadow.row, 0, setup.rows - 2));
  }
  global float *target = volume + line * setup.size[0] + x;
  store_some(load_some(target, setup.size[0] - x) + sum, target, setup.size[0] - x);
}

#ifdef SHAPE_CPU
#include "ct/window.h"

#define SEGMENT 256 // voxels along z that a work-item sums at a time
#define BAND 8      // lines y of a work-item, which find the same columns in the cache

// Adds one view to a stack of voxels, whose shadows lie at row + k step.
INLINE void add_to_stack(floatv *sums, int n_vectors, global const float *left, int rows,
                         float share, float weight, float row, float step, int windows) {
  float of_right = weight * share, of_left = weight - of_right;
  floatv k = LANE;
  for (int i = 0; i < n_vectors; i++, k += LANES) {
    floatv place = bounded(row + k * step, 0, rows - 2);
    if (windows == 0) {
      sums[i] += weight * interpolate(left, 0, rows, share, place);
      continue;
    }
    intv entry = CONVERT(place, int), within = entry - entry.s0;
    global const float *near = left + entry.s0, *far = near + LANES;
    floatv first = of_left * load_window(near) + of_right * load_window(near + rows);
    floatv second = of_left * load_window(far) + of_right * load_window(far + rows);
    sums[i] += blend(pick_from(first, second, within, windows),
                     pick_from(first, second, within + 1, windows), place - CONVERT(entry, float));
  }
}

INLINE void add_view(floatv sums[LANES][SEGMENT / LANES], int n_vectors, const Setup *setup,
                     const Shadow *shadow, float rise, global const float *filtered) {
  float per_depth[LANES], share[LANES], row[LANES];
  int offset[LANES];
  store_lanes(shadow->per_depth, per_depth);
  store_lanes(shadow->between_columns, share);
  store_lanes(shadow->row, row);
  store_lanes(shadow->offset, offset);
  for (int lane = 0; lane < LANES; lane++) {
    float step = rise * per_depth[lane], weight = per_depth[lane] * per_depth[lane];
#define ADD(windows) \
  add_to_stack(sums[lane], n_vectors, filtered + offset[lane], setup->rows, share[lane], weight, \
               row[lane], step, windows)
    // The window must also hold the entry after the last.
    if (step <= ONE_WINDOW_STEP * (LANES - 2) / (LANES - 1))
      ADD(1);
    else if (step <= TWO_WINDOW_STEP)
      ADD(2);
    else
      ADD(0);
  }
}

// Adds all views to the segments of LANES stacks that start at voxel (x, y, z).
INLINE void add_to_segments(const Setup *setup, global const View *views,
                            global const float *filtered, int x, int y, int z,
                            global float *volume) {
  int height = min(SEGMENT, setup->size[2] - z), n_vectors = (height + LANES - 1) / LANES;
  floatv sums[LANES][SEGMENT / LANES];
  for (int lane = 0; lane < LANES; lane++)
    for (int i = 0; i < n_vectors; i++)
      sums[lane][i] = 0;
  for (int v = 0; v < setup->views; v++) {
    Shadow shadow = shadow_of(setup, views + v, x, y, z);
    add_view(sums, n_vectors, setup, &shadow, views[v].row.z,
             filtered + (ulong)v * setup->columns * setup->rows);
  }
  for (int k = 0; k < height; k++) {
    global float *line = volume + ((ulong)(z + k) * setup->size[1] + y) * setup->size[0] + x;
    floatv across;
#pragma unroll
    for (int lane = 0; lane < LANES; lane++)
      ((float *)&across)[lane] = ((const float *)sums[lane])[k];
    store_some(load_some(line, setup->size[0] - x) + across, line, setup->size[0] - x);
  }
}

// For cameras whose column and depth do not depend on z, and whose row grows with it. The second
// axis of the range runs over the bands.
kernel void backproject_stacks(Setup setup, global const View *views, global const float *filtered,
                               uint first, global float *volume) {
  int x = get_global_id(0) * LANES, band = (first + get_global_id(1)) * BAND;
  for (int z = 0; z < setup.size[2]; z += SEGMENT)
    for (int y = band; y < min(band + BAND, setup.size[1]); y++)
      add_to_segments(&setup, views, filtered, x, y, z, volume);
}
#endif
