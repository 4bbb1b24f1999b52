// Cuts applied voxel by voxel, with neighbours along x side by side: the GPU's shape, and the
// CPU's for a few slices. Projections are [row][column].
#include "ct/tile.h"

// Walks through the rows that one voxel's cut touches.
typedef struct {
  realv row, end;
  realv bottom, top;
  floatv blurs[2];
} Rows;

INLINE Rows start_rows(const Setup *setup, const View *view, const Cut *cut, int k) {
  realv bottom = cut->row + k * cut->scale, top = bottom + cut->scale;
  realv below = cut->blur * cut->scale * fabs(view->slant[0] + view->slant[1] * k);
  realv above = cut->blur * cut->scale * fabs(view->slant[0] + view->slant[1] * (k + 1));
  return (Rows){round_down(bounded(bottom - below, 0, setup->rows)),
                cut->weight > 0 ? LEAST(top + above, setup->rows) : (realv)0,
                bottom,
                top,
                {CONVERT(below, float), CONVERT(above, float)}};
}

// What the blur of a face adds to the height below an edge that lies `t` above it.
INLINE floatv rounding(floatv t, floatv half_width) {
  return blurred_ramp(-fabs(t), half_width, 0.25f / half_width);
}

// How much of the voxel's height lies below `edge`, in rows.
INLINE floatv height_below(const Setup *setup, const Rows *rows, realv edge) {
  floatv height = CONVERT(bounded(edge, rows->bottom, rows->top) - rows->bottom, float);
  if (setup->moments == 2)
    height += rounding(CONVERT(edge - rows->bottom, float), rows->blurs[0]) -
              rounding(CONVERT(edge - rows->top, float), rows->blurs[1]);
  return height;
}

// Adds `value` to the pixels of a cut of voxel k. With no `canvas`, returns their weighted sum.
INLINE floatv visit_pixels(const Setup *setup, const View *view, const Cut *cut, int k,
                           const Canvas *canvas, floatv value, global const float *pixels) {
  floatv weight = CONVERT(cut->weight, float), sum = 0;
  intv column = CONVERT(cut->column, int);
  if (setup->is_layered) {
    if (!canvas)
      return weight * gather(pixels + k * setup->columns, column);
    add_to_pixels(setup, canvas, column, k, weight * value);
    return 0;
  }
  Rows rows = start_rows(setup, view, cut, k);
  floatv passed = height_below(setup, &rows, rows.row);
  for (; any_lane(rows.row < rows.end); rows.row += 1) {
    floatv reached = height_below(setup, &rows, rows.row + 1);
    floatv share = CONVERT(rows.end - rows.row, float) > 0 ? weight * (reached - passed) : 0;
    intv row = CONVERT(LEAST(rows.row, setup->rows - 1), int);
    if (canvas)
      add_to_pixels(setup, canvas, column, row, share * value);
    else
      sum += share * gather(pixels, row * setup->columns + column);
    passed = reached;
  }
  return sum;
}

// The voxels of a stack within one block, which share the work of cutting it.
typedef struct {
  int x, y, z, height;
  floatv values[BLOCK];
} Segment;

// Outside the volume it has no height. A null `volume` gives zeros.
INLINE Segment load_segment(const Setup *setup, int x, int y, int z, global const float *volume) {
  bool is_inside = x < setup->size[0] && y < setup->size[1];
  Segment segment;
  segment.x = x;
  segment.y = y;
  segment.z = z;
  segment.height = is_inside ? min(BLOCK, setup->size[2] - z) : 0;
  for (int k = 0; k < segment.height; k++)
    segment.values[k] =
        volume ? load_some(volume + voxel_offset(setup, x, y, z + k), setup->size[0] - x) : 0;
  return segment;
}

