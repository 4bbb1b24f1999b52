// The queue, from the window.
#include "app/queue/commands.h"
#include "safety.h"

static MiQueueItem *item_at(MiQueue *queue, guint index) {
  return mi_queue_get_items(queue)->pdata[index];
}

static void add_with(MiWindow *window, const char *iterations) {
  mi_test_type(window, "iterations", iterations);
  mi_test_activate(window, "add-to-queue", NULL);
}

static void assert_result(const char *name, const char *iterations) {
  g_autoptr(MiImage) image = mi_image_read(mi_test_path(name), NULL, NULL);
  g_assert_nonnull(image);
  assert_as_by_the_command_line(image, iterations);
}

static void test_studies_run_in_turn(void) {
  MiWindow *window = open_study();
  MiQueue *queue = mi_queue_of(GTK_WINDOW(window));
  add_with(window, "1");
  add_with(window, "4");
  mi_test_type(window, "iterations", "6");
  mi_queue_add_files(queue, MI_WORDS(mi_test_path("inputs/scan.his"), mi_test_path(STUDY)));
  GtkWindow *list = find_dialog("OSEM, 4 × 3");
  wait_for_text(list, "is not a study");
  g_signal_emit_by_name(mi_test_find_named(list, "later"), "clicked");
  mi_test_click(list, "Start");
  wait_for_text(window, "The queue has ended: 3 of 4 finished, 1 failed");
  g_assert_nonnull(mi_test_find_text(window, "Queue 3/4"));
  assert_result("<b>tiny & small-image.nii", "4");
  assert_result("<b>tiny & small-image-2.nii", "1");
  assert_result("<b>tiny & small-image-3.nii", "6");
  mi_test_click(list, "Show");
  mi_test_settle(window);
  g_assert_cmpstr(mi_document_get_result(mi_window_get_document(window))->title, ==,
                  "<b>tiny & small-image.nii");
  mi_test_window_close(window);
}

static gboolean is_gone(gpointer pointer) {
  return *(gpointer *)pointer == NULL;
}

static void test_failure_pause_and_closing(void) {
  MiWindow *window = open_study();
  MiQueue *queue = mi_queue_of(GTK_WINDOW(window));
  add_with(window, ENDLESS);
  mi_test_type(window, "iterations", "6");
  GtkWindow *list = find_dialog("OSEM, " ENDLESS);
  mi_queue_set_folder(queue, mi_test_path("nowhere"));
  mi_test_click(list, "Start");
  wait_for_text(list, "Failed");
  mi_queue_set_folder(queue, NULL);
  mi_test_click(list, "Try Again");
  mi_test_click(list, "Start");
  wait_for_text(list, "Iteration");

  // The window has a worker of its own.
  mi_test_activate(window, "reconstruct", NULL);
  mi_test_settle(window);
  g_assert_cmpuint(mi_document_get_result(mi_window_get_document(window))->objective->len, ==, 6);
  mi_test_click(list, "Pause");
  wait_for_text(list, "Paused");
  g_assert_true(g_file_test(item_at(queue, 0)->recovery->path, G_FILE_TEST_EXISTS));
  mi_test_click(list, "Start");

  g_object_add_weak_pointer(G_OBJECT(queue), (gpointer *)&queue);
  gtk_window_close(GTK_WINDOW(window));
  mi_test_click(find_dialog("1 study in the queue is not finished"), "Discard");
  mi_test_wait_until(is_gone, &queue);
}

void add_queue_tests(void) {
  g_test_add_func("/queue/in-turn", test_studies_run_in_turn);
  g_test_add_func("/queue/failure-pause-closing", test_failure_pause_and_closing);
}
