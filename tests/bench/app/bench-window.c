// How live the window stays during a reconstruction: the longest stall of the main loop, the time
// that Stop takes, and what the live display costs.
#include "study/examples.h"
#include "support/bench.h"
#include "support/window.h"

#include <math.h>
#include <stdio.h>

#define STOPS 5

// A source that is always due measures how long the main loop is away.
typedef struct {
  double last, longest;
} Stalls;

static gboolean on_tick(gpointer data) {
  Stalls *stalls = data;
  double now = mi_bench_seconds();
  stalls->longest = fmax(stalls->longest, now - stalls->last);
  stalls->last = now;
  return G_SOURCE_CONTINUE;
}

static gboolean has_ended(gpointer document) {
  return !mi_document_is_running(document);
}

static gboolean is_due(gpointer time) {
  return mi_bench_seconds() > *(double *)time;
}

// Returns the run's seconds.
static double run_whole(MiWindow *window, const char *view, double *longest_stall) {
  MiDocument *document = mi_window_get_document(window);
  mi_test_activate(window, "view", view);
  mi_test_settle(window);
  Stalls stalls = {mi_bench_seconds()};
  double start = stalls.last;
  guint timer = g_timeout_add_full(G_PRIORITY_HIGH, 2, on_tick, &stalls, NULL);
  mi_document_reconstruct(document);
  mi_test_wait_until(has_ended, document);
  double seconds = mi_bench_seconds() - start;
  g_source_remove(timer);
  g_assert_null(mi_document_get_state(document)->failure);
  *longest_stall = stalls.longest;
  return seconds;
}

static double longest_stop(MiWindow *window, double run_seconds) {
  MiDocument *document = mi_window_get_document(window);
  double longest = 0;
  for (int i = 0; i < STOPS; i++) {
    mi_test_settle(window);
    mi_document_reconstruct(document);
    mi_test_wait_until(is_due,
                       &(double){mi_bench_seconds() + 0.8 * run_seconds * (i + 0.5) / STOPS});
    double pressed = mi_bench_seconds();
    mi_document_stop(document);
    mi_test_wait_until(has_ended, document);
    longest = fmax(longest, mi_bench_seconds() - pressed);
  }
  return longest;
}

static void measure(const char *name, const char *example, const char *path,
                    const char *iterations) {
  MiWindow *window = mi_test_window_new(NULL);
  g_autoptr(MiSettings) settings = mi_settings_new();
  mi_settings_set(settings, "iterations", iterations);
  mi_document_open(mi_window_get_document(window), example ? mi_example_find(example, NULL) : NULL,
                   MI_WORDS(path), settings);
  double first = 0, stall = 0, unused = 0;
  run_whole(window, "image", &first);
  double hidden = run_whole(window, "scanner", &unused), shown = run_whole(window, "image", &stall);
  printf("%s: run %.1f s (%.1f s with the slices hidden); longest stall %.0f ms (%.0f ms in the "
         "window's first run); longest of %d Stops %.0f ms\n",
         name, shown, hidden, 1000 * stall, 1000 * first, STOPS,
         1000 * longest_stop(window, shown));
  mi_test_window_close(window);
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  measure("PET example, 10 iterations", "pet", NULL, "10");
  const char *mmr = mi_test_shared("real/pet-mmr-listmode/small_listmode_file.l");
  if (g_file_test(mmr, G_FILE_TEST_EXISTS))
    measure("mMR scan", NULL, mmr, NULL);
  return 0;
}
