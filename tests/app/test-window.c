// The window, from opening files to a saved image.
#include "app/image/slices.h"
#include "app/remember/preferences.h"
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "pet/simulate.h"
#include "support/window.h"

#include <glib/gstdio.h>

#define ENDLESS "10000"

// A disc with one hot spot, away from every axis and diagonal.
static const MiSolid solids[] = {
    {MI_SOLID_CYLINDER, 1, {0, 0, 0}, {50, 50, 100}},
    {MI_SOLID_ELLIPSOID, 5, {28, -14, 8}, {11, 11, 11}},
};

static void write_inputs(void) {
  MiScannerLayout layout = {.per_ring = 96,
                            .rings = 8,
                            .layers = 1,
                            .max_ring_difference = 7,
                            .min_separation = 24,
                            .axial_length = 64,
                            .radius = 100,
                            .crystal_width = 6.4,
                            .crystal_height = 7,
                            .crystal_depth = 10};
  g_autoptr(MiScanner) scanner = mi_scanner_new("<b>small</b> & round", &layout, NULL, NULL, NULL);
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
  MiSimulation simulation = {&(MiPhantom){solids, 2}, .counts = 1e6, .noiseless = TRUE};
  g_autoptr(MiHistogram) histogram = mi_simulate_histogram(&simulation, binning, NULL, NULL, NULL);
  g_assert_true(mi_scanner_write(mi_test_path("scanner.json"), scanner, NULL));
  g_assert_true(
      mi_pet_data_write(mi_test_path("<disc> & spot.his"), &(MiPetData){histogram}, NULL, NULL));
  layout.rings = 9;
  g_autoptr(MiScanner) other = mi_scanner_new("other", &layout, NULL, NULL, NULL);
  g_assert_true(mi_scanner_write(mi_test_path("other.json"), other, NULL));
}

#define DATA mi_test_path("<disc> & spot.his")
#define BOTH_FILES MI_WORDS(DATA, mi_test_path("scanner.json"))

static gboolean can_reconstruct(MiWindow *window) {
  return g_action_group_get_action_enabled(G_ACTION_GROUP(window), "reconstruct");
}

// The grey level drawn at (x, y) mm of the transverse slice.
static int grey_at(MiWindow *window, cairo_surface_t *capture, double x, double y) {
  MiPlaneView *view =
      mi_slices_get_view(MI_SLICES(mi_test_find_type(window, MI_TYPE_SLICES, 0)), MI_Z);
  MiFrame frame;
  g_assert_true(mi_plane_view_get_frame(view, &frame));
  return (int)(mi_test_pixel(capture, GTK_WIDGET(view), mi_frame_page_x(&frame, x),
                             mi_frame_page_y(&frame, y)) &
               0xff);
}

static void assert_saved_as_by_the_command_line(MiWindow *window) {
  MiDocument *document = mi_window_get_document(window);
  mi_document_save_image(document, mi_test_path("window.nii"));
  mi_document_save_study(document, mi_test_path("study.michelo"));
  mi_test_settle(window);
  json_decref(mi_test_cli(MI_WORDS("run", "study.michelo", "-o", "script.nii")));
  g_autoptr(MiImage) saved = mi_image_read(mi_test_path("window.nii"), NULL, NULL);
  g_autoptr(MiImage) scripted = mi_image_read(mi_test_path("script.nii"), NULL, NULL);
  g_assert_true(mi_grid_equal(&saved->grid, &scripted->grid));
  g_assert_cmpfloat(
      mi_test_relative_l2(saved->values, scripted->values, mi_grid_count(&saved->grid)), <, 1e-4);
}

