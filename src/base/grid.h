// The voxel grid of an image, in right-handed scanner millimetres with z along the axis.
#pragma once

#include "base/error.h"

enum {
  MI_X,
  MI_Y,
  MI_Z
};

#define MI_GRID_MAX_SIZE 65536

// Values on a grid are stored [z][y][x]; each index grows with its coordinate.
typedef struct {
  int size[3];
  double voxel[3];
  double centre[3];
} MiGrid;

static inline gsize mi_grid_count(const MiGrid *grid) {
  return (gsize)grid->size[MI_X] * grid->size[MI_Y] * grid->size[MI_Z];
}

static inline gsize mi_grid_offset(const MiGrid *grid, int x, int y, int z) {
  return ((gsize)z * grid->size[MI_Y] + y) * grid->size[MI_X] + x;
}

static inline double mi_grid_extent(const MiGrid *grid, int axis) {
  return grid->size[axis] * grid->voxel[axis];
}

// Whole indices are voxel centres, so the lower face of the grid is at index -0.5.
static inline double mi_grid_position(const MiGrid *grid, int axis, double index) {
  return grid->centre[axis] + (index - (grid->size[axis] - 1) / 2.0) * grid->voxel[axis];
}

static inline double mi_grid_index(const MiGrid *grid, int axis, double position) {
  return (position - grid->centre[axis]) / grid->voxel[axis] + (grid->size[axis] - 1) / 2.0;
}

// `length` slices of `grid`, from `first`.
static inline MiGrid mi_grid_slab(const MiGrid *grid, int first, int length) {
  MiGrid slab = *grid;
  slab.size[MI_Z] = length;
  slab.centre[MI_Z] = mi_grid_position(grid, MI_Z, first + (length - 1) / 2.0);
  return slab;
}

// Refuses empty, oversized and non-finite grids.
gboolean mi_grid_check(const MiGrid *grid, GError **error);

// Equal sizes, and all voxels in the same place to a thousandth of a voxel.
gboolean mi_grid_equal(const MiGrid *a, const MiGrid *b);

// "192 × 192 × 63 voxels of 2 × 2 × 2.03 mm"
char *mi_grid_describe(const MiGrid *grid);
