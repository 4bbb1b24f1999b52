// Unsaved work, inputs that have moved, and runs that were interrupted.
#include "app/document-work.h"
#include "app/safety/guard.h"
#include "io/study-file.h"
#include "safety.h"
#include "study/jobs/checkpoint-file.h"
#include "study/jobs/job.h"

#include <glib/gstdio.h>
#include <string.h>

static void write_study(void) {
  g_assert_cmpint(g_mkdir(mi_test_path("inputs"), 0700), ==, 0);
  json_decref(mi_test_cli(MI_WORDS("simulate", "--phantom=nema", "--scanner-detectors=48",
                                   "--scanner-rings=3", "-o", "inputs/scan.his", "--save-scanner",
                                   "inputs/scanner.json")));
  json_decref(
      mi_test_cli(MI_WORDS("convert", "inputs/scan.his", "--scanner=inputs/scanner.json",
                           "--size=16,16,3", "--iterations=6", "--subsets=3", "-o", STUDY)));
}

MiWindow *open_study(void) {
  MiWindow *window = mi_test_window_new(MI_WORDS(mi_test_path(STUDY)));
  mi_guard_install(window);
  return window;
}

GtkWindow *find_dialog(const char *words) {
  g_autoptr(GList) windows = gtk_window_list_toplevels();
  for (const GList *link = windows; link; link = link->next)
    if (!MI_IS_WINDOW(link->data) && mi_test_find_text(link->data, words))
      return link->data;
  return NULL;
}

static gboolean shows_text(gpointer pair) {
  return mi_test_find_text(((gpointer *)pair)[0], ((gpointer *)pair)[1]) != NULL;
}

void wait_for_text(gpointer root, const char *words) {
  mi_test_wait_until(shows_text, (gpointer[]){root, (gpointer)words});
}

void assert_as_by_the_command_line(const MiImage *image, const char *iterations) {
  json_decref(mi_test_cli(MI_WORDS("run", STUDY, "--iterations", iterations, "-o", "script.nii")));
  g_autoptr(MiImage) expected = mi_image_read(mi_test_path("script.nii"), NULL, NULL);
  g_assert_true(mi_grid_equal(&image->grid, &expected->grid));
  g_assert_cmpfloat(
      mi_test_relative_max(image->values, expected->values, mi_grid_count(&image->grid)), <, 1e-6);
}

static void answer(MiWindow *window, const char *question, const char *button) {
  GtkWindow *dialog = find_dialog(question);
  g_assert_nonnull(dialog);
  mi_test_click(dialog, button);
  mi_test_settle(window);
}

static void test_closing_asks_first(void) {
  MiWindow *window = open_study();
  MiDocument *document = mi_window_get_document(window);
  mi_test_type(window, "iterations", "2");
  mi_test_activate(window, "reconstruct", NULL);
  mi_test_settle(window);
  gtk_window_close(GTK_WINDOW(window));
  g_assert_nonnull(find_dialog("“Run 1: OSEM, 2 × 3” is not saved"));
  answer(window, "settings are not saved", "Cancel");
  g_assert_null(find_dialog("not saved"));
  g_assert_nonnull(mi_document_get_result(document));

  mi_test_activate(window, "close-study", NULL);
  answer(window, "settings are not saved", "Save Study");
  g_autoptr(MiSettings) saved = mi_study_file_read(mi_test_path(STUDY), NULL);
  g_assert_cmpstr(mi_settings_lookup(saved, "iterations"), ==, "2");
  g_assert_null(find_dialog("settings are not saved"));
  answer(window, "is not saved", "Cancel");

  mi_document_save_image(document, mi_test_path("nowhere/image.nii"));
  mi_test_settle(window);
  mi_document_remove_result(document, mi_document_get_result(document));
  answer(window, "is not saved", "Cancel");
  mi_document_save_image(document, mi_test_path("image.nii"));
  mi_test_type(window, "iterations", "6");
  mi_test_activate(window, "save-study", NULL);
  mi_test_settle(window);
  mi_test_window_close(window);
}

static void test_opening_asks_first(void) {
  MiWindow *window = open_study();
  MiDocument *document = mi_window_get_document(window);
  mi_test_type(window, "iterations", "9");
  for (int discards = FALSE; discards <= TRUE; discards++) {
    mi_document_open(document, NULL, MI_WORDS(mi_test_path(STUDY)), NULL);
    mi_test_settle(window);
    answer(window, "settings are not saved", discards ? "Discard" : "Cancel");
    g_assert_cmpstr(mi_settings_lookup(mi_document_get_settings(document), "iterations"), ==,
                    discards ? "6" : "9");
  }
  mi_document_export(document, mi_test_path("inputs/scan.his"));
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_text(window, "will not be overwritten"));
  mi_test_window_close(window);
}

