#include "app/matrix-dialog.h"

#include "app/import/dialog-parts.h"
#include "app/watch.h"
#include "render/choose-file.h"
#include "study/matrix/export.h"
#include "study/study.h"

#include <adwaita.h>

#define MI_TYPE_MATRIX_DIALOG (mi_matrix_dialog_get_type())
G_DECLARE_FINAL_TYPE(MiMatrixDialog, mi_matrix_dialog, MI, MATRIX_DIALOG, AdwWindow)

typedef struct {
  MiMatrixDialog *dialog; // NULL once it is closed
  MiScan *scan;
  int subset;
  char *path;
  MiWatch *watch;
} Export;

struct _MiMatrixDialog {
  AdwWindow parent;
  MiDocument *document;
  MiScan *scan;
  char *stem;
  Export *job; // under way, or NULL
  GtkWidget *choices;
  AdwComboRow *rows, *format;
  GtkProgressBar *progress;
  GtkLabel *message;
};

G_DEFINE_FINAL_TYPE(MiMatrixDialog, mi_matrix_dialog, ADW_TYPE_WINDOW)

static void free_export(gpointer data) {
  Export *job = data;
  mi_scan_unref(job->scan);
  mi_watch_free(job->watch);
  g_free(job->path);
  g_free(job);
}

static void work(GTask *task, MiCompute *compute) {
  const Export *job = g_task_get_task_data(task);
  GError *error = NULL;
  if (mi_study_check_output(job->scan->settings, job->path, &error) &&
      mi_matrix_export(job->scan, job->subset, job->path, NULL, compute, mi_watch_task(job->watch),
                       &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void set_job(MiMatrixDialog *self, Export *job, const GError *error) {
  self->job = job;
  gtk_widget_set_sensitive(self->choices, job == NULL);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "matrix.export", job == NULL);
  gtk_widget_set_visible(GTK_WIDGET(self->progress), job != NULL);
  gtk_progress_bar_set_fraction(self->progress, 0);
  gtk_progress_bar_set_text(self->progress, _("Estimating the size"));
  mi_dialog_show_message(self->message, error, NULL);
}

static void on_progress(MiWatch *watch, gpointer data) {
  const MiMatrixDialog *self = data;
  double fraction = 0, seconds_left = 0;
  g_autofree char *stage = mi_watch_read(watch, &fraction, &seconds_left);
  gtk_progress_bar_set_fraction(self->progress, fraction);
  if (stage)
    gtk_progress_bar_set_text(self->progress, stage);
}

static void on_ended(GObject *source, GAsyncResult *result, gpointer data) {
  const Export *job = data;
  mi_watch_stop(job->watch);
  g_autoptr(GError) error = NULL;
  if (g_task_propagate_boolean(G_TASK(result), &error)) {
    g_autofree char *name = g_filename_display_basename(job->path);
    g_autofree char *sentence = g_strdup_printf(_("Saved “%s”"), name);
    mi_document_inform(MI_DOCUMENT(source), sentence);
  }
  if (job->dialog)
    set_job(job->dialog, NULL, error);
  if (job->dialog && !error)
    gtk_window_destroy(GTK_WINDOW(job->dialog));
  mi_document_release(MI_DOCUMENT(source));
}

static void start(GtkWidget *widget, const char *const *paths) {
  MiMatrixDialog *self = MI_MATRIX_DIALOG(widget);
  g_autoptr(GCancellable) stop = g_cancellable_new();
  Export *job = g_new(Export, 1);
  // The first choice is all rows.
  *job = (Export){self, mi_scan_ref(self->scan),
                  MI_ALL_SUBSETS + (int)adw_combo_row_get_selected(self->rows), g_strdup(paths[0]),
                  mi_watch_new(stop, on_progress, self)};
  set_job(self, job, NULL);
  mi_document_hold(self->document);
  g_autoptr(GTask) task = g_task_new(self->document, stop, on_ended, job);
  g_task_set_task_data(task, job, free_export);
  mi_worker_submit(mi_document_get_worker(self->document), MI_WORK_LONG, task, work);
}

static void choose_file(GtkWidget *widget, const char *action, GVariant *parameter) {
  MiMatrixDialog *self = MI_MATRIX_DIALOG(widget);
  g_autofree char *name = g_strconcat(
      self->stem, adw_combo_row_get_selected(self->format) == 0 ? ".npz" : ".mat", NULL);
  mi_choose_to_save(widget, _("Export System Matrix"), name, start);
}

static void dispose(GObject *object) {
  MiMatrixDialog *self = MI_MATRIX_DIALOG(object);
  Export *job = g_steal_pointer(&self->job);
  if (job) {
    job->dialog = NULL;
    mi_watch_stop(job->watch);
    g_cancellable_cancel(mi_watch_task(job->watch)->cancellable);
  }
  g_clear_object(&self->document);
  g_clear_pointer(&self->scan, mi_scan_unref);
  g_clear_pointer(&self->stem, g_free);
  G_OBJECT_CLASS(mi_matrix_dialog_parent_class)->dispose(object);
}

static void mi_matrix_dialog_class_init(MiMatrixDialogClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/matrix-dialog.ui");
  gtk_widget_class_bind_template_child(widget_class, MiMatrixDialog, choices);
  gtk_widget_class_bind_template_child(widget_class, MiMatrixDialog, rows);
  gtk_widget_class_bind_template_child(widget_class, MiMatrixDialog, format);
  gtk_widget_class_bind_template_child(widget_class, MiMatrixDialog, progress);
  gtk_widget_class_bind_template_child(widget_class, MiMatrixDialog, message);
  gtk_widget_class_install_action(widget_class, "matrix.export", NULL, choose_file);
}

static void mi_matrix_dialog_init(MiMatrixDialog *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWindow *mi_matrix_dialog_new(MiDocument *document, const char *stem) {
  MiMatrixDialog *self = g_object_new(MI_TYPE_MATRIX_DIALOG, NULL);
  self->document = g_object_ref(document);
  self->scan = mi_scan_ref(mi_document_get_scan(document));
  self->stem = g_strdup(stem);
  g_autoptr(GtkStringList) rows = gtk_string_list_new((const char *[]){_("All"), NULL});
  int count = mi_matrix_count_subsets(self->scan);
  for (int i = 0; count > 1 && i < count; i++)
    gtk_string_list_take(rows, g_strdup_printf(_("Subset %d"), i));
  adw_combo_row_set_model(self->rows, G_LIST_MODEL(rows));
  return GTK_WINDOW(self);
}
