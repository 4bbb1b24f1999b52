#include "measure/compare.h"

#include "measure/slice.h"

#include <string.h>

MiImage *mi_image_difference(const MiImage *a, const MiImage *b, GError **error) {
  gboolean alike = mi_grid_equal(&a->grid, &b->grid);
  MiImage *difference =
      alike ? mi_image_new(&a->grid, error) : mi_image_resample(b, &a->grid, error);
  if (!difference)
    return NULL;
  const float *subtracted = alike ? b->values : difference->values;
  for (gsize i = 0; i < mi_grid_count(&a->grid); i++)
    difference->values[i] = a->values[i] - subtracted[i];
  g_free(difference->unit);
  difference->unit = g_strdup(a->unit);
  return difference;
}

MiImage *mi_image_project_maximum(const MiImage *image, int axis, GError **error) {
  MiGrid grid = image->grid;
  grid.voxel[axis] = mi_grid_extent(&grid, axis);
  grid.size[axis] = 1;
  MiImage *projection = mi_image_new(&grid, error);
  if (!projection)
    return NULL;
  g_autoptr(MiPlane) plane = mi_image_slice(image, axis, MI_SLICE_MAXIMUM);
  memcpy(projection->values, plane->values, mi_grid_count(&grid) * sizeof(float));
  projection->unit = g_strdup(image->unit);
  return projection;
}
