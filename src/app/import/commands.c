#include "app/import/commands.h"

#include "app/errand.h"
#include "app/import/dialog-parts.h"
#include "app/import/import-dialog.h"
#include "app/import/scanner-editor.h"
#include "io/pet/data-formats.h"
#include "io/pet/stream.h"

#define KEY "mi-import"

typedef struct {
  char *path;
  const MiFormat *format; // NULL unless it is a file of events
  GPtrArray *settings;
} DataFile;

typedef struct {
  GtkWindow *window, *dialog, *editor; // the last two are weak
  MiDocument *document;
  GSimpleAction *import;
  GStrv offered;
  DataFile *file; // NULL while it is being recognised
  char *path;
  MiErrand *recognising;
} Importer;

static void data_file_free(gpointer data) {
  DataFile *file = data;
  g_free(file->path);
  g_clear_pointer(&file->settings, g_ptr_array_unref);
  g_free(file);
}

static void show_dialog(Importer *self) {
  if (self->dialog) {
    gtk_window_present(self->dialog);
    return;
  }
  g_set_weak_pointer(
      &self->dialog,
      mi_import_dialog_new(self->document, _(self->file->format->title), self->file->settings));
  mi_dialog_present(self->dialog, self->window);
}

static void show_editor(Importer *self) {
  if (self->editor) {
    gtk_window_present(self->editor);
    return;
  }
  g_set_weak_pointer(&self->editor, mi_scanner_editor_new(self->document));
  mi_dialog_present(self->editor, self->window);
}

static void take_up_offer(Importer *self) {
  if (!self->file || !self->offered ||
      !g_strv_contains((const char *const *)self->offered, self->file->path))
    return;
  g_clear_pointer(&self->offered, g_strfreev);
  if (self->file->format && !mi_document_is_running(self->document))
    show_dialog(self);
}

// A sparse histogram is read as events, but it is no raw file.
static gboolean recognise(gpointer data, const MiTask *task, GError **error) {
  DataFile *file = data;
  const MiFormat *format = mi_format_recognise(file->path, NULL, NULL);
  if (format != &mi_format_shis && mi_pet_file_has_events(file->path)) {
    file->format = format;
    mi_pet_file_list_settings(file->path, file->settings);
  }
  return TRUE;
}

static void on_recognised(gpointer owner, gpointer data, const GError *error,
                          const GPtrArray *notes) {
  Importer *self = owner;
  self->file = g_memdup2(data, sizeof(DataFile));
  *(DataFile *)data = (DataFile){0};
  g_simple_action_set_enabled(self->import, self->file->format != NULL);
  take_up_offer(self);
}

static void on_settings_changed(Importer *self) {
  static const MiErrandKind kind = {recognise, on_recognised, NULL, data_file_free};
  const char *path = mi_settings_text(mi_document_get_settings(self->document), &mi_setting_data);
  if (g_strcmp0(path, self->path) == 0) {
    take_up_offer(self);
    return;
  }
  g_free(self->path);
  self->path = g_strdup(path);
  g_clear_pointer(&self->file, data_file_free);
  g_simple_action_set_enabled(self->import, FALSE);
  mi_errand_cancel(&self->recognising);
  if (!path)
    return;
  DataFile *file = g_new(DataFile, 1);
  *file = (DataFile){g_strdup(path), .settings = g_ptr_array_new()};
  mi_errand_start(&self->recognising, &kind, self->document, self, file);
}

static void close_dialog(GtkWindow **dialog) {
  GtkWindow *open = *dialog;
  g_clear_weak_pointer(dialog);
  if (open)
    gtk_window_destroy(open);
}

// The dialogs go first, while the renderer that they draw with is still there.
static void on_window_gone(Importer *self) {
  close_dialog(&self->dialog);
  close_dialog(&self->editor);
  mi_errand_cancel(&self->recognising);
  g_signal_handlers_disconnect_by_data(self->document, self);
  g_signal_handlers_disconnect_by_data(self->window, self);
  g_object_unref(self->document);
  g_strfreev(self->offered);
  g_clear_pointer(&self->file, data_file_free);
  g_free(self->path);
  g_free(self);
}

static GSimpleAction *add_action(Importer *self, const char *name, void (*func)(Importer *)) {
  g_autoptr(GSimpleAction) action = g_simple_action_new(name, NULL);
  g_signal_connect_swapped(action, "activate", G_CALLBACK(func), self);
  g_action_map_add_action(G_ACTION_MAP(self->window), G_ACTION(action));
  return action;
}

void mi_import_install(GtkWindow *window, MiDocument *document) {
  Importer *self = g_new(Importer, 1);
  *self = (Importer){window, .document = g_object_ref(document)};
  add_action(self, "edit-scanner", show_editor);
  self->import = add_action(self, "import", show_dialog);
  g_simple_action_set_enabled(self->import, FALSE);
  g_object_set_data(G_OBJECT(window), KEY, self);
  g_signal_connect_swapped(document, "settings-changed", G_CALLBACK(on_settings_changed), self);
  g_signal_connect_swapped(window, "unrealize", G_CALLBACK(on_window_gone), self);
}

void mi_import_offer(GtkWindow *window, const char *const *paths) {
  Importer *self = g_object_get_data(G_OBJECT(window), KEY);
  g_strfreev(self->offered);
  self->offered = g_strdupv((GStrv)paths);
}
