// The scanner editor and the import dialog, in the real window.
#include "app/import/import-dialog.h"
#include "app/import/scanner-editor.h"
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "render/plane-view.h"
#include "render/plot-view.h"
#include "study/import/design.h"
#include "study/pet/scan.h"
#include "support/window.h"

#define N_EVENTS 6000

static GtkWidget *find_dialog(GType type) {
  g_autoptr(GList) windows = gtk_window_list_toplevels();
  for (const GList *link = windows; link; link = link->next)
    if (G_OBJECT_TYPE(link->data) == type)
      return link->data;
  return NULL;
}

static gboolean is_on_screen(gpointer widget) {
  return gtk_widget_get_mapped(widget) && gtk_widget_get_width(widget) > 0;
}

static GtkWidget *wait_for_dialog(MiWindow *window, GType type) {
  mi_test_settle(window);
  GtkWidget *dialog = find_dialog(type);
  g_assert_nonnull(dialog);
  mi_test_wait_until(is_on_screen, dialog);
  return dialog;
}

static GtkWidget *open_editor(MiWindow *window) {
  mi_test_activate(window, "edit-scanner", NULL);
  return wait_for_dialog(window, MI_TYPE_SCANNER_EDITOR);
}

static GtkEntry *field_of(GtkWidget *dialog, const char *key) {
  return GTK_ENTRY(mi_test_find_type(mi_test_find_named(dialog, key), GTK_TYPE_ENTRY, 0));
}

static void type_into(MiWindow *window, GtkWidget *dialog, const char *key, const char *text) {
  gtk_editable_set_text(GTK_EDITABLE(field_of(dialog, key)), text);
  mi_test_settle(window);
}

static void save_as(MiWindow *window, GtkWidget *editor, const char *path) {
  gtk_widget_activate_action(editor, "editor.save", "s", path);
  mi_test_settle(window);
}

static const MiPetScan *scan_of(MiWindow *window) {
  return mi_pet_scan(mi_document_get_scan(mi_window_get_document(window)));
}

static void test_editor_from_nothing(void) {
  MiWindow *window = mi_test_window_new(NULL);
  GtkWidget *editor = open_editor(window);
  type_into(window, editor, "detectors-per-ring", "64");
  type_into(window, editor, "rings", "4");
  g_assert_cmpstr(gtk_entry_get_placeholder_text(field_of(editor, "axial-length")), ==, "16");
  g_assert_nonnull(mi_test_find_text(editor, "16 × 64 × 17"));

  const char *path = mi_test_path("designed.json");
  type_into(window, editor, "radius", "20");
  g_assert_nonnull(mi_test_find_text(editor, "do not fit round a radius of 20 mm"));
  save_as(window, editor, path);
  g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));

  type_into(window, editor, "radius", "50");
  g_assert_null(mi_test_find_text(editor, "do not fit"));
  save_as(window, editor, mi_test_path("absent/designed.json"));
  g_assert_nonnull(mi_test_find_text(editor, "absent"));
  save_as(window, editor, path);
  g_assert_null(find_dialog(MI_TYPE_SCANNER_EDITOR));
  g_assert_true(g_file_test(mi_test_path("designed.lut"), G_FILE_TEST_EXISTS));
  g_assert_cmpuint(scan_of(window)->scanner->n_detectors, ==, 64 * 4);
  g_assert_cmpfloat_with_epsilon(mi_scanner_position(scan_of(window)->scanner, 0)[MI_X], 60, 1e-4);

  // Saving over the study's own scanner reaches the study too.
  editor = open_editor(window);
  g_assert_cmpstr(gtk_entry_get_placeholder_text(field_of(editor, "radius")), ==, "50");
  type_into(window, editor, "rings", "6");
  g_assert_null(mi_test_find_text(editor, "no longer applies"));
  save_as(window, editor, path);
  g_assert_cmpuint(scan_of(window)->scanner->n_detectors, ==, 64 * 6);
  open_editor(window);
  mi_test_window_close(window);
  g_assert_null(find_dialog(MI_TYPE_SCANNER_EDITOR));
}

