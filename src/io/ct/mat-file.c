#include "io/ct/mat-file.h"

#include "base/memory.h"
#include "io/ct/vetting.h"

#include <string.h>

static void ignore_message(int level, const char *message) {
}

MiMat *mi_mat_open(const char *path, GError **error) {
  if (!mi_vet_once(path, mi_vet_mat, error))
    return NULL;
  mi_hdf5_lock();
  Mat_LogInitFunc("michelo", (gpointer)ignore_message); // older versions declare no const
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
  gsize shape[MI_ARRAY_MAX_RANK], count = 1;
  gboolean plain = element <= MI_FLOAT64 && !variable->isComplex && variable->data &&
                   variable->rank <= MI_ARRAY_MAX_RANK;
  for (int axis = 0; plain && axis < variable->rank; axis++)
    count = mi_size_product(count, shape[axis] = variable->dims[variable->rank - 1 - axis]);
  if (!plain || variable->nbytes != mi_size_product(count, mi_element_size(element)))
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” in “%s” is not an array of real numbers."),
                        variable->name ? variable->name : "", path);
  MiArray *array = mi_array_new(element, variable->rank, shape, error);
  if (array)
    memcpy(array->values, variable->data, variable->nbytes);
  return array;
}
