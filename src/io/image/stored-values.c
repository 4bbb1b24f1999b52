#include "io/image/stored-values.h"

#include "base/memory.h"
#include "io/file.h"
#include "io/unpacking.h"

#include <string.h>

static MiImage *refuse(const MiStoredValues *stored, gsize needed, gsize found, GError **error) {
  return mi_fail_null(error, MI_ERROR_FORMAT,
                      stored->deflated
                          ? _("“%s” does not fit its header: %d × %d × %d values of %s take %zu "
                              "bytes, but it holds %zu, which do not unpack to that.")
                          : _("“%s” does not fit its header: %d × %d × %d values of %s take %zu "
                              "bytes, but it holds %zu."),
                      stored->path, stored->size[MI_X], stored->size[MI_Y], stored->size[MI_Z],
                      mi_element_name(stored->element), needed, found);
}

MiImage *mi_stored_values_read(const MiStoredValues *stored, GError **error) {
  g_autoptr(GBytes) file = mi_file_map(stored->path, error);
  if (!file)
    return NULL;
  MiGrid grid = {{stored->size[MI_X], stored->size[MI_Y], stored->size[MI_Z]}, {1, 1, 1}};
  gsize count = mi_grid_count(&grid), needed = count * mi_element_size(stored->element);
  gsize length = g_bytes_get_size(file);
  gsize offset =
      stored->offset < 0 ? length - MIN(needed, length) : MIN((gsize)stored->offset, length);
  const guint8 *source = (const guint8 *)g_bytes_get_data(file, NULL) + offset;
  gsize found = length - offset;

  if (stored->deflated ? !mi_deflated_can_hold(source, found, needed) : needed != found)
    return refuse(stored, needed, found, error);
  g_autofree guint8 *copy = NULL;
  if ((stored->deflated || stored->big_endian) &&
      !(copy = mi_allocate(needed, 1, _("The image"), error)))
    return NULL;
  uLongf inflated = needed;
  if (stored->deflated &&
      (uncompress(copy, &inflated, source, found) != Z_OK || inflated != needed))
    return refuse(stored, needed, found, error);
  if (copy && !stored->deflated)
    memcpy(copy, source, needed);
  if (stored->big_endian)
    mi_elements_swap_bytes(copy, stored->element, count);
  MiImage *image = mi_image_new(&grid, error);
  if (image)
    mi_elements_to_float(image->values, copy ? copy : source, stored->element, count);
  return image;
}

MiImage *mi_image_from_array(const MiArray *array, const char *path, GError **error) {
  MiGrid grid = {.size = {1, 1, 1}, .voxel = {1, 1, 1}};
  gboolean fits = array->rank == 2 || array->rank == 3;
  for (guint axis = 0; fits && axis < array->rank; axis++) {
    gsize size = array->shape[array->rank - 1 - axis];
    fits = size >= 1 && size <= MI_GRID_MAX_SIZE;
    grid.size[axis] = (int)size;
  }
  if (!fits) {
    g_autofree char *shape = mi_shape_describe(array->rank, array->shape);
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” has the shape %s; an image is [z][y][x] or [y][x]."), path, shape);
  }
  MiImage *image = mi_image_new(&grid, error);
  if (image) {
    image->grid_known = FALSE;
    mi_elements_to_float(image->values, array->values, array->element, array->count);
  }
  return image;
}

gboolean mi_stored_values_write(const char *path, const char *header, const char *data_path,
                                const MiImage *image, GError **error) {
  gboolean together = g_str_equal(path, data_path);
  g_autoptr(MiWriter) data = mi_writer_new(data_path, error);
  g_autoptr(MiWriter) text = data && !together ? mi_writer_new(path, error) : NULL;
  if (!data || (!together && !text))
    return FALSE;
  mi_writer_put(together ? data : text, header, strlen(header));
  mi_writer_put(data, image->values, mi_grid_count(&image->grid) * sizeof(float));
  g_autoptr(MiOutputs) outputs = mi_outputs_begin();
  return mi_writer_commit(data, error) && (together || mi_writer_commit(text, error)) &&
         mi_outputs_commit(outputs, error);
}
