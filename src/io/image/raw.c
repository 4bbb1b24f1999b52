#include "io/image/raw.h"

#include "io/byte-order.h"
#include "io/file.h"

#include <string.h>

static GBytes *map_values(const char *path, const MiTask *task, GError **error) {
  g_autoptr(GBytes) file = mi_file_map(path, error);
  GBytes *values = file ? mi_floats_in_host_order(file, error) : NULL;
  if (values && values != file)
    mi_task_note(task, _("The values of “%s” make sense only as big-endian, and are read so."),
                 path);
  return values;
}

static MiImage *read_on_grid(const char *path, const MiGrid *grid, const MiTask *task,
                             GError **error) {
  g_autoptr(GBytes) bytes = mi_grid_check(grid, error) ? map_values(path, task, error) : NULL;
  if (!bytes)
    return NULL;
  gsize found = g_bytes_get_size(bytes), expected = mi_grid_count(grid) * sizeof(float);
  if (found != expected)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("“%s” has %zu bytes, but %d × %d × %d voxels of float32 take %zu."), path,
                        found, grid->size[MI_X], grid->size[MI_Y], grid->size[MI_Z], expected);
  MiImage *image = mi_image_new(grid, error);
  if (image)
    memcpy(image->values, g_bytes_get_data(bytes, NULL), found);
  return image;
}

static MiImage *read_image(const char *path, const MiTask *task, GError **error) {
  return mi_fail_null(error, MI_ERROR_MISSING,
                      _("“%s” does not store its size. Give the grid with “--size” and “--voxel”, "
                        "or with “--grid”."),
                      path);
}

static gboolean write_image(const char *path, const MiImage *image, GError **error) {
  return mi_file_write(path, image->values, mi_grid_count(&image->grid) * sizeof(float), error);
}

static gboolean describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  g_autoptr(GBytes) bytes = map_values(path, task, error);
  if (!bytes)
    return FALSE;
  gsize size = 0;
  const float *values = g_bytes_get_data(bytes, &size);
  gsize count = size / sizeof(float);
  if (count * sizeof(float) != size)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is cut short: its %zu bytes are not a whole number of float32 voxels."),
                   path, size);
  mi_facts_add_number(facts, "voxels", _("Voxels"), (double)count, NULL);
  mi_facts_add_values(facts, values, 1, &count);
  return TRUE;
}

const MiFormat mi_format_raw = {
    .name = "raw",
    .title = N_("Image without a header (float32)"),
    .suffixes = ".raw",
    .holds = MI_HOLDS_IMAGE,
    .describe = describe,
    .read_image = read_image,
    .read_on_grid = read_on_grid,
    .write_image = write_image,
};
