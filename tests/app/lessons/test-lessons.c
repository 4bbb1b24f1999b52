#include "render/plane-view.h"
#include "support/window.h"

static MiWindow *window;
static MiDocument *document;

static const char *setting(const char *key) {
  return mi_settings_lookup(mi_document_get_settings(document), key);
}

static MiPlaneView *panel(const char *name) {
  g_autofree char *whole = g_strconcat("panel-", name, NULL);
  return MI_PLANE_VIEW(mi_test_find_named(window, whole));
}

static double value_at(const char *name, double x, double y) {
  const MiPlane *plane = mi_plane_view_get_plane(panel(name));
  int column = 0, row = 0;
  g_assert_true(mi_plane_locate(plane, x, y, &column, &row));
  return plane->values[row * plane->width + column];
}

static void act(const char *action, const char *target) {
  mi_test_activate(window, action, target);
  mi_test_settle(window);
}

static void check_step(const char *lesson_name) {
  const MiDocumentState *state = mi_document_get_state(document);
  const MiLessonStep *step = mi_document_get_step(document);
  g_assert_null(state->failure);
  g_assert_null(state->load_failure);
  g_assert_nonnull(mi_test_find_text(window, step->title));
  g_assert_cmpuint(mi_document_get_results(document)->len, ==, 1 + (step->reference != NULL));
  for (guint i = 0; i < step->panels->len; i++) {
    MiPanel kind = g_array_index(step->panels, MiPanel, i);
    if (kind != MI_PANEL_PLOT)
      g_assert_nonnull(mi_plane_view_get_plane(panel(mi_panel_choices[kind].name)));
  }
  g_autofree char *name = g_strdup_printf("lesson-%s-%u", lesson_name, state->step + 1);
  mi_test_photograph(window, name);
}

static void test_walk(gconstpointer name) {
  act("lesson", name);
  for (check_step(name); mi_test_find_text(window, "Next"); check_step(name))
    act("next-step", NULL);
  act("close-study", NULL);
  g_assert_null(mi_document_get_step(document));
}

static void test_drag(void) {
  act("lesson", "sinusoid");
  act("next-step", NULL);
  act("next-step", NULL);
  for (int x = 70; x >= 10; x -= 10) {
    g_signal_emit_by_name(panel("phantom"), "drag", 70.0, 0.0, (double)x, -20.0, x == 10);
    g_main_context_iteration(NULL, FALSE);
  }
  mi_test_settle(window);
  g_assert_true(g_str_has_prefix(setting("shapes"), "sphere 10,-20,0,6,1; "));
  g_assert_cmpuint(mi_document_get_results(document)->len, ==, 1);
  g_assert_cmpfloat(value_at("image", 10, -20), >, 0.5 * value_at("phantom", 10, -20));
  g_assert_cmpfloat(value_at("image", 70, 0), <, 0.05 * value_at("phantom", 10, -20));
  act("restart-step", NULL);
  g_assert_true(g_str_has_prefix(setting("shapes"), "sphere 70,0,0,6,1; "));
}

static double last_error(guint index) {
  const MiResult *result = mi_document_get_results(document)->pdata[index];
  return g_array_index(result->errors, double, result->errors->len - 1);
}

static void test_simulator(void) {
  act("close-study", NULL);
  act("example", "simulate-pet");
  act("reconstruct", NULL);
  GtkWidget *slider = mi_test_find_named(window, "slider-counts");
  gtk_range_set_value(GTK_RANGE(mi_test_find_type(slider, GTK_TYPE_SCALE, 0)), 2);
  mi_test_settle(window);
  g_assert_cmpstr(setting("counts"), ==, "10000");
  g_assert_cmpuint(mi_document_get_results(document)->len, ==, 2);
  g_assert_cmpfloat(last_error(1), >, 2 * last_error(0));

  mi_document_save_sequence(document, mi_test_path("frames"));
  mi_test_click(window, "Live");
  double before = last_error(1);
  mi_document_set(document, "counts", "500000");
  mi_test_settle(window);
  g_assert_cmpfloat(last_error(1), ==, before);
  g_assert_true(g_file_test(mi_test_path("frames/frame-0002.png"), G_FILE_TEST_EXISTS));
}

static void test_own_lesson(void) {
  g_autoptr(GBytes) text = mi_lesson_source("mlem");
  const char *path = mi_test_file("own.michelo", g_bytes_get_data(text, NULL), -1);
  mi_document_open(document, NULL, MI_WORDS(path), NULL);
  mi_test_settle(window);
  g_assert_nonnull(mi_test_find_text(window, "1 of 5"));
  // Saving the study must not write over the lesson.
  g_assert_null(mi_document_get_state(document)->study_path);
  act("present", NULL);
  g_assert_null(mi_test_find_named(window, "run"));
  act("present", NULL);
  g_assert_nonnull(mi_test_find_named(window, "run"));
}

static void test_close(void) {
  mi_test_activate(window, "lesson", "time-of-flight");
  mi_test_window_close(window);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  window = mi_test_window_new(NULL);
  document = mi_window_get_document(window);
  for (const char *const *name = mi_lesson_names; *name; name++) {
    g_autofree char *path = g_strconcat("/lessons/", *name, NULL);
    g_test_add_data_func(path, *name, test_walk);
  }
  g_test_add_func("/live/drag", test_drag);
  g_test_add_func("/live/simulator", test_simulator);
  g_test_add_func("/window/own-lesson", test_own_lesson);
  g_test_add_func("/window/close", test_close);
  return g_test_run();
}
