#include "render/plot-view.h"
#include "render/views.h"
#include "support/testing.h"

#include <adwaita.h>
#include <math.h>
#include <string.h>

typedef struct {
  MiRenderer *renderer;
  MiPlaneView *view;
  MiShading *shading;
  GtkWindow *window;
} Fixture;

// `textures` is for MICHELO_TEXTURES.
static void set_up(Fixture *fixture, gconstpointer textures) {
  g_setenv("MICHELO_TEXTURES", textures, TRUE);
  fixture->renderer = mi_renderer_new(gdk_display_get_default());
  fixture->view = MI_PLANE_VIEW(mi_plane_view_new(fixture->renderer, NULL));
  fixture->shading = mi_plane_view_get_shading(fixture->view);
  fixture->window = mi_view_window_new(GTK_WIDGET(fixture->view), 420, 300);
}

static void tear_down(Fixture *fixture, gconstpointer textures) {
  gtk_window_destroy(fixture->window);
  mi_renderer_shut_down(fixture->renderer);
  g_object_unref(fixture->renderer);
}

// 8 × 5 cells that count up from 0.
static MiPlane *ramp_new(void) {
  MiPlane *plane = mi_plane_new(8, 5);
  for (int cell = 0; cell < 40; cell++)
    plane->values[cell] = cell;
  plane->unit = "counts";
  return plane;
}

static void assert_cells(Fixture *fixture, const MiPlane *plane) {
  mi_view_settle(fixture->view);
  g_autoptr(cairo_surface_t) screen = mi_view_capture(GTK_WIDGET(fixture->view));
  MiFrame frame;
  g_assert_true(mi_plane_view_get_frame(fixture->view, &frame));
  const MiLook *look = mi_shading_get_look(fixture->shading);
  for (int cell = 0; cell < plane->width * plane->height; cell++) {
    int column = cell % plane->width, row = cell / plane->width;
    MiMark mark = mi_plane_get_mark(plane, cell);
    MiColour colour =
        mark ? mi_mark_colour(mark)
             : mi_colour_map_at(look->map, mi_look_fraction(look, plane->values[cell]));
    guint32 pixel = mi_surface_pixel(screen, mi_frame_page_x(&frame, mi_plane_x(plane, column)),
                                     mi_frame_page_y(&frame, mi_plane_y(plane, row)));
    // One step of the steepest map.
    g_assert_cmpint(mi_pixel_distance(pixel, mi_pack_colour(colour)), <=, 4);
  }
}

static void test_colours(Fixture *fixture, gconstpointer textures) {
  g_autoptr(MiPlane) plane = ramp_new();
  for (MiMark mark = MI_MARK_GAP; mark < MI_N_MARKS; mark++)
    mi_plane_mark(plane, mark, 2, mark);
  plane->values[9] = NAN;
  plane->values[10] = -INFINITY;
  mi_plane_view_set_plane(fixture->view, plane);
  g_assert_cmphex(mi_view_pixel(fixture->view, 0, 0), ==, 0x000000);
  g_assert_cmphex(mi_view_pixel(fixture->view, 5, 1), ==, 0x555555);
  g_assert_cmphex(mi_view_pixel(fixture->view, 7, 4), ==, 0xffffff);
  mi_shading_set_window(fixture->shading, 2.3, 35);
  for (MiColourMap map = 0; map < MI_N_MAPS; map++)
    for (MiScale scale = 0; scale < MI_N_SCALES; scale++) {
      mi_shading_set_map(fixture->shading, map);
      mi_shading_set_scale(fixture->shading, scale);
      assert_cells(fixture, plane);
    }
}

static void test_orientation(Fixture *fixture, gconstpointer textures) {
  MiFrame frame;
  for (int reversed = 0; reversed < 2; reversed++) {
    g_autoptr(MiPlane) plane = ramp_new();
    plane->x = (MiAxis){"u", "mm", 10, 26};
    plane->y = (MiAxis){"v", "mm", -5, 15, .reversed = reversed};
    mi_plane_view_set_plane(fixture->view, plane);
    assert_cells(fixture, plane);
    mi_plane_view_get_frame(fixture->view, &frame);
    g_assert_cmpfloat(frame.left, ==, 10);
    g_assert_cmpfloat(frame.top, ==, reversed ? -5 : 15);
    g_assert_cmpfloat_with_epsilon(frame.box.width, frame.box.height * 16 / 20, 1);
  }
  mi_plane_view_set_stretch(fixture->view, TRUE);
  mi_plane_view_get_frame(fixture->view, &frame);
  g_assert_cmpfloat(frame.box.width, >, frame.box.height);
}

