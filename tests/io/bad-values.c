// One value of a sample is made NaN, infinite or negative. It must be reported with its place.
#include "io/samples/samples.h"
#include "io/suites.h"

#include <math.h>
#include <string.h>

// `from_end` counts float32 values, of which the last is 1.
static const char *spoil(const char *name, const char *file, guint from_end, float value) {
  const char *path = sample_write(sample_named(name), "spoilt");
  g_autoptr(GByteArray) bytes = sample_bytes(file);
  memcpy(bytes->data + bytes->len - from_end * sizeof value, &value, sizeof value);
  sample_put("spoilt", file, bytes);
  return path;
}

static void assert_place(const char *path, const char *key, const char *expected) {
  g_autoptr(MiFacts) facts = mi_facts_new();
  g_assert_true(mi_file_describe(path, facts, NULL, NULL));
  g_autoptr(json_t) place = json_loads(expected, 0, NULL);
  g_autofree char *found = mi_json_print(facts->json);
  if (!json_equal(json_object_get(facts->json, key), place))
    g_error("“%s” is not %s in %s", key, expected, found);
}

static void test_arrays(void) {
  static const char *const images[][2] = {{"nifti", "image.nii"},
                                          {"mha", "image.mha"},
                                          {"interfile", "image.v"},
                                          {"npy", "image.npy"},
                                          {"den", "image.den"}};
  for (gsize i = 0; i < G_N_ELEMENTS(images); i++)
    assert_place(spoil(images[i][0], images[i][1], 7, i % 2 ? NAN : INFINITY), "first_not_finite",
                 "[2, 2, 3]");
  assert_place(spoil("his", "scan.his", 6, NAN), "first_not_finite", "[3, 14, 4]");
  assert_place(spoil("his", "scan.his", 6, -2), "first_negative", "[3, 14, 4]");
  // STIR stores the TOF bins the other way, and its last segment is +1.
  assert_place(spoil("stir", "stir.s", 9, -2), "first_negative", "[0, 3, 6, 5]");
}

static void test_projections(void) {
  g_autoptr(GByteArray) bytes = sample_bytes("scan.mat");
  // MATLAB's columns have 3 views each, and the values count up from 1.
  memcpy(memmem(bytes->data, bytes->len, &(double){8}, sizeof(double)), &(double){NAN},
         sizeof(double));
  assert_place(sample_put("spoilt", "scan.mat", bytes), "first_not_finite", "[1, 0, 2]");
}

static void test_events(void) {
  const struct {
    const char *sample, *file;
    guint from_end;
    float value;
    const char *place;
  } cases[] = {
      {"lmdat", "scan.lmDat", 1, -1, "Event 23"},
      {"lmdat", "scan.lmDat", 7, NAN, "Event 22"},
      {"shis", "scan.shis", 1, -1, "record 11"},
      {"shis", "scan.shis", 4, INFINITY, "record 10"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    const char *path = spoil(cases[i].sample, cases[i].file, cases[i].from_end, cases[i].value);
    GError *error = NULL;
    g_assert_null(sample_read(sample_named(cases[i].sample), path, &error));
    mi_assert_error_mentions(&error, path, cases[i].place, NULL);
  }
}

void add_bad_value_tests(void) {
  g_test_add_func("/bad-values/arrays", test_arrays);
  g_test_add_func("/bad-values/projections", test_projections);
  g_test_add_func("/bad-values/events", test_events);
}
