#include "base/grid.h"

#include <math.h>

gboolean mi_grid_check(const MiGrid *grid, GError **error) {
  for (int axis = 0; axis < 3; axis++) {
    char name = "xyz"[axis];
    if (grid->size[axis] < 1 || grid->size[axis] > MI_GRID_MAX_SIZE)
      return mi_fail(error, MI_ERROR_SETTING,
                     _("The grid has %d voxels along %c; it must have 1 to %d."), grid->size[axis],
                     name, MI_GRID_MAX_SIZE);
    if (!isfinite(grid->voxel[axis]) || grid->voxel[axis] <= 0)
      return mi_fail(error, MI_ERROR_SETTING,
                     _("The voxel size along %c is %g mm; it must be positive."), name,
                     grid->voxel[axis]);
    if (!isfinite(grid->centre[axis]))
      return mi_fail(error, MI_ERROR_SETTING, _("The grid's centre along %c is not a number."),
                     name);
  }
  return TRUE;
}

gboolean mi_grid_equal(const MiGrid *a, const MiGrid *b) {
  for (int axis = 0; axis < 3; axis++) {
    double tolerance = 1e-3 * a->voxel[axis];
    if (a->size[axis] != b->size[axis] || fabs(a->centre[axis] - b->centre[axis]) > tolerance ||
        fabs(mi_grid_extent(a, axis) - mi_grid_extent(b, axis)) > tolerance)
      return FALSE;
  }
  return TRUE;
}

char *mi_grid_describe(const MiGrid *grid) {
  return g_strdup_printf(_("%d × %d × %d voxels of %.4g × %.4g × %.4g mm"), grid->size[MI_X],
                         grid->size[MI_Y], grid->size[MI_Z], grid->voxel[MI_X], grid->voxel[MI_Y],
                         grid->voxel[MI_Z]);
}
