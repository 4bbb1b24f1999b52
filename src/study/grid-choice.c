// How a study's grid, and the place of an image without geometry, follow from its settings.
#include "io/image/grid-json.h"
#include "study/scan.h"

#include <math.h>
#include <string.h>

typedef struct {
  MiImage *image;
  gsize n_finite; // of the values before the first that is not
} ImageFile;

static void clear_image_file(gpointer file) {
  mi_image_unref(((ImageFile *)file)->image);
}

static void image_file_unref(gpointer file) {
  g_atomic_rc_box_release_full(file, clear_image_file);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(ImageFile, image_file_unref)

static gpointer read_image_file(const char *path, gconstpointer grid, const MiTask *task,
                                GError **error) {
  ImageFile file = {mi_image_read_on_grid(path, grid, task, error)};
  if (!file.image)
    return NULL;
  gsize count = mi_grid_count(&file.image->grid);
  while (file.n_finite < count && isfinite(file.image->values[file.n_finite]))
    file.n_finite++;
  return g_atomic_rc_box_dup(sizeof file, &file);
}

// `grid` (may be NULL) matters only to a file that stores no size.
static ImageFile *get_image_file(const char *path, const MiGrid *grid, MiCache *cache,
                                 const MiTask *task, GError **error) {
  static const MiCacheKind kind = {"image", read_image_file, g_atomic_rc_box_acquire,
                                   image_file_unref};
  gboolean takes_grid = grid && mi_image_needs_grid(path);
  return mi_cache_get(takes_grid ? NULL : cache, &kind, path, NULL, takes_grid ? grid : NULL, task,
                      error);
}

static gboolean read_grid(const char *path, MiGrid *grid, gboolean *has_voxel, MiCache *cache,
                          const MiTask *task, GError **error) {
  const MiFormat *format = mi_format_recognise(path, NULL, error);
  if (!format)
    return FALSE;
  *has_voxel = TRUE;
  if (!format->read_image)
    return mi_grid_json_read(path, grid, error);
  g_autoptr(ImageFile) file = get_image_file(path, NULL, cache, task, error);
  if (!file)
    return FALSE;
  *grid = file->image->grid;
  *has_voxel = file->image->grid_known;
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

gboolean mi_study_choose_grid(const MiSettings *settings, const MiGrid *natural, MiGrid *chosen,
                              MiCache *cache, const MiTask *task, GError **error) {
  *chosen = (MiGrid){0};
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
  *chosen = grid;
  return mi_grid_check(&grid, error);
}

gboolean mi_scan_choose_grid(MiScan *scan, const MiGrid *natural, MiCache *cache,
                             const MiTask *task, GError **error) {
  MiSettings *settings = scan->settings;
  MiGrid grid;
  if (!mi_study_choose_grid(settings, natural, &grid, cache, task, error))
    return FALSE;
  if (grid.size[MI_X] == 0)
    return TRUE;
  scan->grid = grid;
  scan->has_grid = TRUE;
  mi_settings_set_numbers(settings, &mi_setting_size,
                          (double[]){grid.size[MI_X], grid.size[MI_Y], grid.size[MI_Z]});
  mi_settings_set_numbers(settings, &mi_setting_voxel, grid.voxel);
  mi_settings_set_numbers(settings, &mi_setting_centre, grid.centre);
  return TRUE;
}

static gboolean check_finite(const ImageFile *file, const char *path, GError **error) {
  const int *size = file->image->grid.size;
  gsize i = file->n_finite;
  return i == mi_grid_count(&file->image->grid) ||
         mi_fail(error, MI_ERROR_FORMAT, _("“%s” holds %g at voxel (%zu, %zu, %zu)."), path,
                 file->image->values[i], i % size[MI_X], i / size[MI_X] % size[MI_Y],
                 i / size[MI_X] / size[MI_Y]);
}

MiImage *mi_study_read_image(const char *path, const MiGrid *grid, MiCache *cache,
                             const MiTask *task, GError **error) {
  g_autoptr(ImageFile) file = get_image_file(path, grid, cache, task, error);
  if (!file || !check_finite(file, path, error))
    return NULL;
  MiImage *image = file->image;
  if (image->grid_known || !grid)
    return mi_image_ref(image);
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

void mi_study_suggest_grid_of(MiSettings *settings, const char *image_path) {
  if (!mi_settings_text(settings, &mi_setting_grid) &&
      !mi_settings_text(settings, &mi_setting_size))
    mi_settings_set(settings, mi_setting_grid.key, image_path);
}

MiImage *mi_study_open_image(const char *path, const MiSettings *settings, MiCache *cache,
                             const MiTask *task, GError **error) {
  g_autoptr(MiSettings) grid_settings = mi_settings_copy(settings);
  mi_study_suggest_grid_of(grid_settings, path);
  MiGrid grid;
  if (!mi_study_choose_grid(grid_settings, NULL, &grid, cache, task, error))
    return NULL;
  return mi_study_read_image(path, grid.size[MI_X] > 0 ? &grid : NULL, cache, task, error);
}
