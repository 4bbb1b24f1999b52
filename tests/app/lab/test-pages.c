// The laboratory's pages, driven in the real window.
#include "render/plane-view.h"
#include "render/plot-view.h"
#include "study/lab/scans.h"
#include "support/window.h"

static MiPlaneView *view_at(MiWindow *window, guint nth) {
  return MI_PLANE_VIEW(mi_test_find_type(window, MI_TYPE_PLANE_VIEW, nth));
}

static MiPlane *plane_at(MiWindow *window, guint nth) {
  return mi_plane_view_get_plane(view_at(window, nth));
}

static const MiSeries *series_at(MiWindow *window, guint nth) {
  MiPlotView *view = MI_PLOT_VIEW(mi_test_find_type(window, MI_TYPE_PLOT_VIEW, 0));
  return &g_array_index(mi_plot_view_get_plot(view)->series, MiSeries, nth);
}

static void click(MiWindow *window, const char *words) {
  mi_test_click(window, words);
  mi_test_settle(window);
}

static void open_study(MiWindow *window, LabStudy study) {
  g_autoptr(MiSettings) settings = lab_settings_new(study);
  mi_document_reset(mi_window_get_document(window));
  mi_document_open(mi_window_get_document(window), NULL, NULL, settings);
  mi_test_settle(window);
}

static MiWindow *window_showing(const char *view) {
  MiWindow *window = mi_test_window_new(NULL);
  mi_test_activate(window, "view", view);
  mi_test_settle(window);
  return window;
}

static void test_lines(void) {
  MiWindow *window = window_showing("projectors");
  g_signal_emit_by_name(view_at(window, 1), "pick", -50.0, -30.0);
  g_signal_emit_by_name(view_at(window, 1), "drag", -50.0, -30.0, -90.0, 5.2, TRUE);
  g_signal_emit_by_name(view_at(window, 3), "pick", 40.0, 5.0);
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_text(window, "100.0 mm long"));
  g_assert_cmpfloat_with_epsilon(mi_plane_survey(plane_at(window, 0)).greatest, 10, 1e-4);

  gtk_check_button_set_active(GTK_CHECK_BUTTON(mi_test_find_type(window, GTK_TYPE_CHECK_BUTTON, 0)),
                              TRUE);
  mi_test_settle(window);
  g_assert_cmpfloat_with_epsilon(mi_plane_total(plane_at(window, 0)), 1, 0.01);
  const MiSeries *kernel = series_at(window, 0);
  g_assert_cmpfloat(kernel->y[kernel->count / 2], >, 100 * kernel->y[0]);

  gtk_widget_activate_action(mi_test_find_named(window, "back"), "win.view", "s", "image");
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_text(window, "Projector laboratory"));
  mi_test_window_close(window);
}

static void test_voxels(void) {
  MiWindow *window = window_showing("projectors");
  gtk_widget_activate_action(GTK_WIDGET(view_at(window, 0)), "projectors.set-up", "s", "elevation");
  mi_test_settle(window);
  g_assert_cmpuint(series_at(window, 1)->count, ==, 72);
  g_assert_cmpfloat(series_at(window, 1)->y[6], >, 5 * series_at(window, 0)->y[6]);
  double column = plane_at(window, 0)->x.start;
  g_signal_emit_by_name(mi_test_find_type(window, MI_TYPE_PLOT_VIEW, 0), "pick", 210.0);
  mi_test_settle(window);
  g_assert_cmpfloat(plane_at(window, 0)->x.start, <, column - 100);
  click(window, "Difference");
  g_assert_cmpfloat(mi_plane_survey(plane_at(window, 1)).least, <, 0);
  // Closing must not wait for the curve, or trip over it.
  mi_test_click(window, "Centre");
  mi_test_window_close(window);
}

static gboolean is_at_third_iteration(gpointer window) {
  return mi_test_find_text(window, "Iteration 3") != NULL;
}

static void test_em(void) {
  MiWindow *window = window_showing("em");
  g_assert_nonnull(mi_test_find_text(window, "Open a PET scan"));
  open_study(window, LAB_HISTOGRAM);
  g_autoptr(MiPlane) update = mi_plane_ref(plane_at(window, 5));
  g_assert_cmpfloat(mi_plane_survey(update).greatest, >,
                    2 * mi_plane_survey(plane_at(window, 0)).greatest);
  g_assert_cmpfloat(gtk_widget_get_opacity(GTK_WIDGET(view_at(window, 1))), <, 0.5);
  click(window, "Step");
  g_assert_cmpfloat(gtk_widget_get_opacity(GTK_WIDGET(view_at(window, 1))), ==, 1);
  click(window, "Iterate");
  g_assert_nonnull(mi_test_find_text(window, "The guess times that factor"));
  click(window, "Step");
  g_assert_nonnull(mi_test_find_text(window, "Iteration 2"));
  g_assert_cmpfloat(mi_plane_total(plane_at(window, 0)), ==, mi_plane_total(update));

  mi_test_click(window, "Play");
  mi_test_wait_until(is_at_third_iteration, window);
  click(window, "Reset");
  g_assert_null(mi_test_find_text(window, "Pause"));
  g_assert_nonnull(mi_test_find_text(window, "Iteration 1"));
  open_study(window, LAB_CT);
  g_assert_nonnull(mi_test_find_text(window, "this is a CT scan"));
  mi_test_window_close(window);
}

static gboolean has_all_views(gpointer window) {
  return mi_test_find_text(window, "60 of 60 views") && !mi_test_find_text(window, "Pause");
}

static void test_acquisition(void) {
  MiWindow *window = window_showing("acquisition");
  open_study(window, LAB_CT);
  gtk_widget_activate_action(GTK_WIDGET(view_at(window, 0)), "acquisition.seek", "d", 0.95);
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_text(window, "57 of 60 views"));
  g_assert_cmpfloat(mi_plane_survey(plane_at(window, 1)).least, >=, 0);
  click(window, "Ramp Filter");
  g_assert_cmpfloat(mi_plane_survey(plane_at(window, 1)).least, <, 0);
  mi_test_click(window, "Play");
  mi_test_wait_until(has_all_views, window);

  open_study(window, LAB_EVENT_LIST);
  g_assert_nonnull(mi_test_find_text(window, "Time of Flight"));
  gtk_widget_activate_action(GTK_WIDGET(view_at(window, 0)), "acquisition.seek", "d", 1.0);
  mi_test_settle(window);
  g_assert_cmpfloat(mi_plane_total(plane_at(window, 0)), ==, LAB_EVENTS);
  mi_test_click(window, "Play");
  mi_test_window_close(window);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/lab-pages/lines", test_lines);
  g_test_add_func("/lab-pages/voxels", test_voxels);
  g_test_add_func("/lab-pages/em", test_em);
  g_test_add_func("/lab-pages/acquisition", test_acquisition);
  return g_test_run();
}
