#include "app/document-private.h"
#include "app/image/arrangement.h"
#include "app/image/fusion-bar.h"
#include "app/image/image-page.h"
#include "app/image/iteration-slider.h"
#include "app/image/marker-panel.h"
#include "app/image/refine-box.h"
#include "app/image/runs-button.h"
#include "app/image/study-map.h"
#include "app/image/tool-bar.h"
#include "base/phantom.h"
#include "compute/vector.h"
#include "render/plot-view.h"
#include "render/views.h"
#include "study/examples.h"
#include "support/window.h"

#include <math.h>
#include <string.h>

// A slab of value 1, and in one of its corners a block of value 5.
static const MiSolid solids[] = {
    {MI_SOLID_BOX, 1, {0, 0, 0}, {36, 26, 16}},
    {MI_SOLID_BOX, 4, {20, -10, 8}, {6, 6, 4}},
};
static const MiGrid grid = {{40, 30, 20}, {2, 2, 2}};

#define SLAB 0x333333
#define BLOCK 0xffffff

typedef struct {
  MiWindow *window;
  MiDocument *document;
} Fixture;

static MiImage *phantom_new(const MiGrid *on, guint n_solids) {
  return mi_phantom_draw(&(MiPhantom){solids, n_solids}, on, 1, NULL);
}

static MiVolume *finished_new(const MiGrid *on, guint n_solids) {
  g_autoptr(MiImage) image = phantom_new(on, n_solids);
  return mi_volume_new(on, "Bq", image, NULL, 0);
}

static const char *phantom_file(const char *name, const MiGrid *on, guint n_solids) {
  g_autoptr(MiImage) image = phantom_new(on, n_solids);
  g_assert_true(mi_image_write(mi_test_path(name), image, NULL));
  return mi_test_path(name);
}

static void set_up(Fixture *fixture, gconstpointer unused) {
  fixture->window = mi_test_window_new(MI_WORDS(phantom_file("a<b&_c.nii", &grid, 2)));
  fixture->document = mi_window_get_document(fixture->window);
}

static void tear_down(Fixture *fixture, gconstpointer unused) {
  mi_test_window_close(fixture->window);
}

static gpointer find(Fixture *fixture, GType type) {
  mi_test_settle(fixture->window);
  gpointer widget = mi_test_find_type(fixture->window, type, 0);
  g_assert_nonnull(widget);
  return widget;
}

// `side` is 0 for the image on show, and 1 for the one beside it.
static MiPlaneView *view_of(Fixture *fixture, guint side, int normal) {
  mi_test_settle(fixture->window);
  return mi_slices_get_view(MI_SLICES(mi_test_find_type(fixture->window, MI_TYPE_SLICES, side)),
                            normal);
}

// `detailed` is as in a menu: "tools.choose::sphere", "runs.show(1)".
static void activate(Fixture *fixture, GType owner, const char *detailed) {
  g_autofree char *name = NULL;
  g_autoptr(GVariant) target = NULL;
  g_assert_true(g_action_parse_detailed_name(detailed, &name, &target, NULL));
  g_assert_true(gtk_widget_activate_action_variant(find(fixture, owner), name, target));
}

static void assert_shown(Fixture *fixture, const char *words) {
  mi_test_settle(fixture->window);
  if (!mi_test_find_text(fixture->window, words))
    g_error("the window does not show “%s”", words);
}

static MiResult *add_result(Fixture *fixture, MiVolume *volume, MiVolume *detail) {
  g_autoptr(MiResult) result = mi_result_new("Run 1");
  mi_result_set_volumes(result, volume, detail);
  mi_document_add_result(fixture->document, result);
  return result;
}

static void test_linked_slices(Fixture *fixture, gconstpointer unused) {
  MiPlaneView *transverse = view_of(fixture, 0, MI_Z), *coronal = view_of(fixture, 0, MI_Y);
  g_assert_cmphex(mi_view_pixel(transverse, 23, -13), ==, SLAB);
  mi_view_turn_wheel(transverse, 3);
  g_assert_cmpfloat(mi_document_get_cursor(fixture->document)[MI_Z], ==, 7);
  g_assert_cmphex(mi_view_pixel(transverse, 23, -13), ==, BLOCK);
  g_assert_cmphex(mi_view_pixel(transverse, 23, 13), ==, SLAB);
  g_assert_cmphex(mi_view_pixel(transverse, -23, -13), ==, SLAB);

  mi_view_drag(transverse, 5, 5, 19, -9);
  g_assert_cmphex(mi_view_pixel(coronal, 23, 10), ==, BLOCK);
  g_assert_cmphex(mi_view_pixel(coronal, 23, -10), ==, SLAB);
  g_assert_cmphex(mi_view_pixel(view_of(fixture, 0, MI_X), -13, 10), ==, BLOCK);
  mi_view_hover(coronal, 23, 9);
  g_assert_true(g_str_has_suffix(mi_plane_view_get_readout(coronal), " · 5 · voxel 31, 10, 14"));
  mi_view_turn_wheel(transverse, -100);
  g_assert_cmpfloat(mi_document_get_cursor(fixture->document)[MI_Z], ==, -19);

  activate(fixture, MI_TYPE_IMAGE_PAGE, "image.mip");
  g_assert_cmphex(mi_view_pixel(transverse, 23, -13), ==, BLOCK);
  mi_document_set_lines(fixture->document, (const double[]){-200, 20, 0, 200, 20, 0}, 1);
  guint32 line = mi_view_pixel(transverse, -20, 20);
  g_assert_cmpuint(line >> 16, >, (line & 255) + 100);
}

