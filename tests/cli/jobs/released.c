// release-0.1.0/ holds studies, results and records as that release wrote them, and its commands
// with their flags. Never write them anew: later versions must go on reading them.
#include "io/study-file.h"
#include "jobs.h"
#include "study/study.h"

#include <string.h>

static const char *released(const char *name, const char *suffix) {
  g_autofree char *path = g_strconcat("tests/cli/jobs/release-0.1.0/", name, suffix, NULL);
  return mi_test_source_path(path);
}

static void assert_has_keys_of(const json_t *found, json_t *model) {
  for (void *at = json_object_iter(model); at; at = json_object_iter_next(model, at)) {
    const json_t *member = json_object_get(found, json_object_iter_key(at));
    if (!member)
      g_error("the key “%s” is gone", json_object_iter_key(at));
    assert_has_keys_of(member, json_object_iter_value(at));
  }
}

static void assert_opens_whole(const char *path) {
  g_autoptr(GError) error = NULL;
  g_autoptr(MiSettings) settings = mi_study_file_read(path, &error);
  g_assert_no_error(error);
  g_autoptr(MiScan) scan = mi_scan_load(settings, NULL, NULL, &error);
  g_assert_no_error(error);
  g_assert_null(scan->missing);
  g_autoptr(GPtrArray) known = mi_study_all_settings(scan->modality);
  g_autoptr(json_t) again = mi_study_to_json(path, settings, known, NULL);
  g_autoptr(json_t) written = mi_json_read(path, NULL);
  const char *sections[] = {"files", "settings"};
  for (gsize i = 0; i < G_N_ELEMENTS(sections); i++) {
    g_autofree char *found = mi_json_print(json_object_get(again, sections[i]));
    g_autofree char *expected = mi_json_print(json_object_get(written, sections[i]));
    g_assert_cmpstr(found, ==, expected);
  }
}

static void test_studies_and_results(void) {
  const char *names[] = {"pet", "dynamic", "ct", "simulated"};
  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    assert_opens_whole(released(names[i], ".michelo"));
    assert_opens_whole(released(names[i], ".nii.json"));
    RUN("run", released(names[i], ".michelo"), "-o", "today.nii");
    assert_same_frames("today.nii", released(names[i], ".nii"), 1e-4);
    g_autoptr(json_t) today = mi_json_read(mi_test_path("today.nii.json"), NULL);
    g_autoptr(json_t) then = mi_json_read(released(names[i], ".nii.json"), NULL);
    assert_has_keys_of(today, then);
  }
}

static void test_commands_and_flags(void) {
  g_autofree char *text = NULL;
  g_assert_true(g_file_get_contents(released("commands", ".txt"), &text, NULL, NULL));
  g_auto(GStrv) lines = g_strsplit(g_strchomp(text), "\n", -1);
  for (char **line = lines; *line; line++) {
    g_auto(GStrv) words = g_strsplit(*line, " ", -1);
    g_auto(MiOutcome) help = mi_test_run("michelo-cli", MI_WORDS(words[0], "--help"));
    for (char **flag = words + 1; *flag; flag++) {
      g_autofree char *entry = g_strconcat(" ", *flag, " ", NULL);
      if (!strstr(help.out, entry))
        g_error("“%s” has lost %s", words[0], *flag);
    }
  }
}

void add_release_tests(void) {
  g_test_add_func("/jobs/released/studies", test_studies_and_results);
  g_test_add_func("/jobs/released/flags", test_commands_and_flags);
}
