#include "app/watch.h"

#include <math.h>

#define INTERVAL_MS 80

struct MiWatch {
  MiTask task;
  MiWatchFunc func;
  gpointer user_data;
  guint timer;

  GMutex lock; // guards the rest
  char *stage;
  double fraction;
  gint64 began, reported; // when the fraction last started from nothing, and last rose
  GPtrArray *notes;
};

static void record_progress(const char *stage, double fraction, gpointer data) {
  MiWatch *watch = data;
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&watch->lock);
  watch->reported = g_get_monotonic_time();
  if (fraction <= 0 || fraction < watch->fraction)
    watch->began = watch->reported;
  g_free(watch->stage);
  watch->stage = g_strdup(stage);
  watch->fraction = fraction;
}

static void record_note(const char *sentence, gpointer data) {
  MiWatch *watch = data;
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&watch->lock);
  g_ptr_array_add(watch->notes, g_utf8_make_valid(sentence, -1));
}

static gboolean on_tick(gpointer data) {
  MiWatch *watch = data;
  watch->func(watch, watch->user_data);
  return G_SOURCE_CONTINUE;
}

MiWatch *mi_watch_new(GCancellable *cancellable, MiWatchFunc func, gpointer user_data) {
  MiWatch *watch = g_new(MiWatch, 1);
  *watch = (MiWatch){
      .task = {g_object_ref(cancellable), record_progress, record_note, watch},
      .func = func,
      .user_data = user_data,
      .timer = g_timeout_add(INTERVAL_MS, on_tick, watch),
      .began = g_get_monotonic_time(),
      .notes = g_ptr_array_new_with_free_func(g_free),
  };
  g_mutex_init(&watch->lock);
  return watch;
}

void mi_watch_stop(MiWatch *watch) {
  g_clear_handle_id(&watch->timer, g_source_remove);
}

void mi_watch_free(MiWatch *watch) {
  g_warn_if_fail(watch->timer == 0);
  g_object_unref(watch->task.cancellable);
  g_mutex_clear(&watch->lock);
  g_free(watch->stage);
  g_ptr_array_unref(watch->notes);
  g_free(watch);
}

const MiTask *mi_watch_task(MiWatch *watch) {
  return &watch->task;
}

char *mi_watch_read(MiWatch *watch, double *fraction, double *seconds_left) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&watch->lock);
  double taken = (double)(watch->reported - watch->began) / G_USEC_PER_SEC;
  double since = (double)(g_get_monotonic_time() - watch->reported) / G_USEC_PER_SEC;
  *fraction = watch->fraction;
  *seconds_left =
      watch->fraction > 0 && taken > 0.3 ? fmax(taken * (1 / watch->fraction - 1) - since, 0) : NAN;
  return g_strdup(watch->stage);
}

void mi_watch_take_notes(MiWatch *watch, GPtrArray *notes) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&watch->lock);
  for (guint i = 0; i < watch->notes->len; i++)
    if (!g_ptr_array_find_with_equal_func(notes, watch->notes->pdata[i], g_str_equal, NULL))
      g_ptr_array_add(notes, g_strdup(watch->notes->pdata[i]));
  g_ptr_array_set_size(watch->notes, 0);
}
