// Compressed sinograms, corrections and count rates on the Data page.
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "render/plane-view.h"
#include "render/plot-view.h"
#include "study/inspect/shown.h"
#include "support/window.h"

#include <math.h>

#define PER_RING 48
#define RINGS 8
#define DELAYEDS_PER_PAIR 3
#define MU_PER_MM 0.01

// Unlike in each ring pair, and in its two directions.
static int prompts_between(int from, int to) {
  return 1 + from + RINGS * to;
}

// All events of a ring pair lie in one cell of the sinogram, and all are spread over four seconds.
static MiEvents *events_new(const MiScanner *scanner, gboolean delayed) {
  MiEvents *events =
      mi_events_new((gsize)RINGS * RINGS * RINGS * RINGS, MI_EVENT_TIME | MI_EVENT_PAIR, NULL);
  events->count = 0;
  for (int pair = 0; pair < RINGS * RINGS; pair++) {
    int from = pair % RINGS, to = pair / RINGS, ends[2];
    mi_sinogram_positions(PER_RING, 5, 2, ends);
    for (int i = 0; i < (delayed ? DELAYEDS_PER_PAIR : prompts_between(from, to)); i++) {
      events->pairs[2 * events->count] = mi_scanner_id(scanner, ends[0], from, 0);
      events->pairs[2 * events->count++ + 1] = mi_scanner_id(scanner, ends[1], to, 0);
    }
  }
  for (gsize i = 0; i < events->count; i++)
    events->times[i] = 4000 * i / events->count;
  return events;
}

static MiWindow *open_on_data_page(const char *name) {
  MiWindow *window = mi_test_window_new(MI_WORDS(mi_test_path(name), mi_test_path("ring.json")));
  mi_test_activate(window, "view", "data");
  mi_test_settle(window);
  return window;
}

static void write_files(void) {
  json_decref(mi_test_cli(MI_WORDS("scanner", "--detectors-per-ring", G_STRINGIFY(PER_RING),
                                   "--rings", G_STRINGIFY(RINGS), "-o", "ring.json")));
  g_autoptr(MiScanner) scanner = mi_scanner_read(mi_test_path("ring.json"), NULL);
  g_autoptr(MiEvents) events = events_new(scanner, FALSE);
  events->delayeds = events_new(scanner, TRUE);
  g_autoptr(GError) error = NULL;
  mi_pet_data_write(mi_test_path("events.l"), &(MiPetData){.events = events, .scanner = scanner},
                    NULL, &error);
  g_assert_no_error(error);
}

static void set(MiWindow *window, const char *key, const char *text) {
  mi_document_set(mi_window_get_document(window), key, text);
  mi_test_settle(window);
  g_assert_cmpstr(mi_document_get_state(mi_window_get_document(window))->load_failure, ==, NULL);
}

static MiPlaneView *view_named(MiWindow *window, const char *name) {
  return MI_PLANE_VIEW(mi_test_find_named(window, name));
}

static MiPlane *sinogram_of(MiWindow *window) {
  return mi_plane_view_get_plane(view_named(window, "sinogram"));
}

static double fullest_cell(MiWindow *window) {
  return mi_plane_survey(sinogram_of(window)).greatest;
}

static void pick_rings(MiWindow *window, double from, double to) {
  g_signal_emit_by_name(view_named(window, "michelogram"), "pick", from, to);
  mi_test_settle(window);
}

static void show(MiWindow *window, MiShown shown) {
  gtk_widget_activate_action(mi_test_find_named(window, "data-page"), "inspect.show", "i", shown);
  mi_test_settle(window);
}

static const char *readout_at(MiWindow *window, const char *name, double x, double y,
                              GString *text) {
  g_signal_emit_by_name(view_named(window, name), "describe", g_string_truncate(text, 0), x, y);
  return text->str;
}

static void test_planes_follow_the_span(void) {
  write_files();
  MiWindow *window = open_on_data_page("events.l");
  g_autoptr(GString) text = g_string_new("");
  pick_rings(window, 2, 5);
  g_assert_cmpfloat(fullest_cell(window), ==, prompts_between(2, 5));

  set(window, "span", "3");
  pick_rings(window, 2, 4);
  g_assert_cmpfloat(fullest_cell(window), ==, prompts_between(2, 4) + prompts_between(1, 5));
  g_assert_nonnull(
      strstr(readout_at(window, "michelogram", 2, 4, text), "segment 1, 2 ring pairs"));
  g_signal_emit_by_name(view_named(window, "michelogram"), "step", 1);
  mi_test_settle(window);
  g_assert_cmpfloat(fullest_cell(window), ==, prompts_between(2, 5));

  set(window, "span", "7");
  g_assert_cmpfloat(fullest_cell(window), ==,
                    prompts_between(2, 5) + prompts_between(3, 4) + prompts_between(4, 3) +
                        prompts_between(5, 2));
  set(window, "max-ring-difference", "2");
  g_assert_nonnull(strstr(readout_at(window, "michelogram", 2, 5, text), "no plane"));
  g_assert_cmpfloat(fullest_cell(window), ==,
                    prompts_between(2, 4) + prompts_between(3, 3) + prompts_between(4, 2));

  show(window, MI_SHOW_DELAYEDS);
  g_assert_cmpfloat(fullest_cell(window), ==, 3 * DELAYEDS_PER_PAIR);
  mi_test_window_close(window);
}

