#include "study/pet/results.h"

#include "io/file.h"
#include "io/pet/data.h"

#include <string.h>

MiImage *read_image(const char *name) {
  g_autoptr(GError) error = NULL;
  MiImage *image = mi_image_read(mi_test_path(name), NULL, &error);
  g_assert_no_error(error);
  return image;
}

static MiArray *copy_floats(const float *values, gsize count) {
  MiArray *array = mi_array_new(MI_FLOAT32, 1, &count, NULL);
  memcpy(array->values, values, count * sizeof *values);
  return array;
}

MiArray *read_values(const char *name) {
  g_autoptr(GError) error = NULL;
  if (mi_path_has_suffix(name, ".npy")) {
    g_autoptr(MiArray) array = mi_npy_read(mi_test_path(name), &error);
    g_assert_no_error(error);
    return mi_array_as_float(array, NULL);
  }
  if (mi_path_has_suffix(name, ".his")) {
    g_autoptr(MiPetData) data = mi_pet_data_read(mi_test_path(name), NULL, NULL, &error);
    g_assert_no_error(error);
    return copy_floats(data->histogram->values, data->histogram->count);
  }
  g_autoptr(MiImage) image = read_image(name);
  return copy_floats(image->values, mi_grid_count(&image->grid));
}

void assert_relative_l2(const char *found, const char *expected, double tolerance) {
  g_autoptr(MiArray) ours = read_values(found);
  g_autoptr(MiArray) theirs = read_values(expected);
  g_assert_cmpuint(ours->count, ==, theirs->count);
  double difference = mi_test_relative_l2(ours->values, theirs->values, ours->count);
  g_test_message("%s differs by %.2g from %s", found, difference, expected);
  g_assert_cmpfloat(difference, <, tolerance);
}

void run_cli(const char *const *arguments) {
  json_decref(mi_test_cli(arguments));
}

const char *write_floats(const char *name, guint rank, const gsize *shape, const float *values) {
  g_assert_true(mi_npy_write(mi_test_path(name), MI_FLOAT32, rank, shape, values, NULL));
  return mi_test_path(name);
}