static void test_thin_stripes_stay(Fixture *fixture, gconstpointer textures) {
  g_autoptr(MiPlane) plane = mi_plane_new(1500, 4);
  for (int row = 0; row < 4; row++)
    for (int column = 50; column < 1500; column += 97)
      plane->values[row * 1500 + column] = 1;
  mi_plane_view_set_stretch(fixture->view, TRUE);
  mi_plane_view_set_plane(fixture->view, plane);
  mi_view_settle(fixture->view);
  g_autoptr(cairo_surface_t) screen = mi_view_capture(GTK_WIDGET(fixture->view));
  MiFrame frame;
  mi_plane_view_get_frame(fixture->view, &frame);
  for (int column = 50; column < 1500; column += 97) {
    guint32 sum = 0;
    for (int offset = -1; offset <= 1; offset++)
      sum += 255 & mi_surface_pixel(screen, mi_frame_page_x(&frame, column) + offset,
                                    mi_frame_page_y(&frame, 1));
    g_assert_cmpuint(sum, >=, 30);
  }
}

static MiVolume *uniform_new(MiGrid grid, float value) {
  g_autoptr(MiImage) image = mi_image_new(&grid, NULL);
  for (gsize i = 0; i < mi_grid_count(&grid); i++)
    image->values[i] = value;
  return mi_volume_new(&grid, NULL, image, NULL, 0);
}

static void test_layers(Fixture *fixture, gconstpointer textures) {
  MiPlaneView *view = fixture->view;
  g_autoptr(MiVolume) coarse = uniform_new((MiGrid){{10, 10, 10}, {4, 4, 4}}, 0.2F);
  g_autoptr(MiVolume) fine = uniform_new((MiGrid){{8, 8, 8}, {1, 1, 1}, {10, -6, 0}}, 0.6F);
  g_autoptr(MiVolume) fused = uniform_new((MiGrid){{3, 9, 9}, {7, 7, 7}, {-10, 0, 0}}, 500);
  g_autoptr(MiShading) hot = mi_shading_new(MI_MAP_HOT);
  mi_shading_set_window(fixture->shading, 0, 1);
  mi_shading_set_window(hot, 0, 1500);
  mi_plane_view_set_volume(view, 0, coarse, NULL, 1);
  mi_plane_view_set_volume(view, 1, fine, NULL, 1);
  mi_plane_view_set_volume(view, 2, fused, hot, 0.25);
  g_assert_cmphex(mi_view_pixel(view, 10, 6), ==, 0x333333);
  g_assert_cmphex(mi_view_pixel(view, 13.5, -9.5), ==, 0x999999);
  g_assert_cmphex(mi_view_pixel(view, 14.5, -9.5), ==, 0x333333);
  g_assert_cmpint(mi_pixel_distance(mi_view_pixel(view, -5, 0), 0x662626), <=, 1);
  mi_view_hover(view, 10, -6);
  g_assert_cmpstr(mi_plane_view_get_readout(view), ==, "x 10.00 mm · y −6.00 mm · 0.6");
  mi_view_hover(view, -5, 0);
  g_assert_true(g_str_has_suffix(mi_plane_view_get_readout(view), " · 0.2 · 500"));
  mi_plane_view_set_cut(view, MI_Z, 4.5);
  g_assert_cmphex(mi_view_pixel(view, 10, -6), ==, 0x333333);
}

static void log_pick(GString *log, double x, double y) {
  g_string_append_printf(log, "pick %ld %ld;", lround(x), lround(y));
}

static void log_drag(GString *log, double x0, double y0, double x, double y, gboolean done) {
  if (done)
    g_string_append_printf(log, "drag %ld %ld %ld %ld;", lround(x0), lround(y0), lround(x),
                           lround(y));
}

static void log_step(GString *log, int steps) {
  g_string_append_printf(log, "step %d;", steps);
}

static void add_remark(MiPlaneView *view, GString *text) {
  g_string_append(text, " <&>");
}

