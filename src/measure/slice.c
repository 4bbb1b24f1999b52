#include "measure/slice.h"

#include <math.h>

const char *mi_axis_name(int axis) {
  static const char *const names[] = {"x", "y", "z"};
  return names[axis];
}

int mi_slice_nearest(const MiGrid *grid, int axis, double position) {
  double index = floor(mi_grid_index(grid, axis, position) + 0.5);
  return index > 0 ? (int)MIN(index, grid->size[axis] - 1) : 0;
}

gboolean mi_slice_is_inside(const MiGrid *grid, int axis, double position) {
  return fabs(position - grid->centre[axis]) <= mi_grid_extent(grid, axis) / 2;
}

gboolean mi_grid_contains(const MiGrid *grid, const double point[3]) {
  for (int axis = 0; axis < 3; axis++)
    if (!mi_slice_is_inside(grid, axis, point[axis]))
      return FALSE;
  return TRUE;
}

MiSliceLayout mi_slice_layout(const MiGrid *grid, int normal, int index) {
  const guint64 strides[] = {1, mi_grid_offset(grid, 0, 1, 0), mi_grid_offset(grid, 0, 0, 1)};
  int across = mi_slice_across(normal), up = mi_slice_up(normal);
  gboolean projects = index == MI_SLICE_MAXIMUM;
  return (MiSliceLayout){
      .first = projects ? 0 : index * strides[normal],
      .column_stride = strides[across],
      .row_stride = strides[up],
      .depth_stride = strides[normal],
      .width = grid->size[across],
      .height = grid->size[up],
      .depth = projects ? grid->size[normal] : 1,
  };
}

static MiAxis grid_axis(const MiGrid *grid, int axis) {
  return (MiAxis){mi_axis_name(axis), "mm", mi_grid_position(grid, axis, -0.5),
                  mi_grid_position(grid, axis, grid->size[axis] - 0.5)};
}

MiPlane *mi_slice_outline(const MiGrid *grid, int normal, const char *unit) {
  int across = mi_slice_across(normal), up = mi_slice_up(normal);
  MiPlane *plane = mi_plane_new_bare(grid->size[across], grid->size[up]);
  plane->x = grid_axis(grid, across);
  plane->y = grid_axis(grid, up);
  plane->unit = g_intern_string(unit);
  return plane;
}

MiPlane *mi_image_slice(const MiImage *image, int normal, int index) {
  MiSliceLayout layout = mi_slice_layout(&image->grid, normal, index);
  MiPlane *plane = mi_slice_outline(&image->grid, normal, image->unit);
  plane->values = g_new(float, (gsize)layout.width *layout.height);
  for (int row = 0; row < layout.height; row++) {
    float *cells = plane->values + (gsize)row * layout.width;
    const float *voxels = image->values + layout.first + row * layout.row_stride;
    for (int step = 0; step < layout.depth; step++, voxels += layout.depth_stride)
      for (int column = 0; column < layout.width; column++) {
        float value = voxels[column * layout.column_stride];
        if (step == 0 || value > cells[column] || isnan(cells[column]))
          cells[column] = value;
      }
  }
  return plane;
}
