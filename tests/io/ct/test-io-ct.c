#include "io/ct/suites.h"
#include "io/file.h"

MiCtFile *open_file(const char *path) {
  g_autoptr(GError) error = NULL;
  MiCtFile *file = mi_ct_file_read(path, NULL, NULL, &error);
  g_assert_no_error(error);
  return file;
}

void assert_refused(const char *path, const char *words, const char *more_words) {
  g_autoptr(GError) error = NULL;
  g_autoptr(MiFacts) facts = mi_facts_new();
  g_assert_false(mi_file_describe(path, facts, NULL, &error));
  mi_assert_error_mentions(&error, words, more_words, NULL);
}

float read_pixel(const MiFrames *frames, int frame, int row, int column) {
  g_autofree float *values = g_new(float, mi_frames_pixels(frames));
  g_assert_true(frames->read(frames, &frame, 1, values, NULL));
  return values[row * frames->columns + column];
}

const char *cut_short(const char *path, const char *name, gsize length) {
  g_autoptr(GBytes) bytes = mi_file_map(path, NULL);
  g_assert_cmpuint(length, <, g_bytes_get_size(bytes));
  return mi_test_file(name, g_bytes_get_data(bytes, NULL), (gssize)length);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  add_array_tests();
  add_picture_tests();
  add_description_tests();
  add_hdf5_tests();
  return g_test_run();
}
