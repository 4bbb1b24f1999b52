#include "render/save.h"

#include "draw/pen.h"
#include "io/file.h"
#include "render/choose-file.h"

#include <adwaita.h>

// Kept with the widget while its dialog is open.
#define SAVING_KEY "michelo-saving"

typedef struct {
  GWeakRef window;
  char *path;
  GBytes *contents;
  cairo_surface_t *picture; // instead of `contents`
} Saving;

static void saving_free(gpointer data) {
  Saving *saving = data;
  g_weak_ref_clear(&saving->window);
  g_free(saving->path);
  g_clear_pointer(&saving->contents, g_bytes_unref);
  g_clear_pointer(&saving->picture, cairo_surface_destroy);
  g_free(saving);
}

static void write_file(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
  Saving *saving = data;
  GError *error = NULL;
  if (saving->picture)
    saving->contents = mi_surface_to_png(saving->picture);
  if (mi_file_write(saving->path, g_bytes_get_data(saving->contents, NULL),
                    g_bytes_get_size(saving->contents), &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void on_written(GObject *source, GAsyncResult *result, gpointer user_data) {
  Saving *saving = g_task_get_task_data(G_TASK(result));
  g_autoptr(GError) error = NULL;
  if (g_task_propagate_boolean(G_TASK(result), &error))
    return;
  g_autoptr(GtkWindow) window = g_weak_ref_get(&saving->window);
  GtkWidget *dialog = adw_message_dialog_new(window, _("The File Was Not Saved"), error->message);
  adw_message_dialog_add_response(ADW_MESSAGE_DIALOG(dialog), "close", _("_Close"));
  gtk_window_present(GTK_WINDOW(dialog));
}

static void on_chosen(GtkWidget *parent, const char *const *paths) {
  Saving *saving = g_object_steal_data(G_OBJECT(parent), SAVING_KEY);
  if (!saving)
    return;
  saving->path = g_strdup(paths[0]);
  g_autoptr(GTask) task = g_task_new(NULL, NULL, on_written, NULL);
  g_task_set_task_data(task, saving, saving_free);
  g_task_run_in_thread(task, write_file);
}

static Saving *ask_where(GtkWidget *parent, const char *name) {
  Saving *saving = g_new0(Saving, 1);
  g_weak_ref_init(&saving->window, gtk_widget_get_root(parent));
  g_object_set_data_full(G_OBJECT(parent), SAVING_KEY, saving, saving_free);
  g_autofree char *plain = g_strdelimit(g_strdup(name), "/\\:", '-');
  mi_choose_to_save(parent, _("Save As"), plain, on_chosen);
  return saving;
}

void mi_save_bytes(GtkWidget *parent, const char *name, GBytes *contents) {
  ask_where(parent, name)->contents = g_bytes_ref(contents);
}

void mi_save_picture(GtkWidget *parent, const char *name, cairo_surface_t *picture) {
  ask_where(parent, name)->picture = cairo_surface_reference(picture);
}
