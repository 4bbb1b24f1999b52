// Cuts applied voxel by voxel, with neighbours along x side by side: the GPU's shape, and the
// CPU's for a few slices. Projections are [row][column].
#include "ct/cuts.h"
#include "ct/scatter.h"

#define SEGMENT 8 // voxels of a stack that share the work of cutting it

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

// How much of the voxel's height lies below `edge`, in rows.
INLINE floatv height_below(const Setup *setup, const Rows *rows, realv edge) {
  floatv height = CONVERT(bounded(edge, rows->bottom, rows->top) - rows->bottom, float);
  if (setup->moments == 2)
    height += rounding(CONVERT(edge - rows->bottom, float), rows->blurs[0]) -
              rounding(CONVERT(edge - rows->top, float), rows->blurs[1]);
  return height;
}

// Adds `value` to the pixels of a cut of voxel k, or else returns their weighted sum.
INLINE floatv visit_pixels(const Setup *setup, const View *view, const Cut *cut, int k,
                           global float *pixels, bool is_forward, floatv value) {
  floatv weight = CONVERT(cut->weight, float), sum = 0;
  intv column = CONVERT(cut->column, int);
  if (setup->is_layered) {
    if (!is_forward)
      return weight * gather(pixels + k * setup->columns, column);
    scatter(pixels + k * setup->columns, column, weight * value);
    return 0;
  }
  Rows rows = start_rows(setup, view, cut, k);
  floatv passed = height_below(setup, &rows, rows.row);
  for (; any_lane(rows.row < rows.end); rows.row += 1) {
    floatv reached = height_below(setup, &rows, rows.row + 1);
    floatv share = CONVERT(rows.end - rows.row, float) > 0 ? weight * (reached - passed) : 0;
    intv pixel = CONVERT(LEAST(rows.row, setup->rows - 1), int) * setup->columns + column;
    if (is_forward)
      scatter(pixels, pixel, share * value);
    else
      sum += share * gather(pixels, pixel);
    passed = reached;
  }
  return sum;
}

INLINE void project_segment(const Setup *setup, const View *view, int x, int y, int z,
                            global float *pixels, global const float *volume) {
  int height = min(SEGMENT, setup->size[2] - z);
  Cutter cutter = start_cutting(setup, view, x, y);
  floatv values[SEGMENT];
  for (int k = 0; k < height; k++)
    values[k] = load_some(volume + voxel_offset(setup, x, y, z + k), setup->size[0] - x) *
                amplitude(setup, view, horizontal_part(&cutter), z + k);
  while (has_cuts(&cutter)) {
    Cut cut = next_cut(&cutter, setup, view);
    for (int k = 0; k < height; k++)
      visit_pixels(setup, view, &cut, z + k, pixels, true, values[k]);
  }
}

// Adds the lines y = first .. first + count - 1 to `n_views` projections. A CPU's work-item has one
// of several copies of a view to itself. A GPU's has one segment, which it adds to every view.
kernel void project_voxels(Setup setup, global const View *views, int first_view, int n_views,
                           int first, int count, global float *pixels, global const float *volume,
                           global float *unused_scratch) {
#ifdef SHAPE_CPU
  int v = get_global_id(0), copy = get_global_id(1), copies = get_global_size(1);
  View view = views[first_view + v];
  pixels += (ulong)(v * copies + copy) * setup.view_stride;
  for (int y = first + copy; y < first + count; y += copies)
    for (int x = 0; x < setup.size[0]; x += LANES)
      project_segment(&setup, &view, x, y, 0, pixels, volume);
#else
  if (get_global_id(0) >= setup.size[0])
    return;
  for (int v = 0; v < n_views; v++, pixels += setup.view_stride) {
    View view = views[first_view + v];
    project_segment(&setup, &view, get_global_id(0), first + get_global_id(1),
                    get_global_id(2) * SEGMENT, pixels, volume);
  }
#endif
}

// The first views overwrite the volume, and later ones add to it.
kernel void backproject_voxels(Setup setup, global const View *views, int first_view, int n_views,
                               int first, global float *pixels, global float *volume) {
  int x = get_global_id(0) * LANES, y = first + get_global_id(1), z = get_global_id(2) * SEGMENT;
  int width = setup.size[0] - x, height = min(SEGMENT, setup.size[2] - z);
  if (width <= 0)
    return;
  floatv sums[SEGMENT];
  for (int k = 0; k < height; k++)
    sums[k] = first_view == 0 ? 0 : load_some(volume + voxel_offset(&setup, x, y, z + k), width);
  for (int v = 0; v < n_views; v++, pixels += setup.view_stride) {
    View view = views[first_view + v];
    for (Cutter cutter = start_cutting(&setup, &view, x, y); has_cuts(&cutter);) {
      Cut cut = next_cut(&cutter, &setup, &view);
      for (int k = 0; k < height; k++)
        sums[k] += visit_pixels(&setup, &view, &cut, z + k, pixels, false, 0) *
                   amplitude(&setup, &view, horizontal_part(&cutter), z + k);
    }
  }
  for (int k = 0; k < height; k++)
    store_some(sums[k], volume + voxel_offset(&setup, x, y, z + k), width);
}