static void double_values(GTask *task, MiCompute *compute) {
  MiBuffer *buffer = g_task_get_task_data(task);
  mi_vector_scale(buffer, 2, buffer);
  g_task_return_boolean(task, mi_compute_finish(compute, NULL));
}

static void take_a_step(Fixture *fixture, MiVolume *forming) {
  g_autoptr(GTask) task = g_task_new(NULL, NULL, NULL, NULL);
  g_task_set_task_data(task, forming->buffer, NULL);
  mi_worker_submit(mi_document_get_worker(fixture->document), MI_WORK_LONG, task, double_values);
  MI_VIEW_WAIT(g_task_get_completed(task));
  g_signal_emit_by_name(fixture->document, "volume-updated");
}

static void test_forming_image(Fixture *fixture, gconstpointer unused) {
  g_autoptr(MiImage) image = phantom_new(&grid, 2);
  g_autoptr(MiVolume) forming =
      mi_view_upload(mi_document_get_renderer(fixture->document), image, 3);
  add_result(fixture, forming, NULL);
  activate(fixture, MI_TYPE_TOOL_BAR, "tools.choose::box");
  MiPlaneView *view = view_of(fixture, 0, MI_Z);
  mi_view_drag(view, -30, 10, -20, 20);
  take_a_step(fixture, forming);
  g_assert_cmphex(mi_view_pixel(view, 10, -10), ==, SLAB);
  g_assert_cmpfloat(mi_shading_get_look(mi_plane_view_get_shading(view))->high, ==, 10);
  mi_shading_set_window(mi_plane_view_get_shading(view), 0, 10);
  take_a_step(fixture, forming);
  g_assert_cmphex(mi_view_pixel(view, 10, -10), ==, 0x666666);
  assert_shown(fixture, "mean 4 ± 0");
}

static gboolean is_named(GtkFileChooser *dialog, const char *name) {
  g_autoptr(GFile) file = gtk_file_chooser_get_file(dialog);
  return gtk_widget_get_mapped(GTK_WIDGET(dialog)) && file &&
         g_str_equal(g_file_peek_path(file), mi_test_path(name));
}

// Answers the file dialog, and returns what was written.
static char *save_as(const char *name) {
  g_autoptr(GList) windows = gtk_window_list_toplevels();
  GtkFileChooser *dialog = NULL;
  for (GList *link = windows; link; link = link->next)
    if (GTK_IS_FILE_CHOOSER(link->data) && gtk_widget_get_visible(link->data))
      dialog = link->data;
  g_assert_nonnull(dialog);
  // A whole path, as the dialog is still on its way to its first folder.
  gtk_file_chooser_set_current_name(dialog, mi_test_path(name));
  MI_VIEW_WAIT(is_named(dialog, name));
  gtk_dialog_response(GTK_DIALOG(dialog), GTK_RESPONSE_ACCEPT);
  char *contents = NULL;
  MI_VIEW_WAIT(g_file_get_contents(mi_test_path(name), &contents, NULL, NULL));
  return contents;
}

// GTK's file dialog leaks. LeakSanitizer, where it is linked, therefore looks before the first
// one opens, and not again.
__attribute__((weak)) void __lsan_do_leak_check(void);

