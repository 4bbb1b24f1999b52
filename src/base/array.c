#include "base/array.h"

#include "base/memory.h"

#include <string.h>

#define EACH_ELEMENT(ROW) \
  ROW(MI_UINT8, guint8, "uint8") \
  ROW(MI_INT8, gint8, "int8") \
  ROW(MI_UINT16, guint16, "uint16") \
  ROW(MI_INT16, gint16, "int16") \
  ROW(MI_UINT32, guint32, "uint32") \
  ROW(MI_INT32, gint32, "int32") \
  ROW(MI_UINT64, guint64, "uint64") \
  ROW(MI_INT64, gint64, "int64") \
  ROW(MI_FLOAT32, float, "float32") \
  ROW(MI_FLOAT64, double, "float64")

#define DESCRIPTION(element, type, name) [element] = {sizeof(type), name},
static const struct {
  gsize size;
  const char *name;
} elements[] = {EACH_ELEMENT(DESCRIPTION)};

gsize mi_element_size(MiElement element) {
  return elements[element].size;
}

const char *mi_element_name(MiElement element) {
  return elements[element].name;
}

static inline double load(const guint8 *source, MiElement element, gsize index) {
#define LOAD(tag, type, name) \
  case tag: { \
    type value; \
    memcpy(&value, source + index * sizeof value, sizeof value); \
    return (double)value; \
  }
  switch (element) { EACH_ELEMENT(LOAD) }
  g_return_val_if_reached(0);
}

double mi_element_get(const void *source, MiElement element, gsize index) {
  return load(source, element, index);
}

void mi_elements_to_float(float *target, const void *source, MiElement element, gsize count) {
  // A constant tag in each loop lets the compiler vectorise it.
#define CONVERT(tag, type, name) \
  case tag: \
    for (gsize i = 0; i < count; i++) \
      target[i] = (float)load(source, tag, i); \
    break;
  switch (element) { EACH_ELEMENT(CONVERT) }
}

void mi_elements_swap_bytes(void *values, MiElement element, gsize count) {
  gsize size = mi_element_size(element);
  for (guint8 *bytes = values; count > 0; count--, bytes += size)
    for (gsize low = 0, high = size - 1; low < high; low++, high--) {
      guint8 kept = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = kept;
    }
}

MiArray *mi_array_new(MiElement element, guint rank, const gsize *shape, GError **error) {
  g_return_val_if_fail(rank <= MI_ARRAY_MAX_RANK, NULL);
  MiArray array = {.element = element, .rank = rank, .count = 1};
  for (guint axis = 0; axis < rank; axis++) {
    array.shape[axis] = shape[axis];
    array.count = mi_size_product(array.count, shape[axis]);
  }
  array.values = mi_allocate(array.count, mi_element_size(element), _("The array"), error);
  return array.values ? g_atomic_rc_box_dup(sizeof array, &array) : NULL;
}

MiArray *mi_array_ref(MiArray *array) {
  return g_atomic_rc_box_acquire(array);
}

static void clear_array(gpointer array) {
  g_free(((MiArray *)array)->values);
}

void mi_array_unref(MiArray *array) {
  g_atomic_rc_box_release_full(array, clear_array);
}

MiArray *mi_array_as_float(MiArray *array, GError **error) {
  if (array->element == MI_FLOAT32)
    return mi_array_ref(array);
  MiArray *floats = mi_array_new(MI_FLOAT32, array->rank, array->shape, error);
  if (floats)
    mi_elements_to_float(floats->values, array->values, array->element, array->count);
  return floats;
}

char *mi_shape_describe(guint rank, const gsize *shape) {
  GString *text = g_string_new(rank == 0 ? "1" : "");
  for (guint axis = 0; axis < rank; axis++)
    g_string_append_printf(text, axis == 0 ? "%zu" : " × %zu", shape[axis]);
  return g_string_free(text, FALSE);
}
