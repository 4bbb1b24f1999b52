// The CT pages, driven in the real window.
#include "app/scene-view.h"
#include "app/slider.h"
#include "render/plane-view.h"
#include "study/ct/scan.h"
#include "support/window.h"

#include <math.h>

static MiWindow *open_example(const char *view) {
  json_decref(mi_test_cli(MI_WORDS("example", "ct", "-o", "example")));
  MiWindow *window = mi_test_window_new(MI_WORDS(mi_test_path("example/ct.michelo")));
  mi_test_type(window, "binning", "2");
  mi_test_activate(window, "view", view);
  mi_test_settle(window);
  return window;
}

static const MiCtScan *scan_of(MiWindow *window) {
  return mi_ct_scan_from(mi_document_get_scan(mi_window_get_document(window)));
}

static MiPlaneView *view_at(MiWindow *window, guint nth) {
  return MI_PLANE_VIEW(mi_test_find_type(window, MI_TYPE_PLANE_VIEW, nth));
}

static GtkAdjustment *slider_named(MiWindow *window, const char *label) {
  for (guint i = 0;; i++) {
    GtkWidget *slider = mi_test_find_type(window, MI_TYPE_SLIDER, i);
    g_assert_nonnull(slider);
    if (mi_test_find_text(slider, label))
      return gtk_range_get_adjustment(GTK_RANGE(mi_test_find_type(slider, GTK_TYPE_SCALE, 0)));
  }
}

static void click(MiWindow *window, const char *label) {
  mi_test_click(window, label);
  mi_test_settle(window);
}

static double norm(MiPlaneView *view) {
  const MiPlane *plane = mi_plane_view_get_plane(view);
  double sum = 0;
  for (int i = 0; i < plane->width * plane->height; i++)
    sum += pow(plane->values[i], 2);
  return sqrt(sum);
}

static void test_linked_pictures(void) {
  MiWindow *window = open_example("data");
  MiPlaneView *projection = view_at(window, 0), *sinogram = view_at(window, 1);
  g_signal_emit_by_name(sinogram, "pick", 30.0, 90.0);
  g_signal_emit_by_name(projection, "pick", 30.0, 20.5);
  g_assert_cmpint(mi_adjustment_index(slider_named(window, "View")), ==, 45);
  g_assert_cmpint(mi_adjustment_index(slider_named(window, "Row")), ==, 10);
  g_assert_cmpmem(mi_plane_view_get_plane(projection)->values + 10 * 64, 64 * sizeof(float),
                  mi_plane_view_get_plane(sinogram)->values + 45 * 64, 64 * sizeof(float));

  // At 90° the source is on +x, and the detector's first rows and columns are at +z and −y.
  g_signal_emit_by_name(projection, "hover", 30.5, 20.5);
  guint count = 0;
  const double *ray = mi_document_get_lines(mi_window_get_document(window), &count);
  const double expected[] = {300, 0, 0, -150, (30.5 - 65.9) * 1.2, (43.5 - 20.5) * 1.2};
  g_assert_cmpuint(count, ==, 1);
  for (int i = 0; i < 6; i++)
    g_assert_cmpfloat_with_epsilon(ray[i], expected[i], 0.2);

  double measured = norm(sinogram);
  click(window, "Residual");
  g_assert_null(mi_plane_view_get_plane(sinogram));
  click(window, "Reconstruct");
  mi_test_activate(window, "view", "data");
  mi_test_settle(window);
  gtk_adjustment_set_value(slider_named(window, "Row"), 22);
  mi_test_settle(window);
  g_assert_cmpfloat(norm(sinogram), >, 0);
  g_assert_cmpfloat(norm(sinogram), <, 0.03 * measured);
  click(window, "Forward");
  g_assert_cmpfloat(norm(sinogram), >, 0.9 * measured);
  mi_test_photograph(window, "ct-data");

  double forward = norm(sinogram);
  mi_document_set(mi_window_get_document(window), "max-memory", "1M");
  mi_test_settle(window);
  click(window, "Residual");
  g_assert_cmpfloat(norm(sinogram), <, 0.03 * measured);
  click(window, "Forward");
  g_assert_cmpfloat_with_epsilon(norm(sinogram), forward, 1e-5 * forward);
  mi_test_window_close(window);
}

// A wrong axis smears the slice, which lowers its norm.
static void test_axis_slider(void) {
  MiWindow *window = open_example("data");
  click(window, "Align");
  GtkAdjustment *position = slider_named(window, "Axis column");
  g_assert_cmpfloat_with_epsilon(gtk_adjustment_get_value(position), 65.9, 0.1);
  double sharp = norm(view_at(window, 1));
  gtk_adjustment_set_value(position, 70);
  mi_test_settle(window);
  g_assert_cmpfloat(scan_of(window)->axis.column, ==, 70);
  g_assert_cmpfloat(norm(view_at(window, 1)), <, 0.98 * sharp);
  click(window, "Find");
  g_assert_cmpfloat_with_epsilon(gtk_adjustment_get_value(position), 65.9, 0.1);
  g_assert_cmpfloat_with_epsilon(norm(view_at(window, 1)), sharp, 1e-4 * sharp);
  mi_test_window_close(window);
}

static void test_scanner(void) {
  MiWindow *window = open_example("scanner");
  gtk_adjustment_set_value(slider_named(window, "View"), 45);
  g_assert_nonnull(mi_test_find_text(window, "source at (300, 0, 0)"));
  click(window, "Reverse");
  g_assert_nonnull(mi_test_find_text(window, "source at (-300, 0, 0)"));
  const char *path = mi_test_path("saved.matrices");
  gtk_widget_activate_action(mi_test_find_type(window, MI_TYPE_SCENE_VIEW, 0), "scanner.save-to",
                             "^ay", path);
  mi_test_settle(window);
  g_autoptr(json_t) saved = mi_test_cli(MI_WORDS("info", path));
  g_assert_cmpfloat(mi_test_json_number(saved, "last_angle"), ==, -358);
  mi_test_window_close(window);
}

static void test_real_files_open(void) {
  if (!mi_test_have_shared())
    return;
  static const struct {
    const char *path;
    int views;
    gboolean complete;
  } files[] = {
      {"ct-parallel-tooth/tooth.h5", 181, TRUE},
      {"ct-fan-htc2022/htc2022_ta_full.mat", 721, TRUE},
      {"ct-nexus-diad/k11-18014.nxs", 3001, TRUE},
      {"ct-geometry-xtekct/radiogram.xtekct", 3142},
      {"ct-geometry-kct/CAMERA.matrices", 248},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(files); i++) {
    MiWindow *window = mi_test_window_new(MI_WORDS(mi_test_shared("real/%s", files[i].path)));
    mi_test_activate(window, "view", files[i].complete ? "data" : "scanner");
    mi_test_settle(window);
    g_assert_cmpint(scan_of(window)->base.missing == NULL, ==, files[i].complete);
    g_assert_cmpfloat(gtk_adjustment_get_upper(slider_named(window, "View")), ==,
                      files[i].views - 1);
    mi_test_window_close(window);
  }
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/app/ct/linked-pictures", test_linked_pictures);
  g_test_add_func("/app/ct/axis-slider", test_axis_slider);
  g_test_add_func("/app/ct/scanner", test_scanner);
  g_test_add_func("/app/ct/real-files", test_real_files_open);
  return g_test_run();
}