static void test_presets_survive(void) {
  for (const MiChoice *preset = mi_scanner_presets; preset->name; preset++) {
    json_decref(mi_test_cli(MI_WORDS("scanner", "--from", preset->name, "-o", "copy.json")));
    g_autoptr(MiScanner) original = mi_scanner_read(preset->name, NULL);
    g_autoptr(MiScanner) copy = mi_scanner_read(mi_test_path("copy.json"), NULL);
    gsize count = original->n_detectors;
    g_assert_cmpmem(copy->positions, copy->n_detectors * 3 * sizeof(float), original->positions,
                    count * 3 * sizeof(float));
    g_assert_cmpmem(copy->active, count, original->active, count);
    g_autoptr(json_t) shorter =
        mi_test_cli(MI_WORDS("scanner", "--from", preset->name, "--rings", "8"));
    g_assert_cmpfloat(mi_test_json_number(shorter, "max_ring_difference"), ==, 7);
  }
}

static void test_numbers_that_do_not_fit(void) {
  mi_test_cli_fails(MI_WORDS("scanner", "--detectors-per-ring", "250"), 2, MI_WORDS("Blocks of 8"));
  mi_test_cli_fails(MI_WORDS("scanner", "--detectors-per-ring", "251"), 2, MI_WORDS("even"));
  mi_test_cli_fails(MI_WORDS("scanner", "--axial-length", "10"), 2, MI_WORDS("16 rings", "10 mm"));
  mi_test_cli_fails(MI_WORDS("scanner", "--gap-period", "7"), 2, MI_WORDS("every 7"));
  mi_test_cli_fails(MI_WORDS("scanner", "-o", "ring.lut"), 2, MI_WORDS(".json"));
}

// Two thirds of the events fall in the first of two seconds, and all end in detector 0.
static void write_events(void) {
  json_decref(mi_test_cli(
      MI_WORDS("scanner", "--detectors-per-ring", "64", "--rings", "4", "-o", "small.json")));
  g_autoptr(MiScanner) scanner = mi_scanner_read(mi_test_path("small.json"), NULL);
  g_autoptr(MiEvents) events = mi_events_new(N_EVENTS, MI_EVENT_TIME | MI_EVENT_PAIR, NULL);
  for (gsize i = 0; i < N_EVENTS; i++) {
    events->times[i] = i < 4000 ? i / 4 : 1000 + (i - 4000) / 2;
    events->pairs[2 * i + 1] = mi_scanner_id(scanner, 24 + (int)(i % 16), (int)(i / 16 % 4), 0);
  }
  MiPetData data = {.events = events, .scanner = scanner};
  g_assert_true(mi_pet_data_write(mi_test_path("events.lmDat"), &data, NULL, NULL));
  g_assert_true(mi_pet_data_write(mi_test_path("events.his"), &data, NULL, NULL));
  g_assert_true(mi_pet_data_write(mi_test_path("events.shis"), &data, NULL, NULL));
}

static MiPlane *map_of(GtkWidget *dialog) {
  return mi_plane_view_get_plane(MI_PLANE_VIEW(mi_test_find_named(dialog, "import-map")));
}

static void test_preview_and_question(void) {
  write_events();
  MiWindow *window = mi_test_window_new(NULL);
  mi_test_drop(window, mi_test_path("events.lmDat"));
  GtkWidget *dialog = wait_for_dialog(window, MI_TYPE_IMPORT_DIALOG);
  g_autofree char *prompts = mi_number_describe(N_EVENTS);
  g_assert_nonnull(mi_test_find_text(dialog, prompts));
  g_assert_nonnull(mi_test_find_named(mi_test_find_named(dialog, "import-questions"), "scanner"));
  g_assert_null(map_of(dialog));
  const MiPlot *plot =
      mi_plot_view_get_plot(MI_PLOT_VIEW(mi_test_find_named(dialog, "import-rates")));
  const MiSeries *rates = &g_array_index(plot->series, MiSeries, 0);
  g_assert_cmpfloat_with_epsilon(rates->y[1], 4000, 100);
  g_assert_cmpfloat_with_epsilon(rates->y[rates->count - 2], 2000, 50);
  g_assert_cmpuint(scan_of(window)->events->count, ==, N_EVENTS);

  mi_test_drop(window, mi_test_path("small.json"));
  g_assert_true(find_dialog(MI_TYPE_IMPORT_DIALOG) == dialog);
  g_assert_cmpfloat(map_of(dialog)->values[0], ==, N_EVENTS);
  mi_test_click(dialog, "Open");
  g_assert_null(find_dialog(MI_TYPE_IMPORT_DIALOG));
  g_assert_null(scan_of(window)->parent.missing);

  mi_test_activate(window, "import", NULL);
  dialog = wait_for_dialog(window, MI_TYPE_IMPORT_DIALOG);
  g_assert_null(mi_test_find_named(dialog, "scanner"));
  mi_test_window_close(window);
  g_assert_null(find_dialog(MI_TYPE_IMPORT_DIALOG));
}