static void test_from_files_to_a_saved_image(void) {
  MiWindow *window = mi_test_window_new(NULL);
  MiDocument *document = mi_window_get_document(window);
  g_assert_nonnull(mi_test_find_text(window, "Drop files here"));
  mi_test_drop(window, DATA);
  g_assert_nonnull(mi_test_find_text(window, "The scanner is still needed"));
  g_assert_false(can_reconstruct(window));
  mi_test_drop(window, mi_test_path("other.json"));
  g_assert_nonnull(mi_test_find_text(window, "64 × 96 × 25"));
  g_assert_nonnull(mi_test_find_text(window, "79 × 96 × 25"));
  g_assert_false(can_reconstruct(window));
  mi_test_drop(window, mi_test_path("scanner.json"));
  g_assert_nonnull(mi_test_find_text(window, "Ready to reconstruct"));

  mi_test_type(window, "iterations", "4");
  mi_test_click(window, "Reconstruct");
  mi_test_settle(window);
  g_assert_cmpuint(mi_document_get_result(document)->objective->len, ==, 4);
  g_assert_nonnull(mi_test_find_named(window, "convergence"));
  mi_document_set_cursor(document, (double[]){-60, 60, 8});
  mi_test_settle(window);
  g_autoptr(cairo_surface_t) capture = mi_test_capture(window, "reconstructed");
  int spot = grey_at(window, capture, 28, -14), disc = grey_at(window, capture, -28, -14);
  g_assert_cmpint(spot, >, 200);
  g_assert_cmpfloat_with_epsilon(disc, 255 / 6.0, 15);
  g_assert_cmpfloat_with_epsilon(grey_at(window, capture, 28, 14), disc, 8);
  g_assert_cmpfloat_with_epsilon(grey_at(window, capture, -14, 28), disc, 8);
  g_assert_cmpint(grey_at(window, capture, 50, -50), <, 3);
  assert_saved_as_by_the_command_line(window);

  mi_test_activate(window, "close-study", NULL);
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_text(window, "study.michelo"));
  mi_test_drop(window, mi_test_path("study.michelo"));
  g_assert_cmpstr(mi_settings_lookup(mi_document_get_settings(document), "iterations"), ==, "4");
  g_assert_true(can_reconstruct(window));
  mi_test_window_close(window);
}

static void test_continue_equals_one_run(void) {
  MiWindow *window = mi_test_window_new(BOTH_FILES);
  mi_test_type(window, "iterations", "2");
  mi_test_click(window, "Reconstruct");
  mi_test_settle(window);
  mi_test_click(window, "Continue");
  mi_test_settle(window);
  g_assert_cmpuint(mi_document_get_results(mi_window_get_document(window))->len, ==, 1);
  g_assert_nonnull(mi_test_find_text(window, "OSEM, 4 × "));
  assert_saved_as_by_the_command_line(window);
  mi_test_type(window, "subsets", "2");
  mi_test_settle(window);
  g_assert_null(mi_test_find_text(window, "Continue"));
  mi_test_window_close(window);
}

static void count(guint *counter) {
  ++*counter;
}

static gboolean has_reached_three(gpointer counter) {
  return *(guint *)counter >= 3;
}

static MiWindow *start_endless_run(void) {
  MiWindow *window = mi_test_window_new(BOTH_FILES);
  MiDocument *document = mi_window_get_document(window);
  guint updates = 0;
  gulong handler =
      g_signal_connect_swapped(document, "volume-updated", G_CALLBACK(count), &updates);
  mi_test_type(window, "iterations", ENDLESS);
  mi_test_click(window, "Reconstruct");
  mi_test_wait_until(has_reached_three, &updates);
  g_signal_handler_disconnect(document, handler);
  g_assert_null(mi_document_get_volume(document)->image);
  return window;
}

static void test_stop_keeps_the_latest_image(void) {
  MiWindow *window = start_endless_run();
  mi_test_click(window, "Stop");
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_text(window, "The latest image is kept"));
  const MiImage *image = mi_document_get_volume(mi_window_get_document(window))->image;
  g_assert_cmpfloat(mi_image_sample(image, solids[1].centre), >,
                    2 * mi_image_sample(image, (double[]){-20, 10, 8}));
  mi_test_window_close(window);
}

