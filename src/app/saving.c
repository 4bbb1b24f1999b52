#include "app/saving.h"

#include "study/study.h"

typedef struct {
  MiScan *scan;
  char *path;
  MiSaveFunc write;
  gpointer data;
  GDestroyNotify free_data;
} Saving;

static void free_saving(gpointer data) {
  Saving *saving = data;
  mi_scan_unref(saving->scan);
  g_free(saving->path);
  if (saving->free_data)
    saving->free_data(saving->data);
  g_free(saving);
}

static void save_in_thread(GTask *task, gpointer document, gpointer data, GCancellable *stop) {
  const Saving *saving = data;
  GError *error = NULL;
  if (mi_study_check_output(saving->scan->settings, saving->path, &error) &&
      saving->write(saving->path, saving->scan, saving->data, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void on_saved(GObject *source, GAsyncResult *task, gpointer application) {
  MiDocument *document = MI_DOCUMENT(source);
  const Saving *saving = g_task_get_task_data(G_TASK(task));
  g_autofree char *name = g_filename_display_basename(saving->path);
  g_autofree char *sentence = g_strdup_printf(_("Saved “%s”"), name);
  g_autoptr(GError) error = NULL;
  if (g_task_propagate_boolean(G_TASK(task), &error))
    mi_document_inform(document, sentence);
  else
    mi_document_report(document, error);
  mi_document_release(document);
  g_application_release(application);
}

void mi_save_for_scan(MiDocument *document, MiScan *scan, const char *path, MiSaveFunc write,
                      gpointer data, GDestroyNotify free_data) {
  Saving *saving = g_new(Saving, 1);
  *saving = (Saving){mi_scan_ref(scan), g_strdup(path), write, data, free_data};
  GApplication *application = g_application_get_default();
  g_application_hold(application);
  mi_document_hold(document);
  g_autoptr(GTask) task = g_task_new(document, NULL, on_saved, application);
  g_task_set_task_data(task, saving, free_saving);
  g_task_run_in_thread(task, save_in_thread);
}