static void test_measuring(Fixture *fixture, gconstpointer unused) {
  mi_document_set_cursor(fixture->document, (const double[]){0, 0, 7});
  MiPlaneView *view = view_of(fixture, 0, MI_Z);
  activate(fixture, MI_TYPE_TOOL_BAR, "tools.choose::sphere");
  mi_view_drag(view, 20, -10, 22.5, -10);
  assert_shown(fixture, "mean 5 ± 0 · min 5 · max 5 · 12 voxels, 96 mm³");
  mi_view_drag(view, 20, -10, -20, 10);
  assert_shown(fixture, "mean 1 ± 0");
  g_assert_null(mi_test_find_text(fixture->window, "Sphere 2"));

  activate(fixture, MI_TYPE_TOOL_BAR, "tools.choose::distance");
  mi_view_drag(view, -30, -20, 0, 20);
  assert_shown(fixture, "50 mm long");
  activate(fixture, MI_TYPE_TOOL_BAR, "tools.choose::profile");
  mi_view_drag(view, 0, -9, 35, -9);
  assert_shown(fixture, "FWHM 12 mm");
  g_assert_cmpuint(mi_plot_view_get_plot(find(fixture, MI_TYPE_PLOT_VIEW))->series->len, ==, 2);
  mi_test_photograph(fixture->window, "image-measuring");

  activate(fixture, MI_TYPE_MARKER_PANEL, "markers.remove(uint32 2)");
  if (__lsan_do_leak_check)
    __lsan_do_leak_check();
  activate(fixture, MI_TYPE_MARKER_PANEL, "markers.save");
  g_autofree char *table = save_as("table.csv");
  g_assert_nonnull(strstr(table, ",12,96,1,0,1,1,12,,,,,,,\n3,profile,,\"a<b&_c.nii\""));
  g_assert_true(g_str_has_suffix(table, ",35,12,5,1,,,\n"));
  gtk_widget_activate_action(GTK_WIDGET(view), "view.save-png", NULL);
  g_free(save_as("slice.png"));
  g_autoptr(cairo_surface_t) saved = cairo_image_surface_create_from_png(mi_test_path("slice.png"));
  MiFrame frame;
  mi_plane_view_get_frame(view, &frame);
  g_assert_cmphex(
      mi_surface_pixel(saved, 2 * mi_frame_page_x(&frame, 10), 2 * mi_frame_page_y(&frame, 15)), ==,
      SLAB);
}

static void test_runs_and_iterations(Fixture *fixture, gconstpointer unused) {
  g_autoptr(MiVolume) early = finished_new(&grid, 0);
  g_autoptr(MiVolume) latest = finished_new(&grid, 1);
  MiResult *run = add_result(fixture, latest, NULL);
  mi_result_keep(run, 1, early, NULL);
  mi_result_keep(run, 2, latest, NULL);
  g_signal_emit_by_name(fixture->document, "results-changed");
  mi_document_set_cursor(fixture->document, (const double[]){0, 0, 7});
  MiPlaneView *view = view_of(fixture, 0, MI_Z);
  mi_shading_set_window(mi_plane_view_get_shading(view), 0, 5);
  assert_shown(fixture, "Iteration 2");
  GtkRange *slider =
      GTK_RANGE(mi_test_find_type(find(fixture, MI_TYPE_ITERATION_SLIDER), GTK_TYPE_SCALE, 0));
  gtk_range_set_value(slider, 0);
  assert_shown(fixture, "Iteration 1");
  g_assert_cmphex(mi_view_pixel(view, 20, -10), ==, 0);
  gtk_range_set_value(slider, 1);

  activate(fixture, MI_TYPE_RUNS_BUTTON, "runs.beside(0)");
  g_assert_cmphex(mi_view_pixel(view, 20, -10), ==, SLAB);
  g_assert_cmphex(mi_view_pixel(view_of(fixture, 1, MI_Z), 20, -10), ==, BLOCK);
  activate(fixture, MI_TYPE_RUNS_BUTTON, "runs.difference(0)");
  assert_shown(fixture, "minus a<b&_c.nii");
  g_assert_cmphex(mi_view_pixel(view_of(fixture, 1, MI_Z), 20, -10), ==,
                  mi_pack_colour(mi_colour_map_at(MI_MAP_DIVERGING, 0)));
  mi_test_photograph(fixture->window, "image-difference");
  activate(fixture, MI_TYPE_RUNS_BUTTON, "runs.remove(0)");
  mi_test_settle(fixture->window);
  g_assert_null(mi_test_find_type(fixture->window, MI_TYPE_SLICES, 1));
}

