#include "render/views.h"

#include "compute/vector.h"

#include <math.h>

void mi_view_wait_step(gint64 deadline, const char *condition) {
  if (g_get_monotonic_time() > deadline)
    g_error("waited in vain for %s", condition);
  if (!g_main_context_iteration(NULL, FALSE))
    g_usleep(1000);
}

static void count_frame(int *frames) {
  (*frames)++;
}

static void wait_for_frame(GtkWidget *widget) {
  MI_VIEW_WAIT(gtk_widget_get_mapped(widget));
  GdkFrameClock *clock = gtk_widget_get_frame_clock(widget);
  int frames = 0;
  gulong handler = g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(count_frame), &frames);
  gtk_widget_queue_draw(widget);
  MI_VIEW_WAIT(frames > 0);
  g_signal_handler_disconnect(clock, handler);
}

GtkWindow *mi_view_window_new(GtkWidget *child, int width, int height) {
  GtkWindow *window = g_object_new(GTK_TYPE_WINDOW, "child", child, "decorated", FALSE,
                                   "default-width", width, "default-height", height, NULL);
  gtk_window_present(window);
  wait_for_frame(child);
  return window;
}

void mi_view_settle(MiPlaneView *view) {
  wait_for_frame(GTK_WIDGET(view));
  MI_VIEW_WAIT(!mi_plane_view_is_busy(view));
  wait_for_frame(GTK_WIDGET(view));
}

cairo_surface_t *mi_view_capture(GtkWidget *widget) {
  int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);
  GtkSnapshot *snapshot = gtk_snapshot_new();
  GTK_WIDGET_GET_CLASS(widget)->snapshot(widget, snapshot);
  g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);
  g_autoptr(GdkTexture) texture =
      gsk_renderer_render_texture(gtk_native_get_renderer(gtk_widget_get_native(widget)), node,
                                  &GRAPHENE_RECT_INIT(0, 0, width, height));
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
  gdk_texture_download(texture, cairo_image_surface_get_data(surface),
                       cairo_image_surface_get_stride(surface));
  cairo_surface_mark_dirty(surface);
  return surface;
}

guint32 mi_surface_pixel(cairo_surface_t *surface, double x, double y) {
  g_assert_true(x >= 0 && x < cairo_image_surface_get_width(surface));
  g_assert_true(y >= 0 && y < cairo_image_surface_get_height(surface));
  const guint8 *row =
      cairo_image_surface_get_data(surface) + (gsize)y * cairo_image_surface_get_stride(surface);
  return ((const guint32 *)row)[(int)x] & 0xffffff;
}

static MiFrame frame_of(MiPlaneView *view) {
  MiFrame frame;
  g_assert_true(mi_plane_view_get_frame(view, &frame));
  return frame;
}

guint32 mi_view_pixel(MiPlaneView *view, double x, double y) {
  mi_view_settle(view);
  g_autoptr(cairo_surface_t) surface = mi_view_capture(GTK_WIDGET(view));
  MiFrame frame = frame_of(view);
  return mi_surface_pixel(surface, mi_frame_page_x(&frame, x), mi_frame_page_y(&frame, y));
}

guint32 mi_pack_colour(MiColour colour) {
  return lround(colour.red * 255) << 16 | lround(colour.green * 255) << 8 |
         lround(colour.blue * 255);
}

int mi_pixel_distance(guint32 a, guint32 b) {
  int distance = 0;
  for (int shift = 0; shift < 24; shift += 8)
    distance = MAX(distance, abs((int)(a >> shift & 255) - (int)(b >> shift & 255)));
  return distance;
}

int mi_surface_distance(cairo_surface_t *a, cairo_surface_t *b) {
  int width = cairo_image_surface_get_width(a), height = cairo_image_surface_get_height(a);
  g_assert_cmpint(cairo_image_surface_get_width(b), ==, width);
  g_assert_cmpint(cairo_image_surface_get_height(b), ==, height);
  int distance = 0;
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++) {
      int here = mi_pixel_distance(mi_surface_pixel(a, x, y), mi_surface_pixel(b, x, y));
      distance = MAX(distance, here);
    }
  return distance;
}

// Borrowed.
static gpointer find_controller(gpointer widget, GType type) {
  g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
  for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
    g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
    if (G_OBJECT_TYPE(controller) == type)
      return controller;
  }
  g_assert_not_reached();
}

void mi_view_hover(MiPlaneView *view, double x, double y) {
  MiFrame frame = frame_of(view);
  g_signal_emit_by_name(find_controller(view, GTK_TYPE_EVENT_CONTROLLER_MOTION), "motion",
                        mi_frame_page_x(&frame, x), mi_frame_page_y(&frame, y));
}

void mi_view_drag(MiPlaneView *view, double x0, double y0, double x1, double y1) {
  mi_view_settle(view);
  MiFrame frame = frame_of(view);
  gpointer drag = find_controller(view, GTK_TYPE_GESTURE_DRAG);
  double x = mi_frame_page_x(&frame, x0), dx = mi_frame_page_x(&frame, x1) - x;
  double y = mi_frame_page_y(&frame, y0), dy = mi_frame_page_y(&frame, y1) - y;
  g_signal_emit_by_name(drag, "drag-begin", x, y);
  g_signal_emit_by_name(drag, "drag-update", dx / 2, dy / 2);
  g_signal_emit_by_name(drag, "drag-update", dx, dy);
  g_signal_emit_by_name(drag, "drag-end", dx, dy);
}

void mi_view_press_key(GtkWidget *view, guint key, GdkModifierType held) {
  gboolean handled = FALSE;
  g_signal_emit_by_name(find_controller(view, GTK_TYPE_EVENT_CONTROLLER_KEY), "key-pressed", key, 0,
                        held, &handled);
  g_assert_true(handled);
}

void mi_view_turn_wheel(MiPlaneView *view, int notches) {
  gboolean handled = FALSE;
  g_signal_emit_by_name(find_controller(view, GTK_TYPE_EVENT_CONTROLLER_SCROLL), "scroll", 0.0,
                        (double)-notches, &handled);
}

typedef struct {
  const MiImage *image;
  gsize offset;
} Upload;

static void upload(GTask *task, MiCompute *compute) {
  const Upload *request = g_task_get_task_data(task);
  const MiImage *image = request->image;
  gsize count = mi_grid_count(&image->grid);
  g_autoptr(MiBuffer) buffer = mi_vector_new_filled(compute, request->offset + count, 1e30F);
  mi_buffer_write(buffer, request->offset * sizeof(float), image->values, count * sizeof(float));
  g_assert_true(mi_compute_finish(compute, NULL));
  g_task_return_pointer(task,
                        mi_volume_new(&image->grid, image->unit, NULL, buffer, request->offset),
                        (GDestroyNotify)mi_volume_unref);
}

MiVolume *mi_view_upload(MiRenderer *renderer, const MiImage *image, gsize offset) {
  g_autoptr(GTask) task = g_task_new(NULL, NULL, NULL, NULL);
  g_task_set_task_data(task, &(Upload){image, offset}, NULL);
  mi_worker_submit(mi_renderer_get_worker(renderer), MI_WORK_SHORT, task, upload);
  MI_VIEW_WAIT(g_task_get_completed(task));
  g_autoptr(GError) error = NULL;
  MiVolume *volume = g_task_propagate_pointer(task, &error);
  g_assert_no_error(error);
  return volume;
}
