#include "app/errand.h"

#include "app/watch.h"

struct MiErrand {
  const MiErrandKind *kind;
  MiErrand **slot; // NULL once cancelled
  gpointer owner, job;
  MiWatch *watch;
  GError *error;
};

static void work(GTask *task, gpointer document, gpointer data, GCancellable *stop) {
  MiErrand *errand = data;
  g_task_return_boolean(
      task, errand->kind->work(errand->job, mi_watch_task(errand->watch), &errand->error));
}

static void on_progress(MiWatch *watch, gpointer data) {
  const MiErrand *errand = data;
  double fraction = 0, seconds_left = 0;
  g_free(mi_watch_read(watch, &fraction, &seconds_left));
  if (errand->kind->progress)
    errand->kind->progress(errand->owner, fraction);
}

static void on_ended(GObject *document, GAsyncResult *result, gpointer data) {
  MiErrand *errand = data;
  mi_watch_stop(errand->watch);
  if (errand->slot) {
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    mi_watch_take_notes(errand->watch, notes);
    *errand->slot = NULL;
    errand->kind->done(errand->owner, errand->job, errand->error, notes);
  }
  mi_document_release(MI_DOCUMENT(document));
  errand->kind->free_job(errand->job);
  mi_watch_free(errand->watch);
  g_clear_error(&errand->error);
  g_free(errand);
}

void mi_errand_cancel(MiErrand **slot) {
  MiErrand *errand = g_steal_pointer(slot);
  if (!errand)
    return;
  errand->slot = NULL;
  mi_watch_stop(errand->watch);
  g_cancellable_cancel(mi_watch_task(errand->watch)->cancellable);
}

void mi_errand_start(MiErrand **slot, const MiErrandKind *kind, MiDocument *document,
                     gpointer owner, gpointer job) {
  mi_errand_cancel(slot);
  mi_document_hold(document);
  g_autoptr(GCancellable) stop = g_cancellable_new();
  MiErrand *errand = *slot = g_new(MiErrand, 1);
  *errand = (MiErrand){kind, slot, owner, job, mi_watch_new(stop, on_progress, errand)};
  g_autoptr(GTask) task = g_task_new(document, NULL, on_ended, errand);
  g_task_set_task_data(task, errand, NULL);
  g_task_run_in_thread(task, work);
}