static void test_time_frames(Fixture *fixture, gconstpointer unused) {
  const MiTimeSpan spans[] = {{0, 30}, {30, 45}, {45, 105}};
  const guint n_solids[] = {0, 2, 1};
  g_autoptr(MiResult) result = mi_result_new("Dynamic");
  for (guint i = 0; i < G_N_ELEMENTS(spans); i++) {
    g_autoptr(MiVolume) frame = finished_new(&grid, n_solids[i]);
    mi_result_add_frame(result, frame, spans[i]);
  }
  mi_document_add_result(fixture->document, result);
  mi_document_set_cursor(fixture->document, (const double[]){0, 0, 7});
  assert_shown(fixture, "Frame 3 of 3, 45 to 105 s");
  // The second frame's block sets the window.
  MiPlaneView *view = view_of(fixture, 0, MI_Z);
  g_assert_cmphex(mi_view_pixel(view, 20, -10), ==, SLAB);

  activate(fixture, MI_TYPE_TOOL_BAR, "tools.choose::sphere");
  mi_view_drag(view, 20, -10, 22.5, -10);
  MiPlotView *plot = find(fixture, MI_TYPE_PLOT_VIEW);
  const MiSeries *curve = &g_array_index(mi_plot_view_get_plot(plot)->series, MiSeries, 0);
  g_assert_cmpmem(curve->x, 3 * sizeof(double), ((double[]){15, 37.5, 75}), 3 * sizeof(double));
  g_assert_cmpmem(curve->y, 3 * sizeof(double), ((double[]){0, 5, 1}), 3 * sizeof(double));
  g_signal_emit_by_name(plot, "pick", 37.5);
  assert_shown(fixture, "Frame 2 of 3, 30 to 45 s");
  g_assert_cmphex(mi_view_pixel(view, 24, -14), ==, BLOCK);
  mi_test_photograph(fixture->window, "image-frames");
}

static void test_moving_the_map(Fixture *fixture, gconstpointer unused) {
  MiDocument *document = fixture->document;
  mi_document_reset(document);
  mi_document_open(document, mi_example_find("pet", NULL), NULL, NULL);
  mi_test_settle(fixture->window);
  g_autoptr(MiImage) map = phantom_new(&grid, 2);
  for (gsize i = 0; i < mi_grid_count(&grid); i++)
    map->values[i] *= 0.004F;
  g_assert_true(mi_image_write(mi_test_path("mu.nii"), map, NULL));
  mi_document_set(document, "attenuation", mi_test_path("mu.nii"));
  mi_document_set_cursor(document, (const double[]){-60, 60, 8});
  activate(fixture, MI_TYPE_TOOL_BAR, "tools.choose::shift");
  MiPlaneView *view = view_of(fixture, 0, MI_Z);
  // The empty grid's faint lines may lie on top.
  g_assert_cmpint(mi_pixel_distance(mi_view_pixel(view, 20, -10), BLOCK), <, 40);

  mi_view_drag(view, 0, 0, 10, 50);
  mi_view_drag(view, 5, 5, 25, 5);
  g_assert_cmpstr(mi_settings_lookup(mi_document_get_settings(document), "attenuation-shift"), ==,
                  "30,50,0");
  mi_test_settle(fixture->window);
  g_assert_cmpint(mi_pixel_distance(mi_view_pixel(view, 50, 40), BLOCK), <, 40);
  g_assert_cmpint(mi_pixel_distance(mi_view_pixel(view, 20, -10), 0), <, 40);
  g_assert_cmpfloat_with_epsilon(
      mi_image_sample(mi_study_map_image(document), (double[]){50, 40, 8}), 0.02, 1e-6);
  mi_test_photograph(fixture->window, "image-map");
  mi_test_click(fixture->window, "Move It Back");
  mi_test_settle(fixture->window);
  g_assert_cmpint(mi_pixel_distance(mi_view_pixel(view, 20, -10), BLOCK), <, 40);
}

static void test_fusion(Fixture *fixture, gconstpointer unused) {
  const char *map = phantom_file("map.nii", &(MiGrid){{9, 21, 15}, {3, 3, 3}, {-20, 0, 0}}, 1);
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(mi_test_find_named(fixture->window, "fusion")),
                               TRUE);
  GtkWidget *bar = find(fixture, MI_TYPE_FUSION_BAR);
  gtk_widget_activate_action(bar, "fusion.file", "^ay", map);
  assert_shown(fixture, "map.nii");
  gtk_range_set_value(GTK_RANGE(mi_test_find_type(bar, GTK_TYPE_SCALE, 0)), 0.5);
  MiPlaneView *view = view_of(fixture, 0, MI_Z);
  g_assert_cmphex(mi_view_pixel(view, 20, 10), ==, 0x990000);
  g_assert_cmpint(mi_pixel_distance(mi_view_pixel(view, -20, 10), 0xcc8080), <=, 1);
  gtk_widget_activate_action(bar, "fusion.file", "^ay", mi_test_file("broken.nii", "no image", -1));
  assert_shown(fixture, "broken.nii");
}

