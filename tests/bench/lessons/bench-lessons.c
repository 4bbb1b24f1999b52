// How soon each lesson is on the screen, and how often live mode shows a new image during a drag.
// With "--steps all", every step is timed and the slowest is printed. Run it twice: the first time
// builds the kernels.
#include "render/plane-view.h"
#include "support/bench.h"
#include "support/window.h"

#include <math.h>
#include <stdio.h>

#define DRAG_SECONDS 2.0
#define SLIDER_STOPS 9
#define POINTER_INTERVAL_MS 16

static gboolean is_settled(gpointer window) {
  return mi_window_is_settled(window);
}

static gboolean is_set(gpointer flag) {
  return *(gboolean *)flag;
}

static void set_flag(gboolean *flag) {
  *flag = TRUE;
}

static void wait_for_frame(MiWindow *window) {
  gboolean painted = FALSE;
  GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(window));
  gulong handler = g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(set_flag), &painted);
  gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
  mi_test_wait_until(is_set, &painted);
  g_signal_handler_disconnect(clock, handler);
}

static double time_action(MiWindow *window, const char *action, const char *target) {
  double start = mi_bench_seconds();
  mi_test_activate(window, action, target);
  mi_test_wait_until(is_settled, window);
  wait_for_frame(window);
  return mi_bench_seconds() - start;
}

static void time_lesson(MiWindow *window, const char *name) {
  double first = time_action(window, "lesson", name), slowest = first;
  while (mi_bench_option("--steps") &&
         g_action_group_get_action_enabled(G_ACTION_GROUP(window), "next-step"))
    slowest = fmax(slowest, time_action(window, "next-step", NULL));
  printf("%-16s ready in %.2f s; slowest step timed %.2f s\n", name, first, slowest);
}

typedef struct {
  GtkWidget *phantom, *image;
  GtkRange *slider; // moved instead of the shape, where it is set
  double from[2], start;
  MiPlane *drawn;
  guint updates;
} Drag;

static gboolean move_pointer(gpointer data) {
  const Drag *drag = data;
  double angle = 3 * (mi_bench_seconds() - drag->start);
  if (drag->slider)
    gtk_range_set_value(drag->slider, ((int)gtk_range_get_value(drag->slider) + 1) % SLIDER_STOPS);
  else
    g_signal_emit_by_name(drag->phantom, "drag", drag->from[0], drag->from[1], 40 * cos(angle),
                          40 * sin(angle), FALSE);
  return G_SOURCE_CONTINUE;
}

// Only an image that reaches the screen counts.
static void count_frame(Drag *drag) {
  MiPlane *plane = mi_plane_view_get_plane(MI_PLANE_VIEW(drag->image));
  drag->updates += plane != drag->drawn;
  mi_plane_unref(drag->drawn);
  drag->drawn = mi_plane_ref(plane);
}

static gboolean drag_is_over(gpointer drag) {
  return mi_bench_seconds() - ((Drag *)drag)->start > DRAG_SECONDS;
}

static void time_drag(MiWindow *window, const char *label, const char *slider, double x, double y) {
  mi_test_settle(window);
  GtkWidget *scale =
      slider ? mi_test_find_type(mi_test_find_named(window, slider), GTK_TYPE_SCALE, 0) : NULL;
  Drag drag = {mi_test_find_named(window, "panel-phantom"),
               mi_test_find_named(window, "panel-image"),
               GTK_RANGE(scale),
               {x, y},
               mi_bench_seconds()};
  drag.drawn = mi_plane_ref(mi_plane_view_get_plane(MI_PLANE_VIEW(drag.image)));
  GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(window));
  gulong counter = g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(count_frame), &drag);
  guint pointer = g_timeout_add(POINTER_INTERVAL_MS, move_pointer, &drag);
  mi_test_wait_until(drag_is_over, &drag);
  printf("%-16s %.1f updates a second\n", label, drag.updates / (mi_bench_seconds() - drag.start));
  g_source_remove(pointer);
  g_signal_handler_disconnect(clock, counter);
  g_signal_emit_by_name(drag.phantom, "drag", x, y, x, y, TRUE);
  mi_plane_unref(drag.drawn);
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  MiWindow *window = mi_test_window_new(NULL);
  for (const char *const *name = mi_lesson_names; *name; name++)
    time_lesson(window, *name);

  mi_test_activate(window, "lesson", "sinusoid");
  mi_document_go_to_step(mi_window_get_document(window), 2);
  time_drag(window, "sinusoid, step 3", NULL, 70, 0);
  mi_test_activate(window, "example", "simulate-pet");
  time_drag(window, "PET shape", NULL, -75, 20);
  time_drag(window, "PET counts", "slider-counts", -75, 20);
  mi_test_activate(window, "example", "simulate-ct");
  time_drag(window, "CT shape", NULL, 30, -40);
  time_drag(window, "CT views", "slider-views", 30, -40);
  mi_test_window_close(window);
  return 0;
}
