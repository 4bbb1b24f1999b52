#include "helpers.h"
#include "io/file.h"
#include "io/pet/scanner-file.h"

MiPetData *read_data(const char *path, const char *layout) {
  GError *error = NULL;
  MiPetData *data = mi_pet_data_read(path, &(MiPetReadOptions){NULL, layout}, NULL, &error);
  g_assert_no_error(error);
  return data;
}

MiScanner *read_scanner(const char *source) {
  GError *error = NULL;
  MiScanner *scanner = mi_scanner_read(source, &error);
  g_assert_no_error(error);
  return scanner;
}

const char *write_data(const char *name, MiPetData data) {
  GError *error = NULL;
  mi_pet_data_write(mi_test_path(name), &data, NULL, &error);
  g_assert_no_error(error);
  return mi_test_path(name);
}

double described(const char *path, const char *key) {
  GError *error = NULL;
  g_autoptr(MiFacts) facts = mi_facts_new();
  mi_file_describe(path, facts, NULL, &error);
  g_assert_no_error(error);
  g_assert_true(json_is_number(json_object_get(facts->json, key)));
  return json_number_value(json_object_get(facts->json, key));
}

void assert_unreadable(const char *path, const char *layout, const char *words) {
  GError *error = NULL;
  g_assert_null(mi_pet_data_read(path, &(MiPetReadOptions){NULL, layout}, NULL, &error));
  mi_assert_error_mentions(&error, path, words, NULL);
}

void assert_same_file(const char *found, const char *expected) {
  g_autoptr(GBytes) one = mi_file_map(found, NULL), other = mi_file_map(expected, NULL);
  g_assert_true(one && other && g_bytes_equal(one, other));
}

const char *cut_short(const char *path, gsize bytes) {
  g_autoptr(GBytes) whole = mi_file_map(path, NULL);
  g_autofree char *base = g_path_get_basename(path), *name = g_strconcat("cut-", base, NULL);
  return mi_test_file(name, g_bytes_get_data(whole, NULL),
                      (gssize)(g_bytes_get_size(whole) - bytes));
}