static void test_pointer_and_keys(Fixture *fixture, gconstpointer textures) {
  MiPlaneView *view = fixture->view;
  g_autoptr(MiPlane) plane = ramp_new();
  mi_plane_mark(plane, 3, 1, MI_MARK_GAP);
  mi_plane_view_set_plane(view, plane);
  g_autoptr(GString) log = g_string_new("");
  g_signal_connect_swapped(view, "pick", G_CALLBACK(log_pick), log);
  g_signal_connect_swapped(view, "drag", G_CALLBACK(log_drag), log);
  g_signal_connect_swapped(view, "step", G_CALLBACK(log_step), log);
  g_signal_connect(view, "describe", G_CALLBACK(add_remark), NULL);

  mi_view_drag(view, 1, 1, 1, 1);
  mi_view_drag(view, 6, 3, 30, 2);
  mi_view_turn_wheel(view, -2);
  g_assert_cmpstr(log->str, ==, "pick 1 1;pick 6 3;drag 6 3 7 2;step -2;");
  mi_view_hover(view, 2.2, 0.9);
  g_assert_cmpstr(mi_plane_view_get_readout(view), ==, "Column 2 · Row 1 · 10 counts <&>");
  mi_view_press_key(GTK_WIDGET(view), GDK_KEY_Right, 0);
  g_assert_cmpstr(mi_plane_view_get_readout(view), ==, "Column 3 · Row 1 · Gap <&>");

  g_string_truncate(log, 0);
  const guint keys[] = {GDK_KEY_Return, GDK_KEY_Left,  GDK_KEY_space,
                        GDK_KEY_Up,     GDK_KEY_space, GDK_KEY_Page_Up};
  for (guint i = 0; i < G_N_ELEMENTS(keys); i++)
    mi_view_press_key(GTK_WIDGET(view), keys[i], keys[i] == GDK_KEY_Up ? GDK_SHIFT_MASK : 0);
  g_assert_cmpstr(log->str, ==, "pick 3 1;pick 2 1;drag 2 1 2 4;step 1;");
  g_signal_handlers_disconnect_by_data(view, log);
}

static void test_zoom(Fixture *fixture, gconstpointer textures) {
  MiPlaneView *view = fixture->view;
  g_autoptr(MiPlane) plane = ramp_new();
  mi_plane_view_set_stretch(view, TRUE);
  mi_plane_view_set_plane(view, plane);
  MiFrame whole, near;
  g_assert_true(mi_plane_view_get_frame(view, &whole));
  mi_view_hover(view, 5, 1);
  mi_view_turn_wheel(view, 4);
  mi_plane_view_set_plane(view, plane);
  mi_plane_view_get_frame(view, &near);
  g_assert_cmpfloat_with_epsilon(near.right - near.left, 8 / pow(1.25, 4), 0.02);
  g_assert_cmpfloat_with_epsilon(mi_frame_page_x(&near, 5), mi_frame_page_x(&whole, 5), 0.5);
  g_assert_cmpfloat_with_epsilon(mi_frame_page_y(&near, 1), mi_frame_page_y(&whole, 1), 0.5);
  g_assert_cmphex(mi_view_pixel(view, 5, 1), ==, 0x555555);

  g_autoptr(cairo_surface_t) saved = mi_plane_view_draw(view, 2);
  g_assert_cmpint(cairo_image_surface_get_width(saved), ==, 840);
  g_assert_cmphex(
      mi_surface_pixel(saved, 2 * mi_frame_page_x(&near, 5), 2 * mi_frame_page_y(&near, 1)), ==,
      0x555555);
  g_assert_cmphex(mi_surface_pixel(saved, 0, 0), ==, 0xffffff);

  gtk_widget_activate_action(GTK_WIDGET(view), "view.zoom-whole", NULL);
  mi_plane_view_get_frame(view, &near);
  g_assert_cmpfloat(near.left, ==, whole.left);
}

static void test_automatic_window(void) {
  g_autoptr(MiShading) shading = mi_shading_new(MI_MAP_GREY);
  const MiLook *look = mi_shading_get_look(shading);
  mi_shading_suggest(shading, -1e-9, 4e-9);
  g_assert_true(look->low == -1e-9 && look->high == 4e-9);
  mi_shading_set_window(shading, 2, 1);
  mi_shading_set_window(shading, NAN, 1);
  g_assert_true(mi_shading_get_automatic(shading));
  mi_shading_set_window(shading, 1, 2);
  mi_shading_suggest(shading, 0.5, 3);
  g_assert_true(look->low == 1 && look->high == 2);
  mi_shading_set_automatic(shading, TRUE);
  mi_shading_set_map(shading, MI_MAP_DIVERGING);
  mi_shading_set_centre(shading, 1);
  g_assert_true(look->low == -1 && look->high == 3);
}

