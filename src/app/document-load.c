// Keeps the document's scan in step with its settings, reading files on another thread.
#include "app/document-private.h"
#include "study/jobs/moved-inputs.h"
#include "study/study.h"

typedef struct {
  MiSettings *settings;
  MiScan *previous; // may be NULL
  MiCache *cache;
  MiWatch *watch;
  MiScan *scan;
  GError *error;
  GPtrArray *moved_inputs; // after an error
} Load;

static void free_load(gpointer data) {
  Load *load = data;
  mi_settings_free(load->settings);
  g_clear_pointer(&load->previous, mi_scan_unref);
  g_clear_pointer(&load->scan, mi_scan_unref);
  mi_watch_free(load->watch);
  g_clear_error(&load->error);
  g_clear_pointer(&load->moved_inputs, g_ptr_array_unref);
  g_free(load);
}

static gboolean has_same_files(const MiScan *scan, const MiSettings *settings) {
  g_autoptr(GPtrArray) list = mi_study_all_settings(NULL);
  for (guint i = 0; i < list->len; i++) {
    const char *path = mi_settings_path(settings, list->pdata[i]);
    if (path && g_strcmp0(path, mi_settings_path(scan->settings, list->pdata[i])) != 0)
      return FALSE;
  }
  return TRUE;
}

// After a mistyped value the views keep what they show. After a bad file they are emptied, so that
// old data never stand under a new name.
static MiScan *stand_in_scan(const Load *load) {
  const MiModality *modality = mi_study_modality(load->settings);
  if (load->previous && load->previous->modality == modality &&
      has_same_files(load->previous, load->settings))
    return mi_scan_ref(load->previous);
  g_autoptr(MiSettings) blank = mi_settings_new();
  mi_settings_set(blank, mi_setting_modality.key, modality->choice.name);
  return mi_scan_load(blank, NULL, NULL, NULL);
}

static void load_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *stop) {
  Load *load = data;
  load->scan = mi_scan_load(load->settings, load->cache, mi_watch_task(load->watch), &load->error);
  if (load->scan) {
    mi_scan_give_advice(load->scan, mi_watch_task(load->watch));
    mi_cache_sweep(load->cache);
  } else if (!mi_error_is_cancelled(load->error)) {
    load->scan = stand_in_scan(load);
    load->moved_inputs = mi_inputs_missing(load->settings);
  }
  g_task_return_boolean(task, TRUE);
}

static void show_progress(MiWatch *watch, gpointer data) {
  MiDocument *self = data;
  if (mi_document_load_is_quick(self))
    return;
  MiActivity *loading = &self->state.loading;
  g_autofree char *stage = mi_watch_read(watch, &loading->fraction, &loading->seconds_left);
  mi_replace_text(&loading->stage, stage ? stage : _("Reading"));
  mi_document_state_changed(self);
}

static void centre_cursor_on_new_grid(MiDocument *self, const MiScan *previous) {
  const MiScan *scan = self->scan;
  if (scan && scan->has_grid && !self->result &&
      !(previous && previous->has_grid && mi_grid_equal(&previous->grid, &scan->grid)))
    mi_document_set_cursor(self, scan->grid.centre);
}

static void on_load_due(gpointer data);

static void on_loaded(GObject *source, GAsyncResult *result, gpointer unused) {
  MiDocument *self = MI_DOCUMENT(source);
  Load *load = g_task_get_task_data(G_TASK(result));
  mi_watch_stop(load->watch);
  self->cache = g_steal_pointer(&load->cache);
  gboolean stopped = g_cancellable_is_cancelled(self->load_stop);
  g_clear_object(&self->load_stop);
  if (self->closed)
    return;
  if (self->scan_is_stale && self->load_timer == 0)
    self->load_timer = g_timeout_add_once(0, on_load_due, self);
  if (stopped)
    return;
  MiDocumentState *state = &self->state;
  mi_replace_text(&state->loading.stage, NULL);
  mi_replace_text(&state->load_failure, load->error ? load->error->message : NULL);
  g_ptr_array_set_size(state->load_notes, 0);
  mi_watch_take_notes(load->watch, state->load_notes);
  g_clear_pointer(&self->scan, mi_scan_unref);
  self->scan = g_steal_pointer(&load->scan);
  g_clear_pointer(&self->moved_inputs, g_ptr_array_unref);
  self->moved_inputs = g_steal_pointer(&load->moved_inputs);
  mi_document_set_lines(self, NULL, 0);
  centre_cursor_on_new_grid(self, load->previous);
  g_signal_emit_by_name(self, "scan-changed");
  mi_document_state_changed(self);
  if (self->start_when_loaded)
    mi_document_reconstruct(self);
  mi_document_follow_settings(self);
  mi_document_follow_reference(self);
}

static void start_load(MiDocument *self) {
  self->scan_is_stale = FALSE;
  self->load_started = g_get_monotonic_time();
  self->load_stop = g_cancellable_new();
  Load *load = g_new(Load, 1);
  *load = (Load){
      .settings = mi_settings_copy(self->settings),
      .previous = self->scan ? mi_scan_ref(self->scan) : NULL,
      .cache = g_steal_pointer(&self->cache),
      .watch = mi_watch_new(self->load_stop, show_progress, self),
  };
  g_autoptr(GTask) task = g_task_new(self, NULL, on_loaded, NULL);
  g_task_set_task_data(task, load, free_load);
  g_task_run_in_thread(task, load_in_thread);
}

static void on_load_due(gpointer data) {
  MiDocument *self = data;
  self->load_timer = 0;
  if (!self->load_stop)
    start_load(self);
}

void mi_document_schedule_load(MiDocument *self, guint delay) {
  self->scan_is_stale = TRUE;
  // During a drag the settings never hold still, so a load that is a little behind is still shown.
  if (!mi_document_load_is_quick(self))
    g_cancellable_cancel(self->load_stop);
  g_clear_handle_id(&self->load_timer, g_source_remove);
  self->load_timer = g_timeout_add_once(delay, on_load_due, self);
}

void mi_document_abandon_load(MiDocument *self) {
  g_cancellable_cancel(self->load_stop);
  mi_errand_cancel(&self->searching);
  g_clear_pointer(&self->moved_inputs, g_ptr_array_unref);
  g_clear_pointer(&self->recovery, mi_recovery_free);
  g_clear_pointer(&self->latest_run_scan, mi_scan_unref);
  self->latest_run_scan = self->scan ? mi_scan_ref(self->scan) : NULL;
}

gboolean mi_document_is_loading(MiDocument *self) {
  return self->scan_is_stale || self->load_stop || self->openings.length > 0;
}
