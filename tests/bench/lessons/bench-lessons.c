// How soon each lesson is on the screen, and how often live mode shows a new image during a drag.
// With "--steps all", every step is timed and the slowest is printed. Run it twice: the first time
// builds the kernels.
#include "render/plane-view.h"
#include "support/bench.h"
#include "support/window.h"

#include <math.h>
#include <stdio.h>

#define DRAG_SECONDS 2.0
#define POINTER_INTERVAL_MS 16

static gboolean is_settled(gpointer window) {
  return mi_window_is_settled(window);
}

static double time_action(MiWindow *window, const char *action, const char *target) {
  double start = mi_bench_seconds();
  mi_test_activate(window, action, target);
  mi_test_wait_until(is_settled, window);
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
  double from[2], start;
  MiPlane *drawn;
  guint updates;
} Drag;

static gboolean move_pointer(gpointer data) {
  const Drag *drag = data;
  double angle = 3 * (mi_bench_seconds() - drag->start);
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

static void time_drag(MiWindow *window, const char *label, double x, double y) {
  mi_test_settle(window);
  Drag drag = {mi_test_find_named(window, "panel-phantom"),
               mi_test_find_named(window, "panel-image"),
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
  time_drag(window, "sinusoid, step 3", 70, 0);
  mi_test_activate(window, "example", "simulate-pet");
  time_drag(window, "simulate-pet", -75, 20);
  mi_test_activate(window, "example", "simulate-ct");
  time_drag(window, "simulate-ct", 30, -40);
  mi_test_window_close(window);
  return 0;
}