static void test_close_in_the_middle_of_a_run(void) {
  mi_test_window_close(start_endless_run());
}

static void test_mistakes_are_shown_and_mended(void) {
  MiWindow *window = mi_test_window_new(BOTH_FILES);
  mi_test_type(window, "iterations", "<many>");
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_text(window, "not “<many>”"));
  g_assert_false(can_reconstruct(window));
  mi_test_type(window, "iterations", "");
  mi_test_type(window, "post-filter", "2,5");
  mi_test_drop(window, mi_test_file("<i>.nii", "not an image", -1));
  g_assert_nonnull(mi_test_find_text(mi_test_find_named(window, "failure"), "<i>.nii"));
  g_assert_true(can_reconstruct(window));
  MiDocument *document = mi_window_get_document(window);
  g_assert_cmpstr(mi_settings_lookup(mi_document_get_settings(document), "post-filter"), ==, "2.5");
  mi_document_save_study(document, DATA);
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_text(window, "will not be overwritten"));
  mi_test_window_close(window);
}

static void test_sidebar_follows_the_method(void) {
  MiWindow *window = mi_test_window_new(BOTH_FILES);
  g_assert_nonnull(mi_test_find_named(window, "subsets"));
  g_assert_null(mi_test_find_named(window, "filter"));
  GtkWidget *list =
      mi_test_find_type(mi_test_find_named(window, "algorithm"), GTK_TYPE_DROP_DOWN, 0);
  gtk_drop_down_set_selected(GTK_DROP_DOWN(list),
                             mi_setting_find_choice(mi_setting_algorithm(MI_NOISE_POISSON), "fbp"));
  mi_test_settle(window);
  g_assert_null(mi_test_find_named(window, "subsets"));
  g_assert_nonnull(mi_test_find_named(window, "filter"));
  mi_test_window_close(window);
}

// The drivers are listed once in a process, so a test that changes them needs one of its own.
static gboolean has_run_apart(void) {
  if (g_test_subprocess())
    return FALSE;
  g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_INHERIT_STDERR);
  g_test_trap_assert_passed();
  return TRUE;
}

static MiImage *reconstruct_briefly(MiWindow *window) {
  MiDocument *document = mi_window_get_document(window);
  mi_test_type(window, "iterations", "1");
  mi_test_click(window, "Reconstruct");
  mi_test_settle(window);
  g_assert_cmpstr(mi_document_get_state(document)->failure, ==, NULL);
  MiImage *image = mi_document_get_volume(document)->image;
  g_assert_cmpfloat(mi_image_sample(image, solids[1].centre), >,
                    2 * mi_image_sample(image, (double[]){-20, 10, 8}));
  return image;
}

static void test_no_device(void) {
  if (has_run_apart())
    return;
  mi_test_file("no-drivers/none", "", 0);
  g_setenv("OCL_ICD_VENDORS", mi_test_path("no-drivers"), TRUE);
  MiWindow *window = mi_test_window_new(BOTH_FILES);
  g_assert_nonnull(mi_test_find_text(window, "Plain C"));
  g_assert_nonnull(mi_test_find_text(window, "pocl-opencl-icd"));
  g_assert_nonnull(mi_test_find_text(window, "Ready to reconstruct in plain C"));
  reconstruct_briefly(window);
  mi_test_activate(window, "view", "projectors");
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_text(window, "115.1 mm\tJoseph"));
  mi_test_activate(window, "view", "data");
  mi_test_settle(window);
  g_assert_nonnull(
      mi_plane_view_get_plane(MI_PLANE_VIEW(mi_test_find_type(window, MI_TYPE_PLANE_VIEW, 0))));
  mi_test_window_close(window);
}

// Returns the study's setting afterwards.
static const char *toggle_device(MiWindow *window, guint nth) {
  GtkMenuButton *button = GTK_MENU_BUTTON(mi_test_find_named(window, "device-button"));
  gtk_menu_button_popup(button);
  gtk_widget_activate(mi_test_find_type(button, GTK_TYPE_CHECK_BUTTON, nth));
  gtk_menu_button_popdown(button);
  mi_test_settle(window);
  return mi_settings_lookup(mi_document_get_settings(mi_window_get_document(window)), "device");
}

