// The estimate that the window shows against the window's own peak. For each job this program
// starts itself again, with the arguments of michelo-cli reconstruct.
#include "job.h"
#include "study/estimate.h"
#include "study/study.h"
#include "support/window.h"

#include <stdio.h>
#include <string.h>

#define SELF "tests/bench-window-memory"

static const struct {
  const char *name;
  Job job;
} cases[] = {
    {"Histogram, OSEM", {JOB_HISTOGRAM, 1, 1, "", SELF}},
    {"List mode, OSEM", {JOB_EVENTS, 1, 1, "", SELF}},
    {"CT, FDK", {JOB_CT, 3, 8, "--algorithm fdk", SELF}},
    {"CT, CGLS", {JOB_CT, 1, 1, "--algorithm cgls", SELF}},
};

static void reconstruct_in_window(char **words) {
  g_autoptr(MiSettings) settings = mi_settings_new();
  for (; *words; words++)
    if (g_str_has_prefix(*words, "--"))
      mi_settings_set(settings, *words + strlen("--"), words[1]);
  g_assert_true(mi_study_save("job.michelo", settings, NULL));
  g_autofree char *study = g_canonicalize_filename("job.michelo", NULL);
  MiWindow *window = mi_test_window_new(MI_WORDS(study));
  mi_test_activate(window, "reconstruct", NULL);
  mi_test_settle(window);
  const MiVolume *volume = mi_document_get_volume(mi_window_get_document(window));
  g_assert_true(volume && volume->image);
  mi_test_window_close(window);
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  if (argc > 1 && g_str_equal(argv[1], "reconstruct")) {
    reconstruct_in_window(argv);
    return 0;
  }
  gboolean holds = TRUE;
  job_print_heading("");
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    JobCost cost = job_run(&cases[i].job);
    cost.estimate += MI_WINDOW_BYTES;
    holds &= job_print(cases[i].name, &cost);
    printf("\n");
  }
  return holds ? 0 : 1;
}
