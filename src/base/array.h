// An n-dimensional array of numbers as a file stores them, in C order and host byte order.
#pragma once

#include "base/error.h"

typedef enum {
  MI_UINT8,
  MI_INT8,
  MI_UINT16,
  MI_INT16,
  MI_UINT32,
  MI_INT32,
  MI_UINT64,
  MI_INT64,
  MI_FLOAT32,
  MI_FLOAT64,
} MiElement;

gsize mi_element_size(MiElement element);
const char *mi_element_name(MiElement element);

// `source` need not be aligned.
double mi_element_get(const void *source, MiElement element, gsize index);
void mi_elements_to_float(float *target, const void *source, MiElement element, gsize count);
void mi_elements_swap_bytes(void *values, MiElement element, gsize count);

#define MI_ARRAY_MAX_RANK 8

typedef struct {
  MiElement element;
  guint rank;
  gsize shape[MI_ARRAY_MAX_RANK]; // slowest axis first
  gsize count;
  void *values;
} MiArray;

// All zeros.
MiArray *mi_array_new(MiElement element, guint rank, const gsize *shape, GError **error);
MiArray *mi_array_ref(MiArray *array);
void mi_array_unref(MiArray *array);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiArray, mi_array_unref)

static inline double mi_array_get(const MiArray *array, gsize index) {
  return mi_element_get(array->values, array->element, index);
}

// A new reference to the same numbers as float32: `array` itself where it already is.
MiArray *mi_array_as_float(MiArray *array, GError **error);

// "64 × 72 × 19"
char *mi_shape_describe(guint rank, const gsize *shape);
