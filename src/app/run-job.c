#include "app/run-job.h"

#include "study/dynamic.h"
#include "study/simulate/truth.h"

#include <math.h>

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

static gboolean copy_estimate(const MiRun *run, MiKeptIteration *copy, GError **error) {
  g_autoptr(MiImage) image = mi_run_read_image(run, 0, error);
  gboolean refined = image && mi_run_n_grids(run) > 1;
  g_autoptr(MiImage) detail = refined ? mi_run_read_image(run, 1, error) : NULL;
  if (!image || (refined && !detail))
    return FALSE;
  *copy = (MiKeptIteration){
      mi_run_iterations(run),
      mi_volume_new(&image->grid, image->unit, image, NULL, 0),
      detail ? mi_volume_new(&detail->grid, detail->unit, detail, NULL, 0) : NULL,
  };
  return TRUE;
}

typedef struct {
  MiRunJob *job;
  gboolean stepped;
  MiKeptIteration newest; // a copy of the estimate as it still is, or no volumes
} Leg;

static void forget_newest(Leg *leg) {
  g_clear_pointer(&leg->newest.volume, mi_volume_unref);
  g_clear_pointer(&leg->newest.detail, mi_volume_unref);
}

static gboolean after_step(MiRun *run, gboolean iteration_ended, gpointer data, GError **error) {
  Leg *leg = data;
  MiRunJob *job = leg->job;
  if (!leg->stepped)
    publish_volumes(job, mi_run_forming_volume(run, 0),
                    mi_run_n_grids(run) > 1 ? mi_run_forming_volume(run, 1) : NULL);
  leg->stepped = TRUE;
  forget_newest(leg);
  double objective = iteration_ended ? mi_solver_objective(mi_run_solver(run)) : NAN;
  g_mutex_lock(&job->lock);
  job->news.steps++;
  job->news.iterations = mi_run_iterations(run);
  job->news.objective_name = mi_solver_objective_name(mi_run_solver(run));
  if (!isnan(objective))
    g_array_append_val(job->news.objective, objective);
  g_mutex_unlock(&job->lock);

  guint interval = mi_result_keep_interval(mi_grid_count(&job->scan->grid), mi_run_iterations(run));
  gboolean keep = !isnan(objective) && interval > 0 && mi_run_iterations(run) % interval == 0;
  const MiImage *truth = iteration_ended ? job->scan->truth : NULL;
  if (!keep && !truth)
    return TRUE;
  if (!copy_estimate(run, &leg->newest, error))
    return FALSE;
  MiKeptIteration copy = leg->newest;
  double image_error = truth ? mi_image_error(copy.volume->image, truth) : NAN;
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
  if (truth)
    g_array_append_val(job->news.errors, image_error);
  if (keep) {
    copy.volume = mi_volume_ref(copy.volume);
    copy.detail = copy.detail ? mi_volume_ref(copy.detail) : NULL;
    g_array_append_val(job->news.kept, copy);
  }
  return TRUE;
}

static void run_leg(MiRunJob *job, MiCompute *compute, GError **error) {
  const MiTask *progress = mi_watch_task(job->watch);
  if (!job->run && !(job->run = mi_run_new(job->scan, compute, progress, error)))
    return;
  Leg leg = {job};
  gboolean whole = mi_run_advance(job->run, job->iterations, after_step, &leg, progress, error);
  mi_compute_set_cancellable(compute, NULL);
  if (leg.newest.volume ||
      (leg.stepped && copy_estimate(job->run, &leg.newest, whole ? error : NULL)))
    publish_volumes(job, leg.newest.volume, leg.newest.detail);
}

static void after_frame(MiImage *image, MiTimeSpan span, gpointer data) {
  MiRunJob *job = data;
  MiKeptIteration frame = {.volume = mi_volume_new(&image->grid, image->unit, image, NULL, 0),
                           .span = span};
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
  g_array_append_val(job->news.kept, frame);
}

void mi_run_job_work(GTask *task, MiCompute *compute) {
  MiRunJob *job = g_task_get_task_data(task);
  GError *error = NULL;
  if (job->scan->frames)
    mi_dynamic_reconstruct(job->scan, compute, &(MiDynamicMonitor){NULL, after_frame, job},
                           mi_watch_task(job->watch), &error);
  else
    run_leg(job, compute, &error);
  if (error)
    g_task_return_error(task, error);
  else
    g_task_return_boolean(task, TRUE);
}
