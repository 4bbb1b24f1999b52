#include "io/ct/mat-file.h"

#include "io/ct/hdf5-file.h"
#include "io/file.h"

#include <string.h>

#define HEADER_LENGTH 128
#define TAG_LENGTH 8

static void ignore_message(int level, char *message) {
}

// Level 5 is a header, then variables that each start with their type and length.
static gboolean check_length(GBytes *file, const char *path, GError **error) {
  gsize size = 0, end = HEADER_LENGTH;
  const guint8 *bytes = g_bytes_get_data(file, &size);
  if (size < 10 || memcmp(bytes, "MATLAB 5.0", 10) != 0)
    return TRUE;
  while (end + TAG_LENGTH <= size) {
    guint32 length = (guint32)mi_element_get(bytes + end, MI_UINT32, 1);
    end += TAG_LENGTH + (bytes[HEADER_LENGTH - 1] == 'I' ? GUINT32_SWAP_LE_BE(length) : length);
  }
  return end <= size ||
         mi_fail(error, MI_ERROR_FORMAT,
                 _("“%s” is cut short: %zu bytes were expected, but %zu were found."), path, end,
                 size);
}

MiMat *mi_mat_open(const char *path, GError **error) {
  g_autoptr(GBytes) bytes = mi_file_map(path, error);
  if (!bytes || !check_length(bytes, path, error))
    return NULL;
  mi_hdf5_lock();
  Mat_LogInitFunc("michelo", ignore_message);
  MiMat *file = Mat_Open(path, MAT_ACC_RDONLY);
  if (file)
    return file;
  mi_hdf5_unlock();
  return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” is damaged, or is not a MATLAB file."), path);
}

void mi_mat_close(MiMat *file) {
  Mat_Close(file);
  mi_hdf5_unlock();
}

gboolean mi_mat_recognise(const MiProbe *probe) {
  return mi_probe_starts_with(probe, "MATLAB ", 7);
}

MiArray *mi_mat_to_array(const matvar_t *variable, const char *path, GError **error) {
  static const enum matio_classes classes[] = {
      [MI_UINT8] = MAT_C_UINT8,    [MI_INT8] = MAT_C_INT8,     [MI_UINT16] = MAT_C_UINT16,
      [MI_INT16] = MAT_C_INT16,    [MI_UINT32] = MAT_C_UINT32, [MI_INT32] = MAT_C_INT32,
      [MI_UINT64] = MAT_C_UINT64,  [MI_INT64] = MAT_C_INT64,   [MI_FLOAT32] = MAT_C_SINGLE,
      [MI_FLOAT64] = MAT_C_DOUBLE,
  };
  MiElement element = 0;
  while (element <= MI_FLOAT64 && classes[element] != variable->class_type)
    element++;
  gsize shape[MI_ARRAY_MAX_RANK];
  gboolean plain = element <= MI_FLOAT64 && !variable->isComplex && variable->data &&
                   variable->rank <= MI_ARRAY_MAX_RANK;
  for (int axis = 0; plain && axis < variable->rank; axis++)
    shape[axis] = variable->dims[variable->rank - 1 - axis];
  g_autoptr(MiArray) array = plain ? mi_array_new(element, variable->rank, shape, error) : NULL;
  if (plain && !array)
    return NULL;
  if (!plain || variable->nbytes != array->count * mi_element_size(element))
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” in “%s” is not an array of real numbers."),
                        variable->name ? variable->name : "", path);
  memcpy(array->values, variable->data, variable->nbytes);
  return g_steal_pointer(&array);
}