static void assert_same_image(MiWindow *window, const char *forecast, const MiImage *expected) {
  g_assert_nonnull(mi_test_find_text(mi_test_find_named(window, "status"), forecast));
  const MiImage *image = reconstruct_briefly(window);
  g_assert_true(image != expected);
  g_assert_cmpfloat(
      mi_test_relative_l2(image->values, expected->values, mi_grid_count(&image->grid)), <, 1e-4);
}

static gboolean has_pocl_alone(void) {
  return mi_device_list()->len == 1 &&
         g_str_equal(mi_device_choose(NULL, NULL)->platform, "Portable Computing Language");
}

static void test_choice_of_devices(void) {
  // A child process cannot skip: its parent would take that for a failure.
  if (!g_test_subprocess() && !has_pocl_alone()) {
    g_test_skip("this needs PoCL, and no other driver");
    return;
  }
  if (has_run_apart())
    return;
  g_setenv("POCL_DEVICES", "pthread pthread", TRUE);
  g_assert_cmpuint(mi_device_list()->len, ==, 2);
  MiWindow *window = mi_test_window_new(BOTH_FILES);
  MiDocument *document = mi_window_get_document(window);
  const MiImage *alone = reconstruct_briefly(window);
  g_assert_null(mi_test_find_text(window, "streamed"));
  g_assert_cmpstr(toggle_device(window, 1), ==, "0,1");
  assert_same_image(window, "on 2 devices", alone);
  g_assert_cmpstr(toggle_device(window, 2), ==, "c");
  assert_same_image(window, "in plain C", alone);
  g_assert_cmpstr(toggle_device(window, 1), ==, "1");
  g_autofree char *limit =
      g_strdup_printf("%" G_GUINT64_FORMAT, mi_document_get_scan(document)->device_memory);
  mi_document_set(document, "max-memory", limit);
  mi_test_settle(window);
  assert_same_image(window, "will be streamed", alone);
  g_assert_nonnull(mi_test_find_text(mi_test_find_named(window, "notes"), "is streamed"));
  g_assert_cmpstr(toggle_device(window, 1), ==, NULL);
  mi_test_window_close(window);
}

static GtkWidget *recent_row(MiWindow *window, const char *name) {
  GtkWidget *list = mi_test_find_named(window, "recent");
  GtkWidget *label = list ? mi_test_find_text(list, name) : NULL;
  return label ? gtk_widget_get_ancestor(label, GTK_TYPE_LIST_BOX_ROW) : NULL;
}

static void test_the_next_window_remembers(void) {
  MiWindow *window = mi_test_window_new(BOTH_FILES);
  mi_document_save_study(mi_window_get_document(window), mi_test_path("gone.michelo"));
  mi_test_click(mi_test_find_named(window, "Geometry"), "More");
  gtk_window_set_default_size(GTK_WINDOW(window), 1200, 700);
  mi_test_activate(window, "sidebar", NULL);
  mi_test_settle(window);
  mi_test_window_close(window);
  g_assert_cmpint(g_remove(mi_test_path("gone.michelo")), ==, 0);

  window = mi_test_window_new(NULL);
  g_assert_cmpfloat_with_epsilon(gtk_widget_get_width(GTK_WIDGET(window)), 1200, 20);
  GtkWidget *gone = recent_row(window, "gone.michelo");
  g_assert_nonnull(mi_test_find_text(gone, "Moved, deleted"));
  g_signal_emit_by_name(mi_test_find_type(gone, GTK_TYPE_BUTTON, 0), "clicked");
  mi_test_settle(window);
  g_assert_null(recent_row(window, "gone.michelo"));

  // The data come back with their scanner.
  gtk_widget_activate(recent_row(window, "<disc> & spot.his"));
  mi_test_settle(window);
  g_assert_true(can_reconstruct(window));
  g_assert_null(mi_test_find_named(window, "scanner"));
  mi_test_activate(window, "sidebar", NULL);
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_named(window, "lut"));
  mi_test_click(mi_test_find_named(window, "Geometry"), "Less");
  gtk_window_set_default_size(GTK_WINDOW(window), 1400, 860);
  mi_test_settle(window);
  mi_test_window_close(window);
}