static void test_moved_inputs(void) {
  g_assert_cmpint(g_rename(mi_test_path("inputs"), mi_test_path("moved")), ==, 0);
  MiWindow *window = open_study();
  MiDocument *document = mi_window_get_document(window);
  g_assert_nonnull(mi_test_find_text(window, "Where is “scan.his”?"));
  g_assert_nonnull(mi_test_find_text(window, "1 more input is missing"));
  mi_document_locate_input(document, mi_test_path("moved/scan.his"));
  mi_test_settle(window);
  g_assert_null(mi_test_find_text(window, "Where is"));
  g_assert_true(mi_document_can_reconstruct(document));
  mi_test_activate(window, "close-study", NULL);
  answer(window, "settings are not saved", "Discard");
  mi_test_window_close(window);
  g_assert_cmpint(g_rename(mi_test_path("moved"), mi_test_path("inputs")), ==, 0);
}

static char *find_checkpoint(void) {
  const char *folder = mi_test_path("state/michelo/checkpoints");
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  for (const char *name; listing && (name = g_dir_read_name(listing));)
    if (g_str_has_suffix(name, ".checkpoint"))
      return g_build_filename(folder, name, NULL);
  return NULL;
}

static gboolean has_checkpoint(gpointer unused) {
  g_autofree char *path = find_checkpoint();
  return path != NULL;
}

static void stop_in_third_iteration(const char *stage, double fraction, gpointer stop) {
  if (strstr(stage, "Iteration 3 of 6, subset 2"))
    g_cancellable_cancel(stop);
}

// What a window that was killed leaves behind.
static void leave_checkpoint(void) {
  g_autoptr(MiSettings) settings = mi_study_file_read(mi_test_path(STUDY), NULL);
  g_autoptr(MiScan) scan = mi_scan_load(settings, NULL, NULL, NULL);
  g_autoptr(MiRecovery) recovery = mi_recovery_new(NULL);
  g_autoptr(MiFacts) facts = mi_facts_new();
  g_autoptr(GCancellable) stop = g_cancellable_new();
  MiJob job = {scan, settings, mi_test_path("never.nii"), recovery->path, .facts = facts};
  g_assert_false(mi_job_run(&job, mi_test_compute(MI_SHAPE_AUTO),
                            &(MiTask){stop, stop_in_third_iteration, NULL, stop}, NULL, NULL));
}

static void test_interrupted_run(void) {
  leave_checkpoint();
  MiWindow *window = mi_test_window_new(NULL);
  MiDocument *document = mi_window_get_document(window);
  g_assert_nonnull(mi_test_find_text(window, "“scan.his” was interrupted at iteration 3"));
  mi_test_click(window, "Resume");
  mi_test_settle(window);
  const MiResult *result = mi_document_get_result(document);
  g_assert_cmpuint(g_array_index(result->kept, MiKeptIteration, 0).iteration, ==, 3);
  g_assert_cmpuint(result->objective->len, ==, 6);
  assert_as_by_the_command_line(result->volume->image, "6");
  g_assert_false(has_checkpoint(NULL));

  mi_document_set(document, "iterations", ENDLESS);
  mi_document_set(document, "checkpoint-every", "0.01");
  mi_document_reconstruct(document);
  mi_test_wait_until(has_checkpoint, NULL);
  g_autofree char *path = find_checkpoint();
  g_autoptr(MiCheckpointFile) file = mi_checkpoint_file_read(path, NULL);
  g_assert_true(mi_settings_equal(file->label.settings, mi_document_get_settings(document)));
  // Another window must not take the checkpoint of a run that is alive.
  g_assert_null(mi_recovery_find());
  mi_document_stop(document);
  mi_test_settle(window);
  g_assert_false(has_checkpoint(NULL));
  mi_test_window_close(window);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  write_study();
  g_test_add_func("/safety/closing", test_closing_asks_first);
  g_test_add_func("/safety/opening", test_opening_asks_first);
  g_test_add_func("/safety/moved-inputs", test_moved_inputs);
  g_test_add_func("/safety/interrupted-run", test_interrupted_run);
  add_queue_tests();
  return g_test_run();
}
