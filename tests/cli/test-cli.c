// What all of michelo-cli's commands share: usage, exit status, studies and records.
#include "io/format.h"
#include "study/study.h"
#include "support/program.h"
#include "support/testing.h"

#include <glib/gstdio.h>
#include <string.h>

#define SCANNER_JSON \
  "{\"VERSION\": 3.2, \"scannerName\": \"tiny\", \"axialFOV\": 20, \"crystalSize_z\": 5," \
  "\"crystalSize_trans\": 6, \"crystalDepth\": 8, \"scannerRadius\": 50, \"detsPerRing\": 48," \
  "\"numRings\": 3, \"numDOI\": 1, \"maxRingDiff\": 2, \"minAngDiff\": 12}"
#define FOLDER "it's a $tudy é"
static const char scanner_path[] = FOLDER "/scanner.json", data_path[] = FOLDER "/data.his";
static const char saved_path[] = FOLDER "/saved.michelo", one_path[] = FOLDER "/one.michelo";
#define INPUTS "--scanner", scanner_path, "--data", data_path

static void run(const char *const *arguments) {
  json_decref(mi_test_cli(arguments));
}

static void write_inputs(void) {
  mi_test_file(scanner_path, SCANNER_JSON, -1);
  g_autoptr(MiImage) image = mi_image_new(&(MiGrid){{5, 4, 3}, {7, 7, 6}}, NULL);
  image->values[27] = 1;
  g_assert_true(mi_image_write(mi_test_path("point.nii"), image, NULL));
  run(MI_WORDS("project", "--scanner", scanner_path, "--image", "point.nii", "-o", data_path));
}

static void assert_same_image(const char *a, const char *b) {
  g_autoptr(MiImage) first = mi_image_read(mi_test_path(a), NULL, NULL);
  g_autoptr(MiImage) second = mi_image_read(mi_test_path(b), NULL, NULL);
  g_assert_true(mi_grid_equal(&first->grid, &second->grid));
  g_assert_cmpfloat(mi_test_relative_l2(first->values, second->values, mi_grid_count(&first->grid)),
                    <, 1e-5);
}

