// Starts, follows, stops and continues the document's reconstruction.
#include "app/document-private.h"
#include "app/run-job.h"

#include <math.h>

gboolean mi_document_is_running(MiDocument *self) {
  return self->state.running.stage != NULL;
}

static const MiAlgorithm *algorithm_of(const MiScan *scan) {
  return mi_algorithm_chosen(scan->settings, scan->modality->noise);
}

char *mi_method_describe(const MiSettings *settings, MiNoise noise, guint iterations) {
  const MiAlgorithm *algorithm = mi_algorithm_chosen(settings, noise);
  int subsets = mi_settings_integer(settings, &mi_setting_subsets);
  GString *text = g_string_ascii_up(g_string_new(algorithm->choice.name));
  if (!algorithm->analytic)
    g_string_append_printf(text, ", %u", iterations);
  if (algorithm->uses_subsets && subsets > 1)
    g_string_append_printf(text, " × %d", subsets);
  return g_string_free(text, FALSE);
}

static void name_result(MiDocument *self, MiRunJob *job, gboolean stopped) {
  g_autofree char *method =
      mi_method_describe(job->scan->settings, job->scan->modality->noise,
                         stopped && !job->scan->frames ? job->iterations_done : job->iterations);
  g_autoptr(GString) title = g_string_new("");
  if (job->is_live)
    g_string_printf(title, _("Live: %s"), method);
  else
    g_string_printf(title, _("Run %u: %s"), self->n_runs, method);
  if (job->scan->frames)
    g_string_append_printf(title, _(", %u frames"), job->scan->frames->len);
  if (stopped)
    g_string_append(title, _(" (stopped)"));
  mi_replace_text(&job->result->title, title->str);
}

static void take_news(MiDocument *self) {
  MiResult *result = self->job->result;
  g_auto(MiRunNews) news = mi_run_job_take_news(self->job);
  self->job->iterations_done = news.iterations;
  mi_watch_take_notes(self->job->watch, self->state.run_notes);
  if (news.objective->len > 0) {
    mi_replace_text(&result->objective_name, news.objective_name);
    g_array_append_vals(result->objective, news.objective->data, news.objective->len);
  }
  g_array_append_vals(result->errors, news.errors->data, news.errors->len);
  gboolean is_first = !result->volume;
  const MiVolume *shown = mi_document_get_volume(self);
  for (guint i = 0; i < news.kept->len; i++) {
    const MiKeptIteration *kept = &g_array_index(news.kept, MiKeptIteration, i);
    if (self->job->scan->frames)
      mi_result_add_frame(result, kept->volume, kept->span);
    else
      mi_result_keep(result, kept->iteration, kept->volume, kept->detail);
  }
  if (news.volume)
    mi_result_set_volumes(result, news.volume, news.detail);
  gboolean has_new_volume = news.volume || (result->dynamic && news.kept->len > 0);
  if (has_new_volume && is_first)
    (self->job->is_live ? mi_document_add_live_result : mi_document_add_result)(self, result);
  else if (self->result == result && (has_new_volume || mi_document_get_volume(self) != shown))
    mi_document_show_result(self, result, -1);
  else if (news.steps > 0 && self->result == result)
    g_signal_emit_by_name(self, "volume-updated");
  if (news.objective->len > 0 || news.kept->len > 0)
    g_signal_emit_by_name(self, "results-changed");
}

static void follow_run(MiWatch *watch, gpointer data) {
  MiDocument *self = data;
  if (mi_document_run_is_quick(self))
    return;
  MiActivity *running = &self->state.running;
  g_autofree char *stage = mi_watch_read(watch, &running->fraction, &running->seconds_left);
  if (stage)
    mi_replace_text(&running->stage, stage);
  if (!self->job->result->volume || mi_renderer_take_turn(self->renderer))
    take_news(self);
  mi_document_state_changed(self);
  mi_document_follow_settings(self);
}

static char *describe_outcome(const MiRunJob *job, const GError *error) {
  double seconds = (double)(g_get_monotonic_time() - job->started) / G_USEC_PER_SEC;
  if (!error && job->is_live)
    return NULL;
  if (!error)
    return g_strdup_printf(_("Finished in %.*f s"), seconds < 1 ? 2 : 1, seconds);
  if (!mi_error_is_cancelled(error))
    return g_strdup(_("The reconstruction failed"));
  return g_strdup(job->result->volume ? _("Stopped. The latest image is kept")
                                      : _("Stopped before the first image"));
}

// A volume that is still on the device after a failure may never be read again.
static void fall_back_on_kept(MiDocument *self, MiResult *result) {
  if (!result->volume || result->volume->image)
    return;
  if (result->kept->len == 0) {
    mi_document_drop_result(self, result);
    return;
  }
  const MiKeptIteration *last =
      &g_array_index(result->kept, MiKeptIteration, result->kept->len - 1);
  mi_result_set_volumes(result, last->volume, last->detail);
  self->job->iterations_done = last->iteration;
  if (self->result == result)
    mi_document_show_result(self, result, -1);
}