static void test_refinement(Fixture *fixture, gconstpointer unused) {
  g_autoptr(MiVolume) coarse = finished_new(&grid, 1);
  g_autoptr(MiVolume) fine =
      finished_new(&(MiGrid){{32, 32, 24}, {0.5, 0.5, 0.5}, {20, -10, 8}}, 2);
  add_result(fixture, coarse, fine);
  mi_document_set_cursor(fixture->document, (const double[]){15, -5, 8.25});
  MiPlaneView *view = view_of(fixture, 0, MI_Z);
  mi_shading_set_window(mi_plane_view_get_shading(view), 0, 5);
  g_assert_cmphex(mi_view_pixel(view, 22, -12), ==, BLOCK);
  mi_view_turn_wheel(view, 1);
  g_assert_cmpfloat(mi_document_get_cursor(fixture->document)[MI_Z], ==, 8.75);
  g_assert_false(mi_refine_box_is_offered(fixture->document));

  mi_document_reset(fixture->document);
  mi_document_open(fixture->document, mi_example_find("ct", NULL), NULL, NULL);
  assert_shown(fixture, "Reconstruct fills this grid");
  activate(fixture, MI_TYPE_TOOL_BAR, "tools.choose::refine");
  MiGrid planned = mi_document_get_scan(fixture->document)->grid;
  double face[3][2];
  for (int axis = 0; axis < 3; axis++)
    for (int end = 0; end < 2; end++)
      face[axis][end] = mi_grid_position(&planned, axis, 4.5 + axis + 20 * end);
  mi_view_drag(view_of(fixture, 0, MI_Z), face[MI_X][1], face[MI_Y][0], face[MI_X][0],
               face[MI_Y][1]);
  mi_view_drag(view_of(fixture, 0, MI_Y), face[MI_X][0], face[MI_Z][0], face[MI_X][1],
               face[MI_Z][1]);
  mi_test_settle(fixture->window);
  MiMeasureShape box;
  g_assert_true(mi_refine_box_get(fixture->document, &box));
  for (int axis = 0; axis < 3; axis++) {
    g_assert_cmpfloat_with_epsilon(box.from[axis], face[axis][0], 1e-4);
    g_assert_cmpfloat_with_epsilon(box.to[axis], face[axis][1], 1e-4);
  }
  mi_test_photograph(fixture->window, "image-refinement");
  mi_test_click(fixture->window, "Remove Box");
  g_assert_false(mi_refine_box_get(fixture->document, &box));
}

static void test_arrangement(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  for (int trial = 0; trial < 100; trial++) {
    MiGrid any = {.voxel = {2e-3, 2e-3, 5e-3}};
    for (int axis = 0; axis < 3; axis++)
      any.size[axis] = trial % 10 == axis ? 1 + trial / 50 : g_rand_int_range(random, 150, 600);
    int width = g_rand_int_range(random, 600, 2500), height = g_rand_int_range(random, 350, 1400);
    MiArrangement arrangement = mi_arrange_slices(&any, -1, width, height);
    double area = 0;
    for (int normal = 0; normal < 3; normal++) {
      MiBox box = arrangement.boxes[normal];
      g_assert_cmpint(box.width > 0, ==, trial % 10 >= 3 || trial % 10 == normal);
      g_assert_true(box.x + box.width <= width && box.y + box.height <= height);
      area += box.width * box.height;
    }
    g_assert_cmpfloat(area, ==, width * height);
  }
  MiArrangement cramped = mi_arrange_slices(&(MiGrid){{116, 116, 31}, {2, 2, 2}}, -1, 300, 420);
  g_assert_cmpfloat(cramped.boxes[MI_Z].height, ==, 420);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add("/image-page/linked-slices", Fixture, NULL, set_up, test_linked_slices, tear_down);
  g_test_add("/image-page/forming-image", Fixture, NULL, set_up, test_forming_image, tear_down);
  g_test_add("/image-page/runs", Fixture, NULL, set_up, test_runs_and_iterations, tear_down);
  g_test_add("/image-page/time-frames", Fixture, NULL, set_up, test_time_frames, tear_down);
  g_test_add("/image-page/moving-the-map", Fixture, NULL, set_up, test_moving_the_map, tear_down);
  g_test_add("/image-page/fusion", Fixture, NULL, set_up, test_fusion, tear_down);
  g_test_add("/image-page/refinement", Fixture, NULL, set_up, test_refinement, tear_down);
  g_test_add_func("/image-page/arrangement", test_arrangement);
  // Last, because it opens a file dialog.
  g_test_add("/image-page/measuring", Fixture, NULL, set_up, test_measuring, tear_down);
  return g_test_run();
}