// Of each photon, the event's number, its time and its volumes. Line 7 is cut short.
static const char *write_gate_columns(void) {
  g_autoptr(GString) text = g_string_new("");
  for (int line = 1; line <= 641; line++)
    for (int end = 0; end < (line == 7 ? 1 : 2); end++) {
      int position = (line + 32 * end) % 64, ring = line / 64 % 4;
      g_string_append_printf(text, "%d %d.0e-03 0 %d 0 0 %d 0%c", line, line, position / 8,
                             position % 8 + 8 * ring, end || line == 7 ? '\n' : ' ');
    }
  return mi_test_file("runCoincidences.dat", text->str, -1);
}

static void test_one_question_after_another(void) {
  write_events();
  MiWindow *window = mi_test_window_new(NULL);
  mi_test_drop(window, write_gate_columns());
  GtkWidget *dialog = wait_for_dialog(window, MI_TYPE_IMPORT_DIALOG);
  type_into(window, dialog, "gate-mask", "010000100001000000010000100001000000");
  g_assert_nonnull(mi_test_find_text(dialog, "640"));
  g_assert_nonnull(mi_test_find_text(dialog, "line 7"));
  g_assert_nonnull(mi_test_find_named(dialog, "scanner"));
  g_assert_null(mi_test_find_named(dialog, "energy-window"));
  g_assert_null(map_of(dialog));
  mi_test_drop(window, mi_test_path("small.json"));
  g_assert_cmpfloat(map_of(dialog)->values[64 + 5], ==, 6);
  g_assert_cmpuint(scan_of(window)->events->count, ==, 640);
  mi_test_window_close(window);
}

static void test_not_in_the_way(void) {
  write_events();
  MiWindow *window = mi_test_window_new(MI_WORDS(mi_test_path("small.json")));
  mi_test_drop(window, mi_test_path("events.lmDat"));
  wait_for_dialog(window, MI_TYPE_IMPORT_DIALOG);
  mi_document_save_study(mi_window_get_document(window), mi_test_path("events.michelo"));
  const char *others[] = {"events.his", "events.shis", "events.michelo"};
  for (gsize i = 0; i < G_N_ELEMENTS(others); i++) {
    mi_test_drop(window, mi_test_path(others[i]));
    g_assert_null(find_dialog(MI_TYPE_IMPORT_DIALOG));
    g_assert_cmpfloat(scan_of(window)->counts, ==, N_EVENTS);
    g_assert_cmpint(g_action_group_get_action_enabled(G_ACTION_GROUP(window), "import"), ==,
                    i == 2);
  }
  mi_test_window_close(window);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/import/editor/from-nothing", test_editor_from_nothing);
  g_test_add_func("/import/editor/presets-survive", test_presets_survive);
  g_test_add_func("/import/editor/numbers-that-do-not-fit", test_numbers_that_do_not_fit);
  g_test_add_func("/import/dialog/preview-and-question", test_preview_and_question);
  g_test_add_func("/import/dialog/one-question-after-another", test_one_question_after_another);
  g_test_add_func("/import/dialog/not-in-the-way", test_not_in_the_way);
  return g_test_run();
}