static void on_leg_ended(GObject *source, GAsyncResult *task, gpointer unused) {
  MiDocument *self = MI_DOCUMENT(source);
  MiRunJob *job = g_task_get_task_data(G_TASK(task));
  g_autoptr(GError) error = NULL;
  g_task_propagate_boolean(G_TASK(task), &error);
  if (job != self->job)
    return;
  mi_watch_stop(job->watch);
  mi_replace_text(&self->state.running.stage, NULL);
  self->state.stopping = FALSE;
  take_news(self);
  fall_back_on_kept(self, job->result);
  name_result(self, job, error != NULL);
  if (error && job->iterations_done > 0)
    mi_settings_set_number(job->result->settings, &mi_setting_iterations, job->iterations_done);
  g_signal_emit_by_name(self, "results-changed");
  g_autofree char *outcome = describe_outcome(job, error);
  if (error && !mi_error_is_cancelled(error)) {
    mi_document_forget_run(self);
    mi_document_report(self, error);
  }
  mi_replace_text(&self->state.outcome, outcome);
  mi_document_state_changed(self);
  if (self->start_when_loaded)
    mi_document_reconstruct(self);
  mi_document_follow_settings(self);
}

static void start_leg(MiDocument *self, guint iterations) {
  MiRunJob *job = self->job;
  g_autoptr(GCancellable) stop = g_cancellable_new();
  g_clear_pointer(&job->watch, mi_watch_free);
  job->watch = mi_watch_new(stop, follow_run, self);
  job->iterations = iterations;
  job->started = g_get_monotonic_time();
  job->result->unsaved = !job->is_live && !self->state.lesson;
  name_result(self, job, FALSE);
  mi_settings_set_number(job->result->settings, &mi_setting_iterations, iterations);
  self->state.running = (MiActivity){g_strdup(_("Preparing")), 0, NAN};
  mi_replace_text(&self->state.failure, NULL);

  g_autoptr(GTask) task = g_task_new(self, stop, on_leg_ended, NULL);
  g_task_set_check_cancellable(task, FALSE);
  g_task_set_task_data(task, mi_run_job_ref(job), (GDestroyNotify)mi_run_job_unref);
  mi_worker_submit(mi_document_get_worker(self), MI_WORK_LONG, task, mi_run_job_work);
  mi_document_state_changed(self);
}

gboolean mi_document_scan_is_ready(MiDocument *self) {
  return self->scan && !self->scan->missing && !self->state.load_failure;
}

gboolean mi_document_can_reconstruct(MiDocument *self) {
  return self->state.has_content && !mi_renderer_get_status(self->renderer)->error &&
         (mi_document_is_loading(self) || mi_document_scan_is_ready(self));
}

void mi_document_start_run(MiDocument *self, gboolean live) {
  mi_document_forget_run(self);
  g_clear_pointer(&self->latest_run_scan, mi_scan_unref);
  self->latest_run_scan = mi_scan_ref(self->scan);
  self->n_runs += !live;
  g_autoptr(MiResult) result = mi_result_new_for(self->scan, "");
  self->job = mi_run_job_new(self->scan, result);
  self->job->is_live = live;
  if (!live) {
    self->job->chosen = mi_settings_copy(self->settings);
    self->job->recovery = g_steal_pointer(&self->recovery);
  }
  start_leg(self, mi_settings_integer(self->scan->settings, &mi_setting_iterations));
}

void mi_document_reconstruct(MiDocument *self) {
  if (self->closed)
    return;
  if (mi_document_is_running(self))
    mi_document_stop(self);
  self->start_when_loaded = mi_document_is_loading(self) || mi_document_is_running(self);
  if (self->start_when_loaded || !mi_document_scan_is_ready(self))
    return;
  mi_document_start_run(self, FALSE);
}

void mi_document_stop(MiDocument *self) {
  self->start_when_loaded = FALSE;
  if (!mi_document_is_running(self))
    return;
  g_cancellable_cancel(mi_watch_task(self->job->watch)->cancellable);
  self->state.stopping = TRUE;
  mi_document_state_changed(self);
}

gboolean mi_document_can_continue(MiDocument *self) {
  const MiRunJob *job = self->job;
  if (!job || job->is_live || mi_document_is_running(self) || mi_document_is_loading(self) ||
      !job->run || !mi_document_scan_is_ready(self) || algorithm_of(job->scan)->analytic)
    return FALSE;
  g_autoptr(MiSettings) now = mi_settings_copy(self->scan->settings);
  mi_settings_set(now, mi_setting_iterations.key,
                  mi_settings_text(job->scan->settings, &mi_setting_iterations));
  return mi_settings_equal(now, job->scan->settings);
}

// Goes on to the number in the sidebar or, where that is reached, for as long again as at first.
void mi_document_continue(MiDocument *self) {
  if (!mi_document_can_continue(self))
    return;
  MiRunJob *job = self->job;
  guint iterations = mi_settings_integer(self->scan->settings, &mi_setting_iterations);
  if (iterations <= job->iterations_done)
    iterations =
        job->iterations_done + mi_settings_integer(job->scan->settings, &mi_setting_iterations);
  if (job->result->volume)
    mi_document_show_result(self, job->result, -1);
  start_leg(self, iterations);
  mi_document_set(self, mi_setting_iterations.key,
                  mi_settings_text(job->result->settings, &mi_setting_iterations));
}

void mi_document_forget_run(MiDocument *self) {
  if (self->job) {
    g_cancellable_cancel(mi_watch_task(self->job->watch)->cancellable);
    mi_watch_stop(self->job->watch);
  }
  g_clear_pointer(&self->job, mi_run_job_unref);
  self->state.stopping = FALSE;
  mi_replace_text(&self->state.running.stage, NULL);
  mi_replace_text(&self->state.outcome, NULL);
  g_ptr_array_set_size(self->state.run_notes, 0);
}

void mi_document_forget_run_of(MiDocument *self, const MiResult *result) {
  if (!self->job || self->job->result != result)
    return;
  mi_document_forget_run(self);
  mi_document_state_changed(self);
}
