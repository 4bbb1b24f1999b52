// The PET Data and Scanner pages, in the real window.
#include "app/scene-view.h"
#include "io/pet/data.h"
#include "render/plane-view.h"
#include "render/plot-view.h"
#include "study/examples.h"
#include "study/pet/scan.h"
#include "study/pet/settings.h"
#include "support/window.h"

#include "app/pet/inspection.h"
#include "io/pet/scanner-file.h"
#include "pet/simulate.h"

#include <math.h>

static MiWindow *open_data(const char *data, const char *scanner) {
  MiWindow *window = mi_test_window_new(MI_WORDS(data, scanner));
  gtk_window_set_default_size(GTK_WINDOW(window), 1280, 720);
  mi_test_activate(window, "view", "data");
  mi_test_settle(window);
  return window;
}

static MiWindow *open_faults(void) {
  static gboolean made;
  if (!made)
    mi_settings_free(
        mi_example_make(mi_example_find("faults", NULL), mi_test_path("faults"), NULL, NULL));
  made = TRUE;
  return open_data(mi_test_path("faults/faulty.his"), mi_test_path("faults/scanner.json"));
}

static MiPlaneView *view_named(MiWindow *window, const char *name) {
  GtkWidget *view = mi_test_find_named(window, name);
  g_assert_nonnull(view);
  return MI_PLANE_VIEW(view);
}

static MiPlane *sinogram_of(MiWindow *window) {
  return mi_plane_view_get_plane(view_named(window, "sinogram"));
}

static double sum_of(const MiPlane *plane) {
  double sum = 0;
  for (int cell = 0; cell < plane->width * plane->height; cell++)
    sum += plane->values[cell];
  return sum;
}

static void pick(MiWindow *window, const char *name, double x, double y) {
  g_signal_emit_by_name(view_named(window, name), "pick", x, y);
  mi_test_settle(window);
}

static void act(MiWindow *window, const char *action, GVariant *parameter) {
  g_assert_true(gtk_widget_activate_action_variant(mi_test_find_named(window, "data-page"), action,
                                                   parameter));
  mi_test_settle(window);
}

static void show_panel(MiWindow *window, const char *title) {
  GtkWidget *label = mi_test_find_text(mi_test_find_named(window, "data-tabs"), title);
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(gtk_widget_get_parent(label)), TRUE);
  mi_test_settle(window);
}

static void click_finding(MiWindow *window, const char *title) {
  GtkWidget *label = mi_test_find_text(window, title);
  g_assert_nonnull(label);
  gtk_widget_activate(gtk_widget_get_ancestor(label, GTK_TYPE_LIST_BOX_ROW));
  mi_test_settle(window);
}

// The green, from 0 to 1, with which a point of the sinogram is drawn.
static double drawn_at(MiWindow *window, cairo_surface_t *capture, double offset, double angle) {
  MiPlaneView *view = view_named(window, "sinogram");
  MiFrame frame;
  g_assert_true(mi_plane_view_get_frame(view, &frame));
  guint32 pixel = mi_test_pixel(capture, GTK_WIDGET(view), mi_frame_page_x(&frame, offset),
                                mi_frame_page_y(&frame, angle));
  return (pixel >> 8 & 0xff) / 255.0;
}

// The root mean square of the z-scores against the image on show, where there are counts.
static double misfit(MiWindow *window) {
  act(window, "inspect.compare", g_variant_new_int32(MI_COMPARE_MODEL));
  const MiPlane *z = sinogram_of(window);
  double squares = 0, cells = 0;
  for (int cell = 0; cell < z->width * z->height; cell++)
    if (mi_plane_get_mark(z, cell) == MI_MARK_NONE && z->values[cell] != 0) {
      squares += z->values[cell] * z->values[cell];
      cells++;
    }
  return sqrt(squares / cells);
}

