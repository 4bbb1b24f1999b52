// Interrupted runs. That each algorithm's state is whole is tested with the solvers.
#include "io/study-file.h"
#include "jobs.h"
#include "study/jobs/checkpoint-file.h"
#include "study/jobs/job.h"

#include <signal.h>
#include <string.h>

static guint iterations_in(const char *name) {
  g_autoptr(GError) error = NULL;
  g_autoptr(MiCheckpointFile) file = mi_checkpoint_file_read(mi_test_path(name), &error);
  g_assert_no_error(error);
  return file->iterations;
}

// Signals an endless run once `sign` exists. It must end by that signal.
static void interrupt_run(int number, const char *sign, const char *flag, const char *algorithm) {
  g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(
      G_SUBPROCESS_FLAGS_STDOUT_SILENCE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);
  g_subprocess_launcher_set_cwd(launcher, mi_test_path("."));
  g_autoptr(GSubprocess) process = g_subprocess_launcher_spawnv(
      launcher,
      MI_WORDS("env", "--default-signal=INT", mi_test_build_path("src/michelo-cli"), "run",
               "volume.michelo", "--iterations=100000", flag, algorithm, "-o", "cut.nii"),
      NULL);
  while (!file_exists(sign) && g_subprocess_get_identifier(process))
    g_usleep(1000);
  g_subprocess_send_signal(process, number);
  g_assert_true(g_subprocess_wait(process, NULL, NULL));
  g_assert_true(g_subprocess_get_if_signaled(process));
  g_assert_cmpint(g_subprocess_get_term_sig(process), ==, number);
  g_assert_false(file_exists("cut.nii"));
}