static void keep_number(double *kept, double number) {
  *kept = number;
}

static void test_plot(void) {
  GtkWidget *view = mi_plot_view_new();
  g_autoptr(MiPlot) plot = mi_plot_new(NULL, "Iteration", "Error");
  mi_plot_add(plot, NULL, MI_SERIES_LINE, NULL, (const double[]){5, 5, 5}, 3);
  mi_plot_view_set_plot(MI_PLOT_VIEW(view), plot);
  GtkWindow *window = mi_view_window_new(view, 300, 200);
  g_autoptr(cairo_surface_t) screen = mi_view_capture(view);
  int nearest = 255;
  for (int y = 0; y < 200; y++) {
    int distance =
        mi_pixel_distance(mi_surface_pixel(screen, 170, y), mi_pack_colour(mi_accent_colour(0)));
    nearest = MIN(nearest, distance);
  }
  g_assert_cmpint(nearest, <, 60);

  double picked = NAN;
  g_signal_connect_swapped(view, "pick", G_CALLBACK(keep_number), &picked);
  for (int i = 0; i < 5; i++)
    mi_view_press_key(view, GDK_KEY_Right, 0);
  mi_view_press_key(view, GDK_KEY_Left, 0);
  mi_view_press_key(view, GDK_KEY_Return, 0);
  g_assert_cmpfloat(picked, ==, 2);
  gtk_window_destroy(window);
}

// Neither OpenCL nor OpenGL: the plain back end computes, and what it forms still shows.
static void test_bare_machine(void) {
  if (!g_test_subprocess()) {
    g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_INHERIT_STDERR);
    g_test_trap_assert_passed();
    return;
  }
  Fixture fixture;
  set_up(&fixture, "");
  const MiRendererStatus *status = mi_renderer_get_status(fixture.renderer);
  MI_VIEW_WAIT(status->path != MI_TEXTURES_PENDING);
  g_assert_no_error(status->error);
  g_assert_true(status->device == mi_device_plain());
  g_assert_cmpint(status->path, ==, MI_TEXTURES_NONE);
  g_assert_nonnull(strstr(status->reason, "OpenGL cannot be used"));
  test_layers(&fixture, "");

  g_autoptr(MiVolume) uniform = uniform_new((MiGrid){{4, 4, 4}, {1, 1, 1}}, 0.4F);
  g_autoptr(MiVolume) forming = mi_view_upload(fixture.renderer, uniform->image, 3);
  mi_plane_view_set_volume(fixture.view, 2, NULL, NULL, 1);
  mi_plane_view_set_volume(fixture.view, 0, forming, NULL, 1);
  g_assert_cmphex(mi_view_pixel(fixture.view, 1, 1), ==, 0x666666);
  tear_down(&fixture, "");
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  if (g_test_subprocess()) {
    g_setenv("OCL_ICD_VENDORS", mi_test_path("no-drivers"), TRUE);
    g_setenv("GDK_DEBUG", "gl-disable", TRUE);
    g_setenv("GDK_DISABLE", "gl", TRUE);
    g_unsetenv("GSK_RENDERER");
  } else {
    // As with a GPU: pictures reach GTK as OpenGL textures. The other tests read them back.
    g_setenv("GSK_RENDERER", "opengl", TRUE);
  }
  adw_init();
  g_test_add("/views/opengl/colours", Fixture, "", set_up, test_colours, tear_down);
  g_test_add("/views/cairo/colours", Fixture, "none", set_up, test_colours, tear_down);
  g_test_add("/views/opengl/orientation", Fixture, "", set_up, test_orientation, tear_down);
  g_test_add("/views/cairo/orientation", Fixture, "none", set_up, test_orientation, tear_down);
  g_test_add("/views/opengl/thin-stripes", Fixture, "", set_up, test_thin_stripes_stay, tear_down);
  g_test_add("/views/cairo/thin-stripes", Fixture, "none", set_up, test_thin_stripes_stay,
             tear_down);
  g_test_add("/views/layers", Fixture, "", set_up, test_layers, tear_down);
  g_test_add("/views/pointer-and-keys", Fixture, "", set_up, test_pointer_and_keys, tear_down);
  g_test_add("/views/zoom", Fixture, "", set_up, test_zoom, tear_down);
  g_test_add_func("/views/automatic-window", test_automatic_window);
  g_test_add_func("/views/plot", test_plot);
  g_test_add_func("/views/bare-machine", test_bare_machine);
  return g_test_run();
}
