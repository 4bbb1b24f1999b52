#include "measure/slice.h"
#include "study/lab/footprint.h"

#include <math.h>

#define BASE_CELLS 200
#define MARGIN_CELLS 40

MiPlane *mi_footprint_base(const MiFootprints *footprints, const MiVoxelSetUp *set_up) {
  const MiPlane *shadow = footprints->planes[MI_FOOTPRINT_CUTTING_VOXEL];
  g_autofree double *shares = g_new0(double, shadow->width);
  double total = mi_plane_total(shadow);
  for (int i = 0; i < shadow->width * shadow->height; i++)
    shares[i % shadow->width] += 100 * shadow->values[i] / total;

  MiGrid cells = set_up->voxel;
  for (int axis = MI_X; axis <= MI_Y; axis++) {
    cells.size[axis] = BASE_CELLS + 2 * MARGIN_CELLS;
    cells.voxel[axis] /= BASE_CELLS;
  }
  MiPlane *base = mi_slice_outline(&cells, MI_Z, "%");
  base->values = g_new0(float, mi_grid_count(&cells));
  for (int y = MARGIN_CELLS; y < MARGIN_CELLS + BASE_CELLS; y++)
    for (int x = MARGIN_CELLS; x < MARGIN_CELLS + BASE_CELLS; x++) {
      double point[3] = {mi_plane_x(base, x), mi_plane_y(base, y), cells.centre[MI_Z]}, pixel[2];
      int column = 0, row = 0;
      mi_camera_project(&footprints->camera, point, pixel);
      if (mi_plane_locate(shadow, pixel[MI_COLUMN], pixel[MI_ROW], &column, &row))
        base->values[mi_grid_offset(&cells, x, y, 0)] = (float)shares[column];
    }
  return base;
}
