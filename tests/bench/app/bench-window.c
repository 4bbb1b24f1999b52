// How live the window stays during a reconstruction: the longest stall of the main loop, the time
// that Stop takes, and what the live display costs.
#include "study/examples.h"
#include "support/bench.h"
#include "support/window.h"

#include <math.h>
#include <stdio.h>

#define STOPS 5
// Runs with and without slices take turns, and the fastest of each count.
#define PAIRS 3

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

static void count_update(int *updates) {
  ++*updates;
}

typedef struct {
  double seconds, longest_stall;
  int updates; // of the forming image
} Run;

static Run run_whole(MiWindow *window, const char *view) {
  MiDocument *document = mi_window_get_document(window);
  mi_test_activate(window, "view", view);
  mi_test_settle(window);
  Run run = {0};
  gulong counter =
      g_signal_connect_swapped(document, "volume-updated", G_CALLBACK(count_update), &run.updates);
  Stalls stalls = {mi_bench_seconds()};
  double start = stalls.last;
  guint timer = g_timeout_add_full(G_PRIORITY_HIGH, 5, on_tick, &stalls, NULL);
  mi_document_reconstruct(document);
  mi_test_wait_until(has_ended, document);
  run.seconds = mi_bench_seconds() - start;
  run.longest_stall = stalls.longest;
  g_source_remove(timer);
  g_signal_handler_disconnect(document, counter);
  g_assert_null(mi_document_get_state(document)->failure);
  return run;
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
  Run first = run_whole(window, "image"), shown = {INFINITY};
  double hidden = INFINITY, stall = 0;
  for (int i = 0; i < PAIRS; i++) {
    hidden = fmin(hidden, run_whole(window, "scanner").seconds);
    Run run = run_whole(window, "image");
    stall = fmax(stall, run.longest_stall);
    shown = run.seconds < shown.seconds ? run : shown;
  }
  printf(
      "%s: run %.2f s with %d updates, %.2f s with the slices hidden: the display takes %.1f %%\n",
      name, shown.seconds, shown.updates, hidden, 100 * (1 - hidden / shown.seconds));
  fflush(stdout);
  printf(
      "  longest stall %.0f ms (%.0f ms in the window's first run); longest of %d Stops %.0f ms\n",
      1000 * stall, 1000 * first.longest_stall, STOPS, 1000 * longest_stop(window, shown.seconds));
  mi_test_window_close(window);
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  const char *example = mi_bench_option("--example");
  g_autofree char *name = g_strdup_printf("%s example, 10 iterations", example ? example : "pet");
  measure(name, example ? example : "pet", NULL, "10");
  const char *mmr = mi_test_shared("real/pet-mmr-listmode/small_listmode_file.l");
  if (!example && g_file_test(mmr, G_FILE_TEST_EXISTS))
    measure("mMR scan", NULL, mmr, NULL);
  return 0;
}
