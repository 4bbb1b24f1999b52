#include "app/run-job.h"

#include "study/dynamic.h"

static MiRunNews empty_news(guint iterations) {
  return (MiRunNews){
      .iterations = iterations,
      .kept = mi_kept_iterations_new(),
      .objective = g_array_new(FALSE, FALSE, sizeof(double)),
      .errors = g_array_new(FALSE, FALSE, sizeof(double)),
  };
}

void mi_run_news_clear(MiRunNews *news) {
  g_clear_pointer(&news->volume, mi_volume_unref);
  g_clear_pointer(&news->detail, mi_volume_unref);
  g_array_unref(news->kept);
  g_array_unref(news->objective);
  g_array_unref(news->errors);
}

MiRunJob *mi_run_job_new(MiScan *scan, MiResult *result) {
  MiRunJob *job = g_atomic_rc_box_new0(MiRunJob);
  job->scan = mi_scan_ref(scan);
  job->result = mi_result_ref(result);
  job->news = empty_news(0);
  g_mutex_init(&job->lock);
  return job;
}

MiRunJob *mi_run_job_ref(MiRunJob *job) {
  return g_atomic_rc_box_acquire(job);
}

static void clear_job(gpointer data) {
  MiRunJob *job = data;
  g_clear_pointer(&job->run, mi_run_free);
  g_clear_pointer(&job->chosen, mi_settings_free);
  g_clear_pointer(&job->recovery, mi_recovery_free);
  g_clear_pointer(&job->watch, mi_watch_free);
  mi_run_news_clear(&job->news);
  g_mutex_clear(&job->lock);
  mi_result_unref(job->result);
  mi_scan_unref(job->scan);
}

void mi_run_job_unref(MiRunJob *job) {
  g_atomic_rc_box_release_full(job, clear_job);
}

MiRunNews mi_run_job_take_news(MiRunJob *job) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
  MiRunNews news = job->news;
  job->news = empty_news(news.iterations);
  return news;
}

// Takes over both volumes.
static void publish_volumes(MiRunJob *job, MiVolume *volume, MiVolume *detail) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
  g_autoptr(MiVolume) unseen_volume = job->news.volume;
  g_autoptr(MiVolume) unseen_detail = job->news.detail;
  job->news.volume = volume;
  job->news.detail = detail;
}

static void append_new(GArray *news, const GArray *history, guint *n_told) {
  if (history->len > *n_told)
    g_array_append_vals(news, &g_array_index(history, double, *n_told), history->len - *n_told);
  *n_told = history->len;
}

static void publish_history(MiRunJob *job) {
  const MiRunHistory *history = mi_run_history(job->run);
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
  job->news.steps++;
  job->news.iterations = mi_run_iterations(job->run);
  job->news.objective_name = mi_solver_objective_name(mi_run_solver(job->run));
  append_new(job->news.objective, history->objective, &job->n_objectives);
  append_new(job->news.errors, history->errors, &job->n_errors);
}

typedef struct {
  MiRunJob *job;
  gboolean stepped;
} Leg;

static gboolean after_step(MiRun *run, gboolean iteration_ended, gpointer data, GError **error) {
  Leg *leg = data;
  MiRunJob *job = leg->job;
  if (!leg->stepped)
    publish_volumes(job, mi_run_forming_volume(run, 0),
                    mi_run_n_grids(run) > 1 ? mi_run_forming_volume(run, 1) : NULL);
  leg->stepped = TRUE;
  publish_history(job);

  MiKeptIteration kept = {mi_run_iterations(run)};
  guint interval = mi_result_keep_interval(mi_grid_count(&job->scan->grid), kept.iteration);
  if (!iteration_ended || job->n_objectives == 0 || interval == 0 || kept.iteration % interval != 0)
    return TRUE;
  if (!mi_run_read_volumes(run, &kept.volume, &kept.detail, error))
    return FALSE;
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
  g_array_append_val(job->news.kept, kept);
  return TRUE;
}

static void run_volume(MiRunJob *job, MiCheckpoints *checkpoints, MiCompute *compute,
                       GError **error) {
  const MiTask *progress = mi_watch_task(job->watch);
  if (!job->run && !(job->run = mi_run_new(job->scan, compute, progress, error)))
    return;
  gboolean whole = mi_checkpoints_advance(checkpoints, job->run, job->iterations, after_step,
                                          &(Leg){job}, progress, error);
  mi_compute_set_cancellable(compute, NULL);
  if (mi_solver_steps(mi_run_solver(job->run)) == 0)
    return;
  publish_history(job);
  MiVolume *volume = NULL, *detail = NULL;
  if (mi_run_read_volumes(job->run, &volume, &detail, whole ? error : NULL))
    publish_volumes(job, volume, detail);
}

static void take_frame(MiImage *image, MiTimeSpan span, gpointer data) {
  MiRunJob *job = data;
  MiKeptIteration frame = {.volume = mi_volume_of_image(image), .span = span};
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
  g_array_append_val(job->news.kept, frame);
}

static void run_leg(MiRunJob *job, MiCheckpoints *checkpoints, MiCompute *compute, GError **error) {
  if (job->scan->frames)
    mi_dynamic_reconstruct(job->scan, compute, &(MiDynamicPlan){take_frame, job, checkpoints},
                           mi_watch_task(job->watch), error);
  else
    run_volume(job, checkpoints, compute, error);
}

// The checkpoint outlives the leg only where the window does not get all that is in it.
static void run_leg_with_checkpoints(MiRunJob *job, MiCompute *compute, GError **error) {
  gboolean resumes = job->recovery != NULL;
  g_autoptr(GError) no_place = NULL;
  g_autoptr(MiRecovery) recovery =
      resumes ? g_steal_pointer(&job->recovery) : mi_recovery_new(&no_place);
  if (no_place) {
    mi_task_note(mi_watch_task(job->watch), "%s", no_place->message);
    run_leg(job, NULL, compute, error);
    return;
  }
  g_autoptr(MiCheckpoints) checkpoints =
      mi_checkpoints_new(recovery->path, job->scan, job->chosen, NULL);
  if (resumes && !mi_checkpoints_resume(checkpoints, FALSE, error))
    return;
  run_leg(job, checkpoints, compute, error);
  gboolean is_lost = g_error_matches(*error, MI_ERROR, MI_ERROR_DEVICE) ||
                     g_error_matches(*error, MI_ERROR, MI_ERROR_MEMORY);
  if (!mi_checkpoints_have_file(checkpoints) ||
      !(is_lost || (*error && mi_checkpoints_are_pending(checkpoints))))
    mi_recovery_discard(recovery);
}

// The worker opens the device anew for the next job.
static void add_remedy(GError **error) {
  g_autoptr(GError) cause = g_steal_pointer(error);
  g_set_error(error, cause->domain, cause->code,
              _("%s Its driver may have been reset. Reconstruct again, or choose another device."),
              cause->message);
}

void mi_run_job_work(GTask *task, MiCompute *compute) {
  MiRunJob *job = g_task_get_task_data(task);
  GError *error = NULL;
  if (mi_device_list()->len == 0)
    mi_task_note(mi_watch_task(job->watch), "%s", mi_device_advice());
  if (job->chosen)
    run_leg_with_checkpoints(job, compute, &error);
  else
    run_leg(job, NULL, compute, &error);
  if (error && mi_compute_is_lost(compute))
    add_remedy(&error);
  if (error)
    g_task_return_error(task, error);
  else
    g_task_return_boolean(task, TRUE);
}
