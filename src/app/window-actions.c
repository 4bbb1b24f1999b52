// The window's commands, shared by its menus, buttons and shortcuts, and by the tests.
#include "app/document-work.h"
#include "app/import/dialog-parts.h"
#include "app/matrix-dialog.h"
#include "app/shortcuts.h"
#include "app/window-private.h"
#include "render/choose-file.h"
#include "study/examples.h"
#include "study/study.h"

#define ACTION(name) static void name(GSimpleAction *action, GVariant *parameter, gpointer window)

static MiDocument *document_of(gpointer window) {
  return MI_WINDOW(window)->document;
}

ACTION(open_files) {
  mi_choose_to_open(window, _("Open Data, Scanner, Geometry or Study"), TRUE, mi_window_open_paths);
}

ACTION(open_folder) {
  mi_choose_folder(window, _("Open a Folder of Images"), mi_window_open_paths);
}

ACTION(run_example) {
  const MiExample *example = mi_example_find(g_variant_get_string(parameter, NULL), NULL);
  g_return_if_fail(example);
  g_action_group_activate_action(window, "view",
                                 g_variant_new_string(example->view ? example->view : "image"));
  mi_document_open(document_of(window), example, NULL, NULL);
  // The simulator's studies are live, and run by themselves.
  if (g_strcmp0(example->view, "simulation") != 0)
    mi_document_reconstruct(document_of(window));
}

ACTION(close_study) {
  g_action_group_activate_action(window, "view", g_variant_new_string("image"));
  mi_document_reset(document_of(window));
}

ACTION(reconstruct) {
  g_autoptr(GVariant) state = g_action_group_get_action_state(window, "view");
  const char *view = g_variant_get_string(state, NULL);
  if (g_str_equal(view, "scanner") || g_str_equal(view, "data") ||
      mi_pages_shows_laboratory(MI_WINDOW(window)->pages))
    g_action_group_activate_action(window, "view", g_variant_new_string("image"));
  mi_document_reconstruct(document_of(window));
}

ACTION(stop) {
  mi_document_stop(document_of(window));
}

ACTION(continue_run) {
  mi_document_continue(document_of(window));
}

static void write_study(GtkWidget *window, const char *const *paths) {
  mi_document_save_study(document_of(window), paths[0]);
}

ACTION(save_study_as) {
  g_autofree char *name = mi_document_suggest_name(document_of(window), ".michelo");
  mi_choose_to_save(window, _("Save Study"), name, write_study);
}

ACTION(save_study) {
  const char *path = mi_document_get_state(document_of(window))->study_path;
  if (path)
    mi_document_save_study(document_of(window), path);
  else
    save_study_as(action, parameter, window);
}

static void write_image(GtkWidget *window, const char *const *paths) {
  mi_document_save_image(document_of(window), paths[0]);
}

ACTION(save_image) {
  g_autofree char *name = mi_document_suggest_name(document_of(window), "-image.nii");
  mi_choose_to_save(window, _("Save Image (.nii, .nii.gz, .npy, .tif, .den or .raw)"), name,
                    write_image);
}

static void write_sequence(GtkWidget *window, const char *const *paths) {
  mi_document_save_sequence(document_of(window), paths[0]);
}

ACTION(save_sequence) {
  g_autofree char *name = mi_document_suggest_name(document_of(window), "-sequence");
  mi_choose_to_save(window, _("Name a Folder for the Pictures"), name, write_sequence);
}

static void write_data(GtkWidget *window, const char *const *paths) {
  mi_document_export(document_of(window), paths[0]);
}

ACTION(export_matrix) {
  g_autofree char *stem = mi_document_suggest_name(document_of(window), "-matrix");
  mi_dialog_present(mi_matrix_dialog_new(document_of(window), stem), window);
}

ACTION(export_data) {
  gboolean is_pet = mi_document_get_scan(document_of(window))->modality == &mi_modality_pet;
  g_autofree char *name =
      mi_document_suggest_name(document_of(window), is_pet ? "-export.his" : "-export.den");
  mi_choose_to_save(window,
                    is_pet ? _("Export Data (.his, .shis, .lmDat, .npy) or Scanner (.json)")
                           : _("Export Line Integrals (.den, .npy or .tif)"),
                    name, write_data);
}

ACTION(copy_command) {
  g_autofree char *line = mi_study_command_line(mi_document_get_settings(document_of(window)));
  gdk_clipboard_set_text(gtk_widget_get_clipboard(window), line);
  mi_document_inform(document_of(window), _("The michelo-cli command is on the clipboard"));
}

ACTION(dismiss_failure) {
  mi_document_dismiss_failure(document_of(window));
}

ACTION(show_shortcuts) {
  mi_dialog_present(mi_shortcuts_window_new(), window);
}

ACTION(change_view) {
  MiWindow *self = window;
  const char *view = g_variant_get_string(parameter, NULL);
  g_simple_action_set_state(action, parameter);
  mi_pages_show(self->pages, view);
  mi_window_update_layout(self);
  mi_window_update_actions(self);
  mi_run_bar_allow_plot(self->run_bar, g_str_equal(view, "image"));
}

void mi_window_add_actions(MiWindow *self) {
  static const GActionEntry entries[] = {
      {"open", open_files},
      {"open-folder", open_folder},
      {"example", run_example, "s"},
      {"close-study", close_study},
      {"reconstruct", reconstruct},
      {"stop", stop},
      {"continue", continue_run},
      {"save-study", save_study},
      {"save-study-as", save_study_as},
      {"save-image", save_image},
      {"save-sequence", save_sequence},
      {"export-data", export_data},
      {"export-matrix", export_matrix},
      {"copy-command", copy_command},
      {"dismiss-failure", dismiss_failure},
      {"show-help-overlay", show_shortcuts},
      {"view", NULL, "s", "''", change_view},
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
  g_autoptr(GPropertyAction) sidebar = g_property_action_new("sidebar", self->flap, "reveal-flap");
  g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(sidebar));
  g_action_group_activate_action(G_ACTION_GROUP(self), "view", g_variant_new_string("image"));
}

void mi_window_update_actions(MiWindow *self) {
  MiDocument *document = self->document;
  const MiDocumentState *state = mi_document_get_state(document);
  const MiVolume *volume = mi_document_get_volume(document);
  const MiScan *scan = mi_document_get_scan(document);
  const struct {
    const char *name;
    gboolean enabled;
  } rules[] = {
      {"close-study", state->has_content || mi_pages_shows_laboratory(self->pages)},
      {"next-step", state->lesson && state->step + 1 < state->lesson->steps->len},
      {"previous-step", state->lesson && state->step > 0},
      {"restart-step", state->lesson != NULL},
      {"save-sequence", volume && volume->image},
      {"reconstruct", mi_document_can_reconstruct(document)},
      {"stop", mi_document_is_running(document)},
      {"continue", mi_document_can_continue(document)},
      {"save-study", state->has_content},
      {"save-study-as", state->has_content},
      {"save-image", volume && volume->image},
      {"export-data", state->has_content && scan && !state->load_failure},
      {"export-matrix",
       scan && scan->has_grid && !state->load_failure && !mi_document_is_running(document)},
      {"copy-command", state->has_content},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(rules); i++)
    g_simple_action_set_enabled(
        G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), rules[i].name)),
        rules[i].enabled);
}