// Starts at voxel `stagger` of the segment, and wraps round.
INLINE void project_segment(const Setup *setup, const View *view, const Segment *segment,
                            const Canvas *canvas, int stagger) {
  for (Cutter cutter = start_cutting(setup, view, segment->x, segment->y); has_cuts(&cutter);) {
    Cut cut = next_cut(&cutter, setup, view);
    for (int i = 0, k = stagger; i < segment->height; i++, k = k + 1 < segment->height ? k + 1 : 0)
      visit_pixels(
          setup, view, &cut, segment->z + k, canvas,
          segment->values[k] * amplitude(setup, view, horizontal_part(&cutter), segment->z + k), 0);
  }
}

#ifdef SHAPE_CPU

// Adds the lines y = first .. first + count - 1 to the views. The range is views, copies of each.
kernel void project_lines(Setup setup, global const View *views, int first_view, int first,
                          int count, global float *pixels, global const float *volume,
                          global float *unused_scratch) {
  int v = get_global_id(0), copy = get_global_id(1), copies = get_global_size(1);
  View view = views[first_view + v];
  Canvas canvas = {pixels + (ulong)(v * copies + copy) * setup.view_stride};
  for (int y = first + copy; y < first + count; y += copies)
    for (int x = 0; x < setup.size[0]; x += LANES) {
      Segment segment = load_segment(&setup, x, y, 0, volume);
      project_segment(&setup, &view, &segment, &canvas, 0);
    }
}

#else

// Adds a block for each work-group, from band `first` on, to `n_views` views.
kernel void project_blocks(Setup setup, global const View *views, int first_view, int n_views,
                           int first, SumUnits units, global Sum *pixels,
                           global const float *volume) {
  local Sum tile[TILE_SUMS];
  int x = get_group_id(0) * BLOCK, y = (first + get_group_id(1)) * BLOCK;
  int z = get_group_id(2) * BLOCK;
  Segment segment = load_segment(&setup, x + get_local_id(0), y + get_local_id(1), z, volume);
  for (int k = 0; k < segment.height; k++)
    segment.values[k] = in_units(units, segment.values[k]);
  // Stacks along one ray would otherwise all add to the same pixel at the same time.
  int stagger = (get_local_id(0) + 3 * get_local_id(1)) % max(segment.height, 1);
  EACH_IN_GROUP(i, TILE_SUMS) {
    tile[i] = 0;
  }
  for (int v = 0; v < n_views; v++) {
    View view = views[first_view + v];
    Canvas canvas = {pixels + (ulong)v * setup.view_stride, tile};
    place_tile(&canvas, &setup, &view, x, y, z);
    barrier(CLK_LOCAL_MEM_FENCE);
    project_segment(&setup, &view, &segment, &canvas, stagger);
    barrier(CLK_LOCAL_MEM_FENCE);
    flush_tile(&canvas, &setup);
  }
}

#endif

INLINE void backproject_segment(const Setup *setup, const View *view, Segment *segment,
                                global const float *pixels) {
  for (Cutter cutter = start_cutting(setup, view, segment->x, segment->y); has_cuts(&cutter);) {
    Cut cut = next_cut(&cutter, setup, view);
    for (int k = 0; k < segment->height; k++)
      segment->values[k] += visit_pixels(setup, view, &cut, segment->z + k, 0, 0, pixels) *
                            amplitude(setup, view, horizontal_part(&cutter), segment->z + k);
  }
}

// The first views overwrite the volume, and later ones add to it.
kernel void backproject_blocks(Setup setup, global const View *views, int first_view, int n_views,
                               int first, global const float *pixels, global float *volume) {
  int x = get_global_id(0) * LANES, z = get_global_id(2) * BLOCK;
  EACH_LINE(y, setup, first) {
    Segment segment = load_segment(&setup, x, y, z, first_view == 0 ? 0 : volume);
    for (int v = 0; v < n_views; v++) {
      View view = views[first_view + v];
      backproject_segment(&setup, &view, &segment, pixels + (ulong)v * setup.view_stride);
    }
    for (int k = 0; k < segment.height; k++)
      store_some(segment.values[k], volume + voxel_offset(&setup, x, y, z + k), setup.size[0] - x);
  }
}
