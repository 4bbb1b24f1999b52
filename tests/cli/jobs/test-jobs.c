#include "jobs.h"

void run_in_shell(const char *line) {
  g_autofree char *path = g_strconcat(mi_test_build_path("src"), ":", g_getenv("PATH"), NULL);
  g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "PATH", path, TRUE);
  g_autofree char *errors = NULL;
  int status = 0;
  g_assert_true(g_spawn_sync(mi_test_path("."), (char **)MI_WORDS("/bin/sh", "-ec", line),
                             environment, G_SPAWN_STDOUT_TO_DEV_NULL, NULL, NULL, NULL, &errors,
                             &status, NULL));
  if (status != 0)
    g_error("“%s” failed: %s", line, errors);
}

gboolean file_exists(const char *name) {
  return g_file_test(mi_test_path(name), G_FILE_TEST_EXISTS);
}

static GArray *read_frames(const char *name) {
  g_autoptr(GError) error = NULL;
  GArray *frames = mi_dynamic_read(mi_test_path(name), NULL, &error);
  g_assert_no_error(error);
  return frames;
}

void assert_same_frames(const char *found, const char *expected, double tolerance) {
  g_autoptr(GArray) founds = read_frames(found);
  g_autoptr(GArray) expecteds = read_frames(expected);
  g_assert_cmpuint(founds->len, ==, expecteds->len);
  for (guint i = 0; i < founds->len; i++) {
    const MiFrameImage *a = mi_dynamic_at(founds, i), *b = mi_dynamic_at(expecteds, i);
    g_assert_true(mi_grid_equal(&a->image->grid, &b->image->grid));
    g_assert_cmpstr(a->image->unit, ==, b->image->unit);
    g_assert_cmpfloat(a->span.start, ==, b->span.start);
    g_assert_cmpfloat(a->span.end, ==, b->span.end);
    g_assert_cmpfloat(
        mi_test_relative_max(a->image->values, b->image->values, mi_grid_count(&a->image->grid)),
        <=, tolerance);
  }
}

static void write_studies(void) {
  run_in_shell(
      "mkdir inputs\n"
      "michelo-cli simulate --phantom nema --scanner-detectors 48 --scanner-rings 3 --counts 2e4"
      " -o inputs/scan.lmDat --save-scanner inputs/scanner.json\n"
      "pet='--scanner inputs/scanner.json --size 16,16,3 --iterations 2 --subsets 3'\n"
      "michelo-cli convert inputs/scan.lmDat $pet -o volume.michelo\n"
      "michelo-cli convert inputs/scan.lmDat $pet --frames 2x5,2x15,20 -o dynamic.michelo\n"
      "for beam in cone parallel; do\n"
      "  michelo-cli simulate --modality ct --beam $beam --detector 20,12 --views 24 -o $beam.den"
      " --save-geometry $beam.matrices\n"
      "  michelo-cli convert $beam.den --geometry $beam.matrices -o $beam.michelo\n"
      "done");
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  write_studies();
  add_part_tests();
  add_checkpoint_tests();
  add_file_tests();
  add_release_tests();
  return g_test_run();
}