static void test_from_faults_to_masked_image(void) {
  MiWindow *window = open_faults();
  MiDocument *document = mi_window_get_document(window);
  g_assert_nonnull(mi_test_find_text(window, "4 faults, in 194 detectors"));
  double all = sum_of(sinogram_of(window));
  click_finding(window, "Dead crystal 1229");
  g_assert_cmpfloat(sum_of(sinogram_of(window)), <, all / 4);
  click_finding(window, "Swapped blocks 3 and 4 in rings 8–15");
  mi_test_photograph(window, "data-findings");

  mi_test_activate(window, "reconstruct", NULL);
  mi_test_settle(window);
  mi_test_activate(window, "view", "data");
  mi_test_settle(window);
  double unmasked = misfit(window);
  mi_test_photograph(window, "data-model");
  mi_test_click(window, "Mask and Reconstruct");
  mi_test_settle(window);
  g_assert_cmpuint(mi_document_get_results(document)->len, ==, 2);
  const MiScanner *scanner = mi_pet_scan(mi_document_get_scan(document))->scanner;
  g_assert_false(scanner->active[1229]);
  g_assert_nonnull(
      mi_settings_text(mi_document_get_result(document)->settings, &mi_pet_masked_detectors));
  g_assert_nonnull(mi_test_find_text(window, "No faults found"));
  g_assert_cmpfloat(misfit(window), <, unmasked / 2);
  act(window, "inspect.compare", g_variant_new_int32(MI_COMPARE_NOTHING));
  mi_test_photograph(window, "data-masked");

  mi_test_click(window, "Unmask");
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_text(window, "4 faults"));
  act(window, "inspect.export", g_variant_new_string(mi_test_path("found.json")));
  g_autoptr(json_t) saved = mi_json_read(mi_test_path("found.json"), NULL);
  g_assert_cmpuint(json_array_size(json_object_get(saved, "findings")), >, 4);
  mi_test_window_close(window);
}

static void test_linked_views(void) {
  MiWindow *window = open_faults();
  MiDocument *document = mi_window_get_document(window);
  const MiPlane *michelogram = mi_plane_view_get_plane(view_named(window, "michelogram"));
  cairo_surface_t *capture = mi_test_capture(window, "inspect-all");
  g_assert_cmpfloat(drawn_at(window, capture, 0, 60), >, 0.6);
  g_assert_cmpfloat(drawn_at(window, capture, -42, 150), <, 0.2);
  cairo_surface_destroy(capture);
  pick(window, "michelogram", 6, 9);
  g_assert_cmpfloat(sum_of(sinogram_of(window)), ==,
                    michelogram->values[9 * michelogram->width + 6]);

  const MiPlane *plane = sinogram_of(window);
  pick(window, "sinogram", 10, 60);
  guint count = 0;
  const double *ends = mi_document_get_lines(document, &count);
  const MiScanner *scanner = mi_pet_scan(mi_document_get_scan(document))->scanner;
  g_assert_cmpuint(count, ==, 1);
  g_assert_cmpfloat_with_epsilon(ends[MI_Z], mi_scanner_ring_z(scanner, 6), 1e-3);
  g_assert_cmpfloat_with_epsilon(ends[3 + MI_Z], mi_scanner_ring_z(scanner, 9), 1e-3);
  g_autoptr(GString) readout = g_string_new(NULL);
  g_signal_emit_by_name(view_named(window, "sinogram"), "describe", readout, 10.0, 60.0);
  g_assert_nonnull(strstr(readout->str, "rings 6 → 9"));

  show_panel(window, "Profile");
  const MiPlot *profile =
      mi_plot_view_get_plot(MI_PLOT_VIEW(mi_test_find_named(window, "profile")));
  int column = 0, row = 0;
  g_assert_true(mi_plane_locate(plane, 10, 60, &column, &row));
  g_assert_cmpfloat(g_array_index(profile->series, MiSeries, 0).y[column], ==,
                    plane->values[row * plane->width + column]);
  mi_test_photograph(window, "data-profile");

  show_panel(window, "Detectors");
  pick(window, "detector-map", 77, 6);
  mi_document_set_cursor(document, (double[]){30, -20, 0});
  mi_test_settle(window);
  MiInspection *inspection =
      mi_inspection_for_page(document, GTK_WIDGET(view_named(window, "sinogram")));
  int on_trace = 0;
  for (int cell = 0; cell < plane->width * plane->height; cell++)
    on_trace += inspection->trace[cell];
  g_assert_cmpint(on_trace, >=, 192 - 2 * 48 + 1);
  g_assert_nonnull(inspection->sinusoid);
  mi_test_photograph(window, "data-detectors");
  pick(window, "detector-map", 77, 6);
  g_assert_cmpuint(inspection->picked->len, ==, 64);

  mi_test_activate(window, "view", "scanner");
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_type(window, MI_TYPE_SCENE_VIEW, 0));
  mi_test_photograph(window, "data-scanner");
  mi_test_activate(window, "view", "both");
  mi_test_settle(window);
  show_panel(window, "Michelogram");
  act(window, "inspect.clear", NULL);
  mi_document_get_lines(document, &count);
  g_assert_cmpuint(count, ==, 0);
  mi_test_photograph(window, "data-narrow");
  mi_test_window_close(window);
}

