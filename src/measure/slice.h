// Slices and maximum-intensity projections across an axis of a grid.
#pragma once

#include "base/image.h"
#include "draw/plane.h"

// The axes that run to the right and upwards in a slice across `normal`.
static inline int mi_slice_across(int normal) {
  return normal == MI_X ? MI_Y : MI_X;
}

static inline int mi_slice_up(int normal) {
  return normal == MI_Z ? MI_Y : MI_Z;
}

// "x", "y" or "z"
const char *mi_axis_name(int axis);

// The index of the voxels at `position` mm, or of the nearest ones.
int mi_slice_nearest(const MiGrid *grid, int axis, double position);
gboolean mi_slice_is_inside(const MiGrid *grid, int axis, double position);
gboolean mi_grid_contains(const MiGrid *grid, const double point[3]);

// In place of a slice's index: the greatest value along the normal.
#define MI_SLICE_MAXIMUM (-1)

// Cell (column, row) is the greatest of `depth` voxels, found by these strides.
// kernels/render/cut.h has the same struct.
typedef struct {
  guint64 first, column_stride, row_stride, depth_stride;
  gint32 width, height, depth, padding;
} MiSliceLayout;

MiSliceLayout mi_slice_layout(const MiGrid *grid, int normal, int index);
// A bare plane with the slice's size and axes.
MiPlane *mi_slice_outline(const MiGrid *grid, int normal, const char *unit);
MiPlane *mi_image_slice(const MiImage *image, int normal, int index);
