// After each fault the window says what happened, keeps what it had, and goes on working.
#include "compute/host.h"
#include "faults/cycles.h"
#include "faults/injected.h"

#include <errno.h>
#include <string.h>

static MiWindow *open_window(void) {
  MiWindow *window = mi_test_window_new(NULL);
  mi_open_small_study(window, MI_SMALL_PET " iterations=2");
  return window;
}

static MiImage *reconstruct(MiWindow *window) {
  MiDocument *document = mi_window_get_document(window);
  guint results = mi_document_get_results(document)->len;
  mi_test_activate(window, "reconstruct", NULL);
  mi_test_settle(window);
  g_assert_cmpstr(mi_document_get_state(document)->failure, ==, NULL);
  g_assert_cmpuint(mi_document_get_results(document)->len, ==, results + 1);
  return mi_image_ref(mi_document_get_volume(document)->image);
}

static void assert_reconstructs(MiWindow *window, const MiImage *expected) {
  g_autoptr(MiImage) image = reconstruct(window);
  g_assert_cmpfloat(
      mi_test_relative_l2(image->values, expected->values, mi_grid_count(&image->grid)), <, 1e-5);
}

// Also ends the fault.
static void assert_says(MiWindow *window, const char *words) {
  mi_test_settle(window);
  MiDocument *document = mi_window_get_document(window);
  GtkWidget *bar = mi_test_find_named(window, "failure");
  if (!bar || !mi_test_find_text(bar, words))
    g_error("“%s” is not on show; the failure is: %s", words,
            mi_document_get_state(document)->failure);
  const GPtrArray *results = mi_document_get_results(document);
  for (guint i = 0; i < results->len; i++)
    g_assert_nonnull(((MiResult *)results->pdata[i])->volume->image);
  mi_inject(MI_INJECT_NOTHING, 0);
}

static void assert_run_fails(MiWindow *window, MiInjection injection, const char *words) {
  mi_inject(injection, 1);
  mi_test_activate(window, "reconstruct", NULL);
  assert_says(window, words);
}

static gboolean is_forming(gpointer document) {
  const MiVolume *volume = mi_document_get_volume(document);
  return volume && !volume->image;
}

static void test_device(void) {
  MiWindow *window = open_window();
  MiDocument *document = mi_window_get_document(window);
  assert_run_fails(window, MI_INJECT_FAILED_BUILD, MI_INJECTED_BUILD_LOG);
  g_autoptr(MiImage) image = reconstruct(window);
  assert_run_fails(window, MI_INJECT_FULL_DEVICE, "memory");
  int contexts = mi_injector.contexts_made;
  assert_reconstructs(window, image);
  g_assert_cmpint(mi_injector.contexts_made, ==, contexts);

  mi_document_set(document, "iterations", "10000");
  mi_document_reconstruct(document);
  mi_test_wait_until(is_forming, document);
  mi_injector.refuses_contexts = TRUE;
  mi_inject(MI_INJECT_LOST_DEVICE, 1);
  assert_says(window, "CL_OUT_OF_RESOURCES");
  cairo_surface_destroy(mi_test_capture(window, "lost-device"));
  mi_document_set(document, "iterations", "2");
  assert_run_fails(window, MI_INJECT_NOTHING, "CL_DEVICE_NOT_AVAILABLE");

  mi_injector.refuses_contexts = FALSE;
  assert_reconstructs(window, image);
  g_assert_cmpint(mi_injector.contexts_made, ==, contexts + 1);
  mi_test_window_close(window);
  g_assert_cmpint(mi_injector.live_objects, ==, 0);
}

static void test_disk_and_memory(void) {
  MiWindow *window = open_window();
  MiDocument *document = mi_window_get_document(window);
  // The volume is a large block, and no slice is.
  mi_document_set(document, "size", "256,256,5");
  mi_test_settle(window);
  assert_run_fails(window, MI_INJECT_FULL_HOST, "of memory");
  mi_image_unref(reconstruct(window));

  const char *image = mi_test_path(MI_FAULTY_FOLDER "/image.mhd");
  const char *study = mi_test_path(MI_FAULTY_FOLDER "/study.michelo");
  mi_faulty_folder_empty();
  mi_document_save_image(document, image);
  mi_test_settle(window);
  guint image_files = mi_faulty_folder_age();
  g_assert_cmpuint(image_files, ==, 3);
  g_autofree char *earlier = mi_faulty_folder_describe();
  mi_inject(MI_INJECT_FULL_DISK, (int)image_files);
  mi_document_save_image(document, image);
  assert_says(window, g_strerror(ENOSPC));
  mi_inject(MI_INJECT_FULL_DISK, 1);
  mi_document_save_study(document, study);
  assert_says(window, "study.michelo” cannot be written");
  mi_assert_faulty_folder_is(earlier);

  mi_document_save_study(document, study);
  mi_test_settle(window);
  g_assert_cmpstr(mi_document_get_state(document)->failure, ==, NULL);
  g_assert_cmpuint(mi_faulty_folder_age(), ==, image_files + 1);
  mi_test_window_close(window);
}

// The window's own process dies while it writes its screenshot.
static void test_kill(void) {
  mi_faulty_folder_empty();
  const char *path = mi_test_file(MI_FAULTY_FOLDER "/window.png", "earlier", -1);
  g_autofree char *earlier = mi_faulty_folder_describe();
  gboolean struck = FALSE;
  g_auto(MiOutcome) outcome =
      mi_run_injected("michelo", MI_WORDS("--screenshot", path), MI_INJECT_KILL, 1, &struck);
  g_assert_true(struck && outcome.status == -1);
  mi_assert_faulty_folder_is(earlier);
}

// Their slices form before the eye too, though no kernel can cut them.
static void cycle_on_the_host(MiWindow *window, const char *pairs,
                              gboolean (*is_expected)(const MiCompute *compute)) {
  mi_start_endless_run(window, pairs);
  g_assert_true(
      is_expected(mi_document_get_volume(mi_window_get_document(window))->buffer->compute));
  mi_stop_and_close_study(window);
}

static void test_cycles(void) {
  MiWindow *window = mi_test_window_new(NULL);
  mi_cycle_study(window, MI_SMALL_PET);
  MiCensus before = mi_census_take(window);
  cycle_on_the_host(window, MI_SMALL_PET " device=c", mi_compute_is_plain);
  cycle_on_the_host(window, MI_SMALL_PET " max-memory=400K", mi_compute_is_streaming);
  mi_cycle_study(window, MI_SMALL_PET);
  mi_cycle_window(MI_SMALL_PET);
  mi_assert_same_census(before, mi_census_take(window));
  mi_test_window_close(window);
  g_assert_cmpint(mi_injector.live_objects, ==, 0);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  mi_inject_layer();
  g_test_add_func("/window-faults/device", test_device);
  g_test_add_func("/window-faults/disk-and-memory", test_disk_and_memory);
  g_test_add_func("/window-faults/kill", test_kill);
  g_test_add_func("/window-faults/cycles", test_cycles);
  return g_test_run();
}