static void write_timed_events(const char *path, const char *scanner_path) {
  MiScannerLayout layout = {64, 6, 2, 5, 16, 8, 36, 90, 8.5, 5.8, 7};
  g_autoptr(MiScanner) scanner = mi_scanner_new("Two layers", &layout, NULL, NULL, NULL);
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
  MiSolid body = {MI_SOLID_ELLIPSOID, 1, {-20, 5}, {35, 25, 25}};
  MiSimulation simulation = {&(MiPhantom){&body, 1}, .counts = 200000, .tof_fwhm = 100};
  g_autoptr(MiEvents) events = mi_simulate_events(&simulation, binning, NULL, NULL, NULL);
  g_assert_true(mi_pet_data_write(path, &(MiPetData){NULL, events, scanner}, NULL, NULL));
  g_assert_true(mi_scanner_write(scanner_path, scanner, NULL));
}

static void test_time_of_flight_and_layers(void) {
  write_timed_events(mi_test_path("timed.lmDat"), mi_test_path("layers.json"));
  MiWindow *window = open_data(mi_test_path("timed.lmDat"), mi_test_path("layers.json"));
  MiDocument *document = mi_window_get_document(window);
  g_assert_cmpfloat(sum_of(sinogram_of(window)), ==, 200000);
  int width = sinogram_of(window)->width;
  act(window, "inspect.layers", g_variant_new_int32(MI_LAYERS_APART));
  g_assert_cmpint(sinogram_of(window)->width, ==, 4 * width);

  show_panel(window, "TOF");
  GtkWidget *spectrum = mi_test_find_named(window, "tof-spectrum");
  g_signal_emit_by_name(spectrum, "pick", -200.0);
  mi_test_settle(window);
  double early = sum_of(sinogram_of(window));
  g_signal_emit_by_name(spectrum, "pick", 200.0);
  mi_test_settle(window);
  g_assert_cmpfloat(sum_of(sinogram_of(window)), !=, early);
  mi_test_photograph(window, "data-tof");
  gtk_widget_activate(gtk_widget_get_parent(mi_test_find_text(window, "Flip the sign")));
  mi_test_settle(window);
  g_assert_true(mi_settings_switch(mi_document_get_settings(document), &mi_pet_tof_flip));
  g_assert_cmpfloat(sum_of(sinogram_of(window)), ==, early);

  mi_inspection_compare_with(mi_inspection_for_page(document, spectrum),
                             mi_test_path("timed.lmDat"));
  mi_test_settle(window);
  MiPlaneSurvey survey = mi_plane_survey(sinogram_of(window));
  g_assert_true(survey.least == 0 && survey.greatest == 0);
  g_assert_nonnull(mi_test_find_text(window, "those of “timed.lmDat”"));

  // Closing while a picture is being cut is clean.
  gtk_widget_activate_action(spectrum, "inspect.compare", "i", MI_COMPARE_LAYERS);
  mi_test_window_close(window);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/pet-pages/linked-views", test_linked_views);
  g_test_add_func("/pet-pages/time-of-flight-and-layers", test_time_of_flight_and_layers);
  g_test_add_func("/pet-pages/from-faults-to-masked-image", test_from_faults_to_masked_image);
  return g_test_run();
}