static void test_wrong_usage(void) {
  const struct {
    const char *arguments[10], *words[3];
  } cases[] = {
      {{NULL}, {"Usage"}},
      {{"rebuild"}, {"no command “rebuild”"}},
      {{"reconstruct", INPUTS}, {"(-o) is missing"}},
      {{"reconstruct", "--colour", "red", "-o", "a.nii"}, {"no flag --colour"}},
      {{"reconstruct", "-o", "a.nii", "--data"}, {"--data needs a value"}},
      {{"reconstruct", INPUTS, "--iterations", "many", "-o", "a.nii"}, {"--iterations", "many"}},
      {{"reconstruct", INPUTS, "--axis", "3", "-o", "a.nii"}, {"PET", "axis"}},
      {{"reconstruct", INPUTS, "-o", "a.jpg"}, {"a.jpg", ".nii"}},
      {{"reconstruct", "--data", data_path, "-o", "a.nii"}, {"--scanner"}},
      {{"project", INPUTS, "--image", "point.nii", "-o", "point.nii"}, {"will not be overwritten"}},
      {{"convert", data_path, "-o", data_path}, {"will not be overwritten"}},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    mi_test_cli_fails(cases[i].arguments, 2, cases[i].words);
  mi_test_cli_fails(MI_WORDS("reconstruct", INPUTS, "-o", "nowhere/a.nii"), 1,
                    MI_WORDS("nowhere/a.nii"));
  mi_test_cli_fails(MI_WORDS("info", "absent.his"), 1, MI_WORDS("absent.his", "No such file"));
}

static void test_flag_without_effect_is_named(void) {
  g_auto(MiOutcome) outcome =
      mi_test_run("michelo-cli", MI_WORDS("reconstruct", INPUTS, "--algorithm", "mlem",
                                          "--iterations", "1", "--subsets", "2", "-o", "a.nii"));
  g_assert_cmpint(outcome.status, ==, 0);
  g_assert_nonnull(strstr(outcome.err, "--subsets has no effect"));
}

static void test_help_names_every_setting(void) {
  g_auto(MiOutcome) outcome = mi_test_run("michelo-cli", MI_WORDS("reconstruct", "--help"));
  g_assert_cmpint(outcome.status, ==, 0);
  g_autoptr(GPtrArray) settings = mi_study_all_settings(NULL);
  for (guint i = 0; i < settings->len; i++) {
    const MiSetting *setting = settings->pdata[i];
    g_autofree char *flag = g_strdup_printf("--%s ", setting->key);
    g_assert_nonnull(strstr(outcome.out, flag));
    g_assert_true(!setting->fallback || mi_setting_check(setting, setting->fallback, NULL));
  }
}

static void test_no_device(void) {
  mi_test_file("no-drivers/none", "", 0);
  g_setenv("OCL_ICD_VENDORS", mi_test_path("no-drivers"), TRUE);
  g_autoptr(json_t) bare = mi_test_cli(MI_WORDS("devices"));
  g_assert_cmpuint(json_array_size(json_object_get(bare, "devices")), ==, 0);
  g_assert_true(json_is_true(json_object_get(json_object_get(bare, "plain_c"), "default")));
  g_auto(MiOutcome) outcome = mi_test_run(
      "michelo-cli", MI_WORDS("reconstruct", INPUTS, "--iterations", "2", "-o", "plain.nii"));
  g_assert_cmpint(outcome.status, ==, 0);
  g_assert_nonnull(strstr(outcome.err, "pocl-opencl-icd"));
  mi_test_cli_fails(MI_WORDS("reconstruct", INPUTS, "--device", "0", "-o", "a.nii"), 1,
                    MI_WORDS("no OpenCL driver"));
  g_unsetenv("OCL_ICD_VENDORS");
  run(MI_WORDS("reconstruct", INPUTS, "--iterations", "2", "-o", "opencl.nii"));
  assert_same_image("plain.nii", "opencl.nii");
  g_autoptr(json_t) summary = mi_test_cli(MI_WORDS("devices"));
  g_assert_cmpuint(json_array_size(json_object_get(summary, "devices")), >, 0);
}

static void test_study_and_record_repeat_the_run(void) {
  run(MI_WORDS("reconstruct", INPUTS, "--iterations", "2", "--voxel", "5,5,4.5", "--save-study",
               saved_path, "-o", "direct.nii"));
  g_autoptr(json_t) repeated =
      mi_test_cli(MI_WORDS("run", "direct.nii.json", "-o", "recorded.nii"));
  g_assert_cmpuint(json_array_size(json_object_get(repeated, "warnings")), ==, 0);
  assert_same_image("recorded.nii", "direct.nii");
  g_autoptr(json_t) record = mi_json_read(mi_test_path("direct.nii.json"), NULL);
  const json_t *result = json_object_get(record, "result");
  g_assert_true(json_is_false(json_object_get(result, "calibrated")));
  g_assert_nonnull(json_object_get(json_object_get(result, "inputs"), "data"));

  g_assert_cmpint(g_rename(mi_test_path(FOLDER), mi_test_path("moved")), ==, 0);
  run(MI_WORDS("run", "moved/saved.michelo", "-o", "moved.nii"));
  g_assert_cmpint(g_rename(mi_test_path("moved"), mi_test_path(FOLDER)), ==, 0);
  assert_same_image("moved.nii", "direct.nii");
}

// A study as the first release wrote it must open in every later one.
static void test_study_of_version_1(void) {
  mi_test_file(
      one_path,
      "{\"michelo\": 1, \"files\": {\"data\": \"data.his\", \"scanner\": \"scanner.json\"},"
      "\"settings\": {\"algorithm\": \"mlem\", \"iterations\": 2, \"size\": [9, 8, 3],"
      "\"voxel\": [5, 5, 4.5], \"tof-flip\": false}}",
      -1);
  run(MI_WORDS("run", one_path, "-o", "one.nii"));
  run(MI_WORDS("reconstruct", INPUTS, "--algorithm=mlem", "--iterations=2", "--size=9,8,3",
               "--voxel=5,5,4.5", "-o", "flags.nii"));
  assert_same_image("one.nii", "flags.nii");
  mi_test_file("future.michelo", "{\"michelo\": 99, \"settings\": {}}", -1);
  mi_test_cli_fails(MI_WORDS("run", "future.michelo", "-o", "a.nii"), 1,
                    MI_WORDS("future.michelo", "version 99"));
}

static void test_copied_command_survives_a_shell(void) {
  g_autoptr(MiSettings) settings = mi_settings_new();
  mi_settings_set(settings, "data", "a b'; $(rm x).his");
  g_autofree char *line = mi_study_command_line(settings);
  g_auto(GStrv) words = NULL;
  g_assert_true(g_shell_parse_argv(line, NULL, &words, NULL));
  g_assert_cmpstrv(
      words, MI_WORDS("michelo-cli", "reconstruct", "--data=a b'; $(rm x).his", "-o", "image.nii"));
}

static void test_convert_images(void) {
  run(MI_WORDS("convert", "point.nii", "-o", "point.npy"));
  run(MI_WORDS("convert", "point.nii", "-o", "grid.json"));
  run(MI_WORDS("convert", "point.npy", "--grid", "grid.json", "-o", "again.mha"));
  assert_same_image("again.mha", "point.nii");
  mi_test_cli_fails(
      MI_WORDS("convert", "point.npy", "--size", "3,4,5", "--voxel", "1,1,1", "-o", "a.nii"), 1,
      MI_WORDS("5 × 4 × 3", "3 × 4 × 5"));
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  write_inputs();
  g_test_add_func("/cli/wrong-usage", test_wrong_usage);
  g_test_add_func("/cli/flag-without-effect", test_flag_without_effect_is_named);
  g_test_add_func("/cli/help", test_help_names_every_setting);
  g_test_add_func("/cli/no-device", test_no_device);
  g_test_add_func("/cli/study-and-record", test_study_and_record_repeat_the_run);
  g_test_add_func("/cli/study-of-version-1", test_study_of_version_1);
  g_test_add_func("/cli/copied-command", test_copied_command_survives_a_shell);
  g_test_add_func("/cli/convert-images", test_convert_images);
  return g_test_run();
}