// With no window manager to agree, this shows only before the window does.
static gboolean starts_maximized(GtkApplication *application) {
  GtkWindow *window = GTK_WINDOW(mi_window_new(application));
  gboolean maximized = gtk_window_is_maximized(window);
  gtk_window_present(window);
  mi_test_settle(MI_WINDOW(window));
  mi_test_window_close(MI_WINDOW(window));
  return maximized;
}

static void test_maximized(void) {
  MiWindow *first = mi_test_window_new(NULL);
  GtkApplication *application = gtk_window_get_application(GTK_WINDOW(first));
  mi_preference_set(MI_PREFERENCE_MAXIMIZED, "b", TRUE);
  g_assert_true(starts_maximized(application));
  mi_preference_set(MI_PREFERENCE_MAXIMIZED, "b", FALSE);
  mi_preference_set(MI_PREFERENCE_WIDTH, "i", MI_PREFERENCE_LARGEST_SIZE);
  g_assert_true(starts_maximized(application));
  mi_preference_set(MI_PREFERENCE_MAXIMIZED, "b", FALSE);
  mi_preference_set(MI_PREFERENCE_WIDTH, "i", 1400);
  g_assert_false(starts_maximized(application));
  mi_test_window_close(first);
}

// Without a session bus, the settings are kept in GLib's key file.
static void test_screenshot_from_the_command_line(void) {
  const char *store = mi_test_file("config/glib-2.0/settings/keyfile",
                                   "[org/michelo/Michelo]\nwindow-width=1333\n", -1);
  g_setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", TRUE);
  g_unsetenv("GSETTINGS_BACKEND");
  g_auto(MiOutcome) outcome =
      mi_test_run("michelo", MI_WORDS(DATA, "--scanner", "scanner.json", "--start", "--view",
                                      "both", "--screenshot", "shot.png"));
  g_setenv("GSETTINGS_BACKEND", "memory", TRUE);
  g_assert_cmpint(outcome.status, ==, 0);
  g_autoptr(cairo_surface_t) shot = cairo_image_surface_create_from_png(mi_test_path("shot.png"));
  g_assert_cmpfloat_with_epsilon(cairo_image_surface_get_width(shot), 1333, 20);
  g_autofree char *stored = NULL;
  g_assert_true(g_file_get_contents(store, &stored, NULL, NULL));
  g_assert_nonnull(strstr(stored, DATA));
  g_auto(MiOutcome) refused = mi_test_run("michelo", MI_WORDS("--example", "mri"));
  g_assert_cmpint(refused.status, ==, 2);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  write_inputs();
  g_test_add_func("/window/from-files-to-a-saved-image", test_from_files_to_a_saved_image);
  g_test_add_func("/window/continue", test_continue_equals_one_run);
  g_test_add_func("/window/stop", test_stop_keeps_the_latest_image);
  g_test_add_func("/window/close-while-running", test_close_in_the_middle_of_a_run);
  g_test_add_func("/window/mistakes", test_mistakes_are_shown_and_mended);
  g_test_add_func("/window/sidebar-follows-the-method", test_sidebar_follows_the_method);
  g_test_add_func("/window/remembers", test_the_next_window_remembers);
  g_test_add_func("/window/maximized", test_maximized);
  g_test_add_func("/window/devices", test_choice_of_devices);
  g_test_add_func("/window/no-device", test_no_device);
  g_test_add_func("/window/screenshot", test_screenshot_from_the_command_line);
  return g_test_run();
}
