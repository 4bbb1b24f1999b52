#include "render/choose-file.h"

#include "render/portal.h"

#include <string.h>

// Each dialog starts where the last one ended.
static GFile *last_folder;
static MiFolderFunc folder_changed;

void mi_choose_start_in(const char *folder, MiFolderFunc changed) {
  g_clear_object(&last_folder);
  last_folder = folder ? g_file_new_for_path(folder) : NULL;
  folder_changed = changed;
}

typedef struct {
  GWeakRef widget;
  MiPathsFunc func;
  char *extension; // for a name without one; NULL when opening
} Choice;

static void add_path(GStrvBuilder *paths, GFile *file, const char *extension) {
  g_autofree char *path = g_file_get_path(file);
  if (!path)
    return;
  g_autofree char *name = g_path_get_basename(path);
  gboolean as_typed = strchr(name, '.') || mi_portal_is_lone(path);
  g_autofree char *completed = g_strconcat(path, as_typed ? NULL : extension, NULL);
  // The dialog has not asked about replacing the completed name, so that one must be free.
  gboolean taken = !g_str_equal(path, completed) && g_file_test(completed, G_FILE_TEST_EXISTS);
  g_strv_builder_add(paths, taken ? path : completed);
  g_clear_object(&last_folder);
  last_folder = g_file_get_parent(file);
  if (last_folder && folder_changed)
    folder_changed(g_file_peek_path(last_folder));
}

static void on_response(GtkNativeDialog *dialog, int response, Choice *choice) {
  g_autoptr(GtkWidget) widget = g_weak_ref_get(&choice->widget);
  if (widget && gtk_widget_get_root(widget) && response == GTK_RESPONSE_ACCEPT) {
    g_autoptr(GListModel) files = gtk_file_chooser_get_files(GTK_FILE_CHOOSER(dialog));
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (guint i = 0; i < g_list_model_get_n_items(files); i++) {
      g_autoptr(GFile) file = g_list_model_get_item(files, i);
      add_path(builder, file, choice->extension);
    }
    g_auto(GStrv) paths = g_strv_builder_end(builder);
    mi_portal_warn_of_lone_files(widget, (const char *const *)paths);
    if (paths[0])
      choice->func(widget, (const char *const *)paths);
  }
  g_weak_ref_clear(&choice->widget);
  g_free(choice->extension);
  g_free(choice);
  g_object_unref(dialog);
}

static GtkFileChooser *new_dialog(GtkWidget *widget, const char *title, GtkFileChooserAction action,
                                  const char *extension, MiPathsFunc func) {
  GtkFileChooserNative *dialog = gtk_file_chooser_native_new(
      title, GTK_WINDOW(gtk_widget_get_root(widget)), action, NULL, NULL);
  Choice *choice = g_new(Choice, 1);
  *choice = (Choice){.func = func, .extension = g_strdup(extension)};
  g_weak_ref_init(&choice->widget, widget);
  g_signal_connect(dialog, "response", G_CALLBACK(on_response), choice);
  gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(dialog), TRUE);
  if (last_folder)
    gtk_file_chooser_set_current_folder(GTK_FILE_CHOOSER(dialog), last_folder, NULL);
  return GTK_FILE_CHOOSER(dialog);
}

// There is no filter: files are known by their content, whatever their names.
void mi_choose_to_open(GtkWidget *widget, const char *title, gboolean several, MiPathsFunc func) {
  GtkFileChooser *dialog = new_dialog(widget, title, GTK_FILE_CHOOSER_ACTION_OPEN, NULL, func);
  gtk_file_chooser_set_select_multiple(dialog, several);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(dialog));
}

void mi_choose_folder(GtkWidget *widget, const char *title, MiPathsFunc func) {
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(
      new_dialog(widget, title, GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, NULL, func)));
}

void mi_choose_to_save(GtkWidget *widget, const char *title, const char *name, MiPathsFunc func) {
  GtkFileChooser *dialog =
      new_dialog(widget, title, GTK_FILE_CHOOSER_ACTION_SAVE, strrchr(name, '.'), func);
  gtk_file_chooser_set_current_name(dialog, name);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(dialog));
}

static gboolean on_drop(GtkDropTarget *target, const GValue *value, double x, double y,
                        const MiPathsFunc *func) {
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  for (const GSList *link = g_value_get_boxed(value); link; link = link->next)
    add_path(builder, link->data, NULL);
  g_auto(GStrv) paths = g_strv_builder_end(builder);
  GtkWidget *widget = gtk_event_controller_get_widget(GTK_EVENT_CONTROLLER(target));
  mi_portal_warn_of_lone_files(widget, (const char *const *)paths);
  if (paths[0])
    (*func)(widget, (const char *const *)paths);
  return paths[0] != NULL;
}

static void free_closure_data(gpointer data, GClosure *closure) {
  g_free(data);
}

void mi_accept_drops(GtkWidget *widget, MiPathsFunc func) {
  GtkDropTarget *target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
  g_signal_connect_data(target, "drop", G_CALLBACK(on_drop), g_memdup2(&func, sizeof func),
                        free_closure_data, 0);
  gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(target));
}