static void test_signals(void) {
  // Only the last, which cannot be caught, has written a checkpoint before the signal.
  const struct {
    int number;
    const char *sign, *flag, *algorithm;
  } cases[] = {
      {SIGINT, "cut_it2.nii", "--save-every=2", "--algorithm=osem"},
      {SIGTERM, "cut_it2.nii", "--save-every=2", "--algorithm=cosem"},
      {SIGKILL, "cut.nii.checkpoint", "--checkpoint-every=0", "--algorithm=ramla"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    run_in_shell("rm -f cut*");
    interrupt_run(cases[i].number, cases[i].sign, cases[i].flag, cases[i].algorithm);
    g_autofree char *end =
        g_strdup_printf("--iterations=%u", iterations_in("cut.nii.checkpoint") + 2);
    g_autoptr(json_t) resumed =
        mi_test_cli(MI_WORDS("run", "volume.michelo", end, cases[i].algorithm, "-o", "cut.nii"));
    g_autoptr(json_t) straight =
        mi_test_cli(MI_WORDS("run", "volume.michelo", end, cases[i].algorithm, "-o", "uncut.nii"));
    g_assert_true(json_is_true(json_object_get(resumed, "resumed")));
    g_assert_true(json_equal(json_object_get(resumed, "log_likelihood"),
                             json_object_get(straight, "log_likelihood")));
    assert_same_frames("cut.nii", "uncut.nii", 0);
    g_assert_false(file_exists("cut.nii.checkpoint"));
  }
}

typedef struct {
  GCancellable *stop;
  const char *last_stage; // Stop comes there; may be NULL
  GString *stages;
} Listener;

static void listen(const char *stage, double fraction, gpointer data) {
  Listener *listener = data;
  g_string_append_printf(listener->stages, "%s\n", stage);
  if (listener->last_stage && strstr(stage, listener->last_stage))
    g_cancellable_cancel(listener->stop);
}

// Returns the stages that it went through. `changes` are keys and values in turn.
static char *run_job(const char *study, const char *const *changes, const char *output,
                     const char *last_stage) {
  g_autoptr(GError) error = NULL;
  g_autoptr(MiSettings) settings = mi_study_file_read(mi_test_path(study), NULL);
  for (; *changes; changes += 2)
    mi_settings_set(settings, changes[0], changes[1]);
  g_autoptr(MiScan) scan = mi_scan_load(settings, NULL, NULL, &error);
  g_assert_no_error(error);
  g_autoptr(MiFacts) facts = mi_facts_new();
  MiJob job = {scan, settings, mi_test_path(output), .facts = facts};
  g_assert_true(mi_job_check(&job, NULL));
  g_autoptr(GCancellable) stop = g_cancellable_new();
  Listener listener = {stop, last_stage, g_string_new("")};
  mi_job_run(&job, mi_test_compute(MI_SHAPE_AUTO), &(MiTask){stop, listen, NULL, &listener}, NULL,
             &error);
  if (last_stage)
    g_assert_true(mi_error_is_cancelled(error));
  else
    g_assert_no_error(error);
  return g_string_free(listener.stages, FALSE);
}

static void assert_goes_on(const char *study, const char *const *changes, const char *done,
                           const char *last_stage) {
  g_autofree char *straight = run_job(study, changes, "straight.nii", NULL);
  g_free(run_job(study, changes, "stopped.nii", last_stage));
  g_autofree char *rest = run_job(study, changes, "stopped.nii", NULL);
  g_assert_nonnull(strstr(straight, done));
  g_assert_null(strstr(rest, done));
  assert_same_frames("stopped.nii", "straight.nii", 0);
}

static void test_stop_and_go_on(void) {
  assert_goes_on("dynamic.michelo", MI_WORDS("post-filter", "20"), "Frame 2 of 5",
                 "Frame 3 of 5: Iteration 2 of 2, subset 2");
  assert_goes_on("dynamic.michelo", MI_WORDS("iterations", "1"), "Frame 3 of 5", "Frame 4 of 5");
  assert_goes_on("cone.michelo", MI_WORDS("algorithm", "lsqr", "iterations", "6"), "Iteration 2 of",
                 "Iteration 4 of");
}

// CGLS would show at once if the doubles had been rounded to floats.
static void test_on_the_host(void) {
  assert_goes_on(
      "cone.michelo",
      MI_WORDS("algorithm", "cgls", "iterations", "8", "projector", "siddon", "device", "c"),
      "Iteration 2 of", "Iteration 4 of");
  assert_goes_on("cone.michelo",
                 MI_WORDS("algorithm", "cgls", "iterations", "4", "max-memory", "64K"),
                 "Iteration 1 of", "Iteration 3 of");
}

static void stop_after_one_part(const char *stage, double fraction, gpointer stop) {
  if (strstr(stage, "back-projecting") && fraction > 0)
    g_cancellable_cancel(stop);
}

static void test_filtered_back_projection(void) {
  g_autoptr(MiSettings) settings = mi_study_file_read(mi_test_path("cone.michelo"), NULL);
  mi_settings_set(settings, "projector", "joseph");
  g_autoptr(MiScan) scan = mi_scan_load(settings, NULL, NULL, NULL);
  g_autoptr(MiFacts) facts = mi_facts_new();
  g_autoptr(GCancellable) stop = g_cancellable_new();
  g_assert_false(mi_job_run(&(MiJob){scan, settings, mi_test_path("fdk.nii"), .facts = facts},
                            mi_test_compute(MI_SHAPE_AUTO),
                            &(MiTask){stop, stop_after_one_part, NULL, stop}, NULL, NULL));
  REFUSED(1,
          MI_WORDS("run", "cone.michelo", "--projector=joseph", "--resume", "--device=c", "-o",
                   "fdk.nii"),
          "another kind of device");
  g_assert_cmpuint(iterations_in("fdk.nii.checkpoint"), ==, 1);
  RUN("run", "cone.michelo", "--projector=joseph", "--resume", "-o", "fdk.nii");
  RUN("run", "cone.michelo", "-o", "whole.nii");
  assert_same_frames("fdk.nii", "whole.nii", 0);
}

static void test_on_another_device(void) {
#define CGLS "algorithm", "cgls", "iterations", "4", "projector", "siddon"
  g_free(run_job("cone.michelo", MI_WORDS(CGLS), "one.nii", NULL));
  for (int is_plain = FALSE; is_plain <= TRUE; is_plain++) {
    g_free(run_job("cone.michelo", MI_WORDS(CGLS), "two.nii", "Iteration 3 of"));
    g_autofree char *rest = run_job(
        "cone.michelo", MI_WORDS(CGLS, is_plain ? "device" : "max-memory", is_plain ? "c" : "64K"),
        "two.nii", NULL);
    g_assert_cmpint(strstr(rest, "Iteration 1 of") != NULL, ==, is_plain);
    assert_same_frames("two.nii", "one.nii", 1e-3);
  }
}

static void test_checkpoints_that_do_not_fit(void) {
  g_free(run_job("volume.michelo", MI_WORDS("iterations", "4"), "old.nii",
                 "Iteration 3 of 4, subset 2"));
#define RESUME(...) MI_WORDS("run", "volume.michelo", "--resume", __VA_ARGS__, "-o", "old.nii")
  REFUSED(1, RESUME("--iterations=4", "--subsets=2"), "old.nii.checkpoint", "--subsets 3");
  REFUSED(1, RESUME("--iterations=2"), "reached iteration 3");
  run_in_shell("head -c -9 old.nii.checkpoint >short; cp old.nii.checkpoint flipped\n"
               "printf ABCD | dd of=flipped bs=1 seek=2500 conv=notrunc");
  REFUSED(1, RESUME("--iterations=4", "--checkpoint=short"), "cut short or damaged");
  REFUSED(1, RESUME("--iterations=4", "--checkpoint=flipped"), "cut short or damaged");
  REFUSED(2, RESUME("--checkpoint=cone.den"), "cone.den", "will not be overwritten");

  g_autoptr(json_t) summary =
      mi_test_cli(MI_WORDS("run", "volume.michelo", "--subsets=2", "-o", "old.nii"));
  g_assert_null(json_object_get(summary, "resumed"));
  g_autofree char *warnings = mi_json_print(json_object_get(summary, "warnings"));
  g_assert_nonnull(strstr(warnings, "starts from the beginning"));
}

void add_checkpoint_tests(void) {
  g_test_add_func("/jobs/checkpoints/signals", test_signals);
  g_test_add_func("/jobs/checkpoints/stop", test_stop_and_go_on);
  g_test_add_func("/jobs/checkpoints/host", test_on_the_host);
  g_test_add_func("/jobs/checkpoints/analytic", test_filtered_back_projection);
  g_test_add_func("/jobs/checkpoints/another-device", test_on_another_device);
  g_test_add_func("/jobs/checkpoints/misfits", test_checkpoints_that_do_not_fit);
}
