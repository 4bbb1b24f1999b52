// A study's inputs: moved, protected from its outputs, and named in a copied command.
#include "io/study-file.h"
#include "jobs.h"
#include "study/jobs/moved-inputs.h"
#include "study/study.h"

#include <glib/gstdio.h>

static void test_moved_inputs(void) {
  RUN("run", "volume.michelo", "-o", "before.nii");
  run_in_shell("mkdir -p lone empty; cp volume.michelo lone");
  REFUSED(1, MI_WORDS("run", "lone/volume.michelo", "-o", "after.nii"), "lone/inputs/scan.lmDat",
          "lone/inputs/scanner.json", "--inputs-in");
  REFUSED(1, MI_WORDS("run", "lone/volume.michelo", "--inputs-in", "empty", "-o", "after.nii"),
          "not in “empty” either");
  RUN("run", "lone/volume.michelo", "--inputs-in", ".", "--save-study", "found.michelo", "-o",
      "after.nii");
  assert_same_frames("after.nii", "before.nii", 0);
  g_autoptr(MiSettings) found = mi_study_file_read(mi_test_path("found.michelo"), NULL);
  g_assert_cmpstr(mi_settings_lookup(found, "data"), ==, mi_test_path("inputs/scan.lmDat"));
}

static void test_inputs_that_moved_together(void) {
  g_autoptr(MiSettings) settings = mi_settings_new();
  mi_settings_set(settings, "data", mi_test_path("old/day/scan.his"));
  mi_settings_set(settings, "scanner", mi_test_path("old/scanners/ring.json"));
  mi_settings_set(settings, "attenuation", mi_test_path("elsewhere/mu.nii"));
  mi_settings_set(settings, "randoms", mi_test_path("old/day/gone.his"));
  const char *scanner = mi_test_file("new/scanners/ring.json", "{}", -1);
  const char *map = mi_test_file("new/monday/mu.nii", "?", -1);
  mi_inputs_locate(settings, &mi_setting_data, mi_test_file("new/monday/renamed.his", "?", -1));
  g_assert_cmpstr(mi_settings_lookup(settings, "scanner"), ==, scanner);
  g_assert_cmpstr(mi_settings_lookup(settings, "attenuation"), ==, map);
  g_autoptr(GPtrArray) missing = mi_inputs_missing(settings);
  g_assert_cmpuint(missing->len, ==, 1);
  g_assert_cmpstr(((MiSetting *)missing->pdata[0])->key, ==, "randoms");
}

static void test_inputs_are_never_overwritten(void) {
  run_in_shell("mkdir own; michelo-cli run volume.michelo -o own/start.nii\n"
               "michelo-cli convert own/start.nii -o own/start.mhd\n"
               "cp own/start.nii own/x_it1.nii; cp inputs/scanner.json own/y.nii.json\n"
               "ln -s start.nii own/soft.nii; ln own/start.nii own/hard.nii; cp -rL own kept");
#define FROM(...) MI_WORDS("run", "volume.michelo", "--initial", __VA_ARGS__)
  const char *const *attempts[] = {
      FROM("own/start.nii", "-o", "own/../own/start.nii"),
      FROM("own/start.nii", "-o", "own/soft.nii"),
      FROM("own/soft.nii", "-o", "own/hard.nii"),
      FROM("own/start.mhd", "-o", "own/start.mhd.raw"),
      FROM("own/x_it1.nii", "--save-every=1", "-o", "own/x.nii"),
      FROM("own/start.nii", "--save-sensitivity=own/start.nii", "-o", "own/x.nii"),
      FROM("own/start.nii", "--save-study=own/start.nii", "-o", "own/x.nii"),
      FROM("own/start.nii", "--scanner=own/y.nii.json", "-o", "own/y.nii"),
  };
  for (gsize i = 0; i < G_N_ELEMENTS(attempts); i++)
    REFUSED(2, attempts[i], "will not be overwritten");
  run_in_shell("diff -r own kept >&2");
}

static void test_copied_command_gives_the_same_image(void) {
  const char *data = mi_test_path("-it's \"$(touch pwned)\" `a`\\\n*;é\xff.lmDat");
  run_in_shell("cp inputs/scan.lmDat plain.lmDat; rm -f image.nii");
  g_assert_cmpint(g_rename(mi_test_path("plain.lmDat"), data), ==, 0);
  g_autoptr(MiSettings) settings = mi_study_file_read(mi_test_path("volume.michelo"), NULL);
  mi_settings_set(settings, "data", data);
  mi_settings_set(settings, "centre", "-3, 0, 0");
  g_autofree char *line = mi_study_command_line(settings);
  g_assert_true(g_utf8_validate(line, -1, NULL));
  run_in_shell(line);
  g_assert_false(file_exists("pwned"));
  RUN("run", "volume.michelo", "--centre=-3,0,0", "-o", "expected.nii");
  assert_same_frames("image.nii", "expected.nii", 0);
}

void add_file_tests(void) {
  g_test_add_func("/jobs/files/moved", test_moved_inputs);
  g_test_add_func("/jobs/files/moved-together", test_inputs_that_moved_together);
  g_test_add_func("/jobs/files/never-overwritten", test_inputs_are_never_overwritten);
  g_test_add_func("/jobs/files/copied-command", test_copied_command_gives_the_same_image);
}