static void test_sinogram_file(void) {
  write_files();
  json_decref(mi_test_cli(
      MI_WORDS("convert", "events.l", "--scanner", "ring.json", "--span", "3", "-o", "planes.hs")));
  MiWindow *window = open_on_data_page("planes.hs");
  int both = prompts_between(4, 2) + prompts_between(5, 1);
  g_assert_cmpfloat(
      mi_plane_view_get_plane(view_named(window, "michelogram"))->values[2 * RINGS + 4], ==,
      both / 2.0);
  pick_rings(window, 4, 2);
  g_assert_cmpfloat(fullest_cell(window), ==, both);
  show(window, MI_SHOW_DELAYEDS);
  g_assert_cmpfloat(fullest_cell(window), ==, 2 * DELAYEDS_PER_PAIR);
  mi_test_window_close(window);
}

// A cube of 20 mm, which the line through the axis crosses squarely in the first view or so.
static const char *write_attenuation(void) {
  g_autoptr(MiImage) image = mi_image_new(&(MiGrid){{10, 10, 20}, {2, 2, 2}}, NULL);
  for (int voxel = 0; voxel < 10 * 10 * 20; voxel++)
    image->values[voxel] = MU_PER_MM;
  g_assert_true(mi_image_write(mi_test_path("mu.nii"), image, NULL));
  return mi_test_path("mu.nii");
}

static void test_corrections(void) {
  write_files();
  MiWindow *window = open_on_data_page("events.l");
  show(window, MI_SHOW_ATTENUATION);
  g_assert_null(mi_test_find_text(window, "photon pairs"));
  set(window, "attenuation", write_attenuation());
  set(window, "attenuation-unit", "1/mm");
  pick_rings(window, 3, 3);
  show(window, MI_SHOW_ATTENUATION);
  const MiPlane *factors = sinogram_of(window);
  g_assert_cmpfloat_with_epsilon(factors->values[factors->width / 2], exp(-20 * MU_PER_MM), 0.02);
  g_assert_cmpfloat_with_epsilon(fullest_cell(window), 1, 1e-5);
  gsize cell = 5 * factors->width + factors->width / 2 + 2;
  double survival = factors->values[cell];
  show(window, MI_SHOW_RANDOMS);
  double randoms = sinogram_of(window)->values[cell];
  g_assert_cmpfloat(randoms, >, 0);
  show(window, MI_SHOW_CORRECTED);
  g_assert_cmpfloat_with_epsilon(sinogram_of(window)->values[cell],
                                 (prompts_between(3, 3) - randoms) / survival, 1e-3);

  show(window, MI_SHOW_ATTENUATION);
  set(window, "attenuation", NULL);
  g_assert_cmpfloat(fullest_cell(window), ==, prompts_between(3, 3));
  mi_test_window_close(window);
}

static void test_count_rate_and_frames(void) {
  write_files();
  MiWindow *window = open_on_data_page("events.l");
  GtkWidget *tab = mi_test_find_text(mi_test_find_named(window, "data-tabs"), "Rate");
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(gtk_widget_get_parent(tab)), TRUE);
  set(window, "frame-length", "2");
  const MiPlot *plot =
      mi_plot_view_get_plot(MI_PLOT_VIEW(mi_test_find_named(window, "count-rate")));
  g_assert_cmpuint(plot->series->len, ==, 3);
  const MiSeries *prompts = &g_array_index(plot->series, MiSeries, 0), *frames = prompts + 2;
  g_assert_cmpfloat_with_epsilon(prompts->y[prompts->count / 2], 64 * 65 / 2.0 / 4, 15);
  g_assert_cmpfloat(frames->x[2], ==, 2);
  mi_test_window_close(window);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/planes/follow-the-span", test_planes_follow_the_span);
  g_test_add_func("/planes/sinogram-file", test_sinogram_file);
  g_test_add_func("/planes/corrections", test_corrections);
  g_test_add_func("/planes/count-rate-and-frames", test_count_rate_and_frames);
  return g_test_run();
}
