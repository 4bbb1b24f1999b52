// How a study's grid, and the place of an image without geometry, follow from its settings.
#include "io/image/grid-json.h"
#include "io/pet/raw.h"
#include "study/scan.h"

#include <math.h>
#include <string.h>

static gboolean read_grid(const char *path, MiGrid *grid, gboolean *has_voxel, MiCache *cache,
                          const MiTask *task, GError **error) {
  const MiFormat *format = mi_format_recognise(path, NULL, error);
  if (!format)
    return FALSE;
  *has_voxel = TRUE;
  if (!format->read_image)
    return mi_grid_json_read(path, grid, error);
  g_autoptr(MiImage) image = mi_cache_get(cache, &mi_cached_image, path, NULL, NULL, task, error);
  if (!image)
    return FALSE;
  *grid = image->grid;
  *has_voxel = image->grid_known;
  return TRUE;
}

// Transaxial voxels stay square when the sizes are changed, so the field of view is kept along x.
static void fit_voxel_to_extent(MiGrid *grid, const MiGrid *natural) {
  for (int axis = 0; axis < 3; axis++)
    grid->voxel[axis] = mi_grid_extent(natural, axis) / grid->size[axis];
  if (natural->voxel[MI_X] == natural->voxel[MI_Y])
    grid->voxel[MI_X] = grid->voxel[MI_Y] = MAX(grid->voxel[MI_X], grid->voxel[MI_Y]);
}

static void fit_size_to_extent(MiGrid *grid, const MiGrid *natural) {
  for (int axis = 0; axis < 3; axis++) {
    double size = ceil(mi_grid_extent(natural, axis) / grid->voxel[axis] - 0.01);
    grid->size[axis] = (int)CLAMP(size, 1, G_MAXINT);
  }
}

gboolean mi_scan_choose_grid(MiScan *scan, const MiGrid *natural, MiCache *cache,
                             const MiTask *task, GError **error) {
  MiSettings *settings = scan->settings;
  MiGrid grid = natural ? *natural : (MiGrid){0};
  const char *path = mi_settings_path(settings, &mi_setting_grid);
  gboolean has_size = path != NULL, has_voxel = FALSE;
  if (path && !read_grid(path, &grid, &has_voxel, cache, task, error))
    return FALSE;
  double size[3];
  if (mi_settings_numbers(settings, &mi_setting_size, size)) {
    has_size = TRUE;
    for (int axis = 0; axis < 3; axis++)
      grid.size[axis] = (int)size[axis];
  }
  has_voxel |= mi_settings_numbers(settings, &mi_setting_voxel, grid.voxel);
  mi_settings_numbers(settings, &mi_setting_centre, grid.centre);
  if (!natural && !(has_size && has_voxel))
    return TRUE;
  if (has_size && !has_voxel)
    fit_voxel_to_extent(&grid, natural);
  else if (has_voxel && !has_size)
    fit_size_to_extent(&grid, natural);
  if (!mi_grid_check(&grid, error))
    return FALSE;

  scan->grid = grid;
  scan->has_grid = TRUE;
  mi_settings_set_numbers(settings, &mi_setting_size,
                          (double[]){grid.size[MI_X], grid.size[MI_Y], grid.size[MI_Z]});
  mi_settings_set_numbers(settings, &mi_setting_voxel, grid.voxel);
  mi_settings_set_numbers(settings, &mi_setting_centre, grid.centre);
  return TRUE;
}

static gboolean check_finite(const MiImage *image, const char *path, GError **error) {
  const int *size = image->grid.size;
  for (gsize i = 0; i < mi_grid_count(&image->grid); i++)
    if (!isfinite(image->values[i]))
      return mi_fail(error, MI_ERROR_FORMAT, _("“%s” holds %g at voxel (%zu, %zu, %zu)."), path,
                     image->values[i], i % size[MI_X], i / size[MI_X] % size[MI_Y],
                     i / size[MI_X] / size[MI_Y]);
  return TRUE;
}

MiImage *mi_study_read_image(const char *path, const MiGrid *grid, MiCache *cache,
                             const MiTask *task, GError **error) {
  g_autoptr(MiImage) image =
      grid && mi_format_recognise(path, NULL, NULL) == &mi_format_raw
          ? mi_raw_read(path, grid, error)
          : mi_cache_get(cache, &mi_cached_image, path, NULL, NULL, task, error);
  if (!image || !check_finite(image, path, error))
    return NULL;
  if (image->grid_known || !grid)
    return g_steal_pointer(&image);
  const int *found = image->grid.size;
  if (memcmp(found, grid->size, sizeof grid->size) != 0)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("“%s” has %d × %d × %d voxels (x, y, z) and no geometry of its own, but "
                          "the grid has %d × %d × %d. An array is ordered [z][y][x]."),
                        path, found[MI_X], found[MI_Y], found[MI_Z], grid->size[MI_X],
                        grid->size[MI_Y], grid->size[MI_Z]);
  MiImage *placed = mi_image_new(grid, error);
  if (placed)
    memcpy(placed->values, image->values, mi_grid_count(grid) * sizeof(float));
  return placed;
}

MiImage *mi_study_open_image(const char *path, const MiSettings *settings, MiCache *cache,
                             const MiTask *task, GError **error) {
  g_autoptr(MiSettings) grid_settings = mi_settings_copy(settings);
  if (!mi_settings_text(settings, &mi_setting_grid) &&
      !mi_settings_text(settings, &mi_setting_size))
    mi_settings_set(grid_settings, mi_setting_grid.key, path);
  MiScan chooser = {.settings = grid_settings};
  if (!mi_scan_choose_grid(&chooser, NULL, cache, task, error))
    return NULL;
  return mi_study_read_image(path, chooser.has_grid ? &chooser.grid : NULL, cache, task, error);
}
