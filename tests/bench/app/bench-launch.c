// The time from launching the window on an example to its first image, with the drivers' caches
// empty and full. Each launch is a new process, which reports the times since it was started.
#include "app/application.h"
#include "render/plane-view.h"
#include "study/examples.h"
#include "support/bench.h"
#include "support/window.h"

#include <stdio.h>

static gboolean shows_a_slice(gpointer window) {
  MiDocument *document = mi_window_get_document(window);
  g_assert_cmpstr(mi_document_get_state(document)->failure, ==, NULL);
  GtkWidget *view = mi_test_find_type(window, MI_TYPE_PLANE_VIEW, 0);
  return mi_document_get_volume(document) && view && !mi_plane_view_is_busy(MI_PLANE_VIEW(view));
}

static gboolean has_scan(gpointer document) {
  return mi_document_get_scan(document) != NULL;
}

static gboolean is_mapped(gpointer window) {
  return gtk_widget_get_mapped(window);
}

// As `michelo --example NAME --start`.
static void launch(const char *example, double start) {
  g_autoptr(GtkApplication) application = mi_application_new();
  g_assert_true(g_application_register(G_APPLICATION(application), NULL, NULL));
  MiWindow *window = mi_window_new(application);
  MiDocument *document = mi_window_get_document(window);
  mi_document_open(document, mi_example_find(example, NULL), NULL, NULL);
  mi_document_reconstruct(document);
  gtk_window_present(GTK_WINDOW(window));
  mi_test_wait_until(is_mapped, window);
  double shown = mi_bench_seconds() - start;
  mi_test_wait_until(has_scan, document);
  double loaded = mi_bench_seconds() - start;
  mi_test_wait_until(shows_a_slice, window);
  printf(
      "%s example, caches %s: window %.2f s, data simulated and read %.2f s, first image %.2f s\n",
      example, mi_bench_option("--caches"), shown, loaded, mi_bench_seconds() - start);
  mi_test_window_close(window);
}

static void measure(const char *program, const char *example) {
  g_setenv("POCL_CACHE_DIR", mi_test_path(example), TRUE);
  g_setenv("MESA_SHADER_CACHE_DIR", mi_test_path(example), TRUE);
  for (int warm = 0; warm < 2; warm++) {
    char start[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_dtostr(start, sizeof start, mi_bench_seconds());
    int status = 0;
    g_spawn_sync(NULL,
                 (char **)MI_WORDS(program, "--example", example, "--launched", start, "--caches",
                                   warm ? "warm" : "cold"),
                 NULL, G_SPAWN_DEFAULT, NULL, NULL, NULL, NULL, &status, NULL);
    g_assert_cmpint(status, ==, 0);
  }
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  const char *example = mi_bench_option("--example");
  if (mi_bench_option("--launched")) {
    launch(example, mi_bench_number("--launched", 0));
  } else {
    measure(argv[0], example ? example : "pet");
    if (!example)
      measure(argv[0], "ct");
  }
  return 0;
}
