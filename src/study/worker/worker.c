#include "study/worker/worker.h"

// A context, and the way to a new one. Only the worker opens and uses it.
typedef struct {
  MiOpenFunc open;
  gpointer data;
  GDestroyNotify free_data;
  MiCompute *compute;
  gboolean hosts_long_job;
} Venue;

typedef struct {
  GTask *task; // NULL, as is `work`, for a job that only opens its venue
  MiWorkFunc work;
  Venue *venue;
} Job;

struct MiWorker {
  GThread *thread;
  Venue *venue;           // for the jobs submitted next
  GCancellable *stopping; // also watched by jobs that have no cancellable of their own

  GMutex mutex; // guards the rest
  GCond wake;
  GQueue waiting[2]; // of Job, by MiWorkLength
  Job *running[2];
  gint64 paused; // microseconds
};

static void clear_venue(gpointer data) {
  Venue *venue = data;
  g_clear_pointer(&venue->compute, mi_compute_unref);
  if (venue->free_data)
    venue->free_data(venue->data);
}

static void venue_unref(Venue *venue) {
  g_atomic_rc_box_release_full(venue, clear_venue);
}

static gboolean do_nothing(gpointer data) {
  return G_SOURCE_REMOVE;
}

// The task may hold the last reference to a widget, so it is released on the thread that made it.
static void release_task(GTask *task) {
  g_autoptr(GSource) idle = g_idle_source_new();
  g_source_set_priority(idle, G_PRIORITY_DEFAULT);
  g_source_set_callback(idle, do_nothing, task, g_object_unref);
  g_autoptr(GMainContext) context = g_main_context_ref(g_task_get_context(task));
  g_source_attach(idle, context);
}

static void job_free(Job *job) {
  g_clear_pointer(&job->task, release_task);
  venue_unref(job->venue);
  g_free(job);
}

static void return_cancelled(GTask *task) {
  g_task_return_new_error(task, G_IO_ERROR, G_IO_ERROR_CANCELLED, _("The job was stopped."));
}

static void run_short_jobs(gpointer data);

// A long job that pauses keeps its context, lost or not.
static gboolean open_venue(Venue *venue, GError **error) {
  if (venue->compute && !venue->hosts_long_job && mi_compute_is_lost(venue->compute))
    g_clear_pointer(&venue->compute, mi_compute_unref);
  if (!venue->open)
    return mi_fail(error, MI_ERROR_NO_DEVICE, _("No device is open."));
  if (!venue->compute)
    venue->compute = venue->open(venue->data, error);
  return venue->compute != NULL;
}

static void set_long_job(MiWorker *worker, Venue *venue, gboolean running) {
  venue->hosts_long_job = running;
  mi_compute_set_pause_func(venue->compute, running ? run_short_jobs : NULL, worker);
}

static void run_job(MiWorker *worker, Job *job, MiWorkLength length) {
  Venue *venue = job->venue;
  gboolean stopping = g_cancellable_is_cancelled(worker->stopping);
  if (!job->task) {
    if (!stopping)
      open_venue(venue, NULL);
    return;
  }
  GCancellable *cancellable = g_task_get_cancellable(job->task);
  GError *error = NULL;
  if (stopping || g_cancellable_is_cancelled(cancellable)) {
    return_cancelled(job->task);
  } else if (!open_venue(venue, &error)) {
    g_task_return_error(job->task, error);
  } else {
    mi_compute_set_cancellable(venue->compute, cancellable ? cancellable : worker->stopping);
    if (length == MI_WORK_LONG)
      set_long_job(worker, venue, TRUE);
    job->work(job->task, venue->compute);
    if (length == MI_WORK_LONG)
      set_long_job(worker, venue, FALSE);
    mi_compute_set_cancellable(venue->compute, NULL);
    // A failure that a job left behind must not end the long job that is paused around it.
    mi_compute_finish(venue->compute, NULL);
  }
}

// Called with the mutex held, and lets go of it meanwhile.
static void run_next(MiWorker *worker, MiWorkLength length) {
  Job *job = worker->running[length] = g_queue_pop_head(&worker->waiting[length]);
  g_mutex_unlock(&worker->mutex);
  run_job(worker, job, length);
  g_mutex_lock(&worker->mutex);
  worker->running[length] = NULL;
  g_mutex_unlock(&worker->mutex);
  job_free(job);
  g_mutex_lock(&worker->mutex);
}

// Only those that wait now, so that a stream of them cannot starve the long job.
static void run_short_jobs(gpointer data) {
  MiWorker *worker = data;
  gint64 start = g_get_monotonic_time();
  g_mutex_lock(&worker->mutex);
  for (guint count = worker->waiting[MI_WORK_SHORT].length; count > 0; count--)
    run_next(worker, MI_WORK_SHORT);
  worker->paused += g_get_monotonic_time() - start;
  g_mutex_unlock(&worker->mutex);
}

static gpointer work(gpointer data) {
  MiWorker *worker = data;
  g_mutex_lock(&worker->mutex);
  for (;;) {
    if (worker->waiting[MI_WORK_SHORT].length > 0)
      run_next(worker, MI_WORK_SHORT);
    else if (worker->waiting[MI_WORK_LONG].length > 0)
      run_next(worker, MI_WORK_LONG);
    else if (g_cancellable_is_cancelled(worker->stopping))
      break;
    else
      g_cond_wait(&worker->wake, &worker->mutex);
  }
  g_mutex_unlock(&worker->mutex);
  return NULL;
}

MiWorker *mi_worker_new(void) {
  MiWorker *worker = g_new0(MiWorker, 1);
  g_mutex_init(&worker->mutex);
  g_cond_init(&worker->wake);
  worker->venue = g_atomic_rc_box_new0(Venue);
  worker->stopping = g_cancellable_new();
  worker->thread = g_thread_new("worker", work, worker);
  return worker;
}

void mi_worker_stop(MiWorker *worker) {
  if (!worker->thread)
    return;
  GThread *thread = g_steal_pointer(&worker->thread);
  g_cancellable_cancel(worker->stopping);
  g_autoptr(GPtrArray) running = g_ptr_array_new_with_free_func(g_object_unref);
  g_mutex_lock(&worker->mutex);
  for (guint i = 0; i < G_N_ELEMENTS(worker->running); i++)
    if (worker->running[i] && worker->running[i]->task)
      g_ptr_array_add(running, g_object_ref(worker->running[i]->task));
  g_cond_signal(&worker->wake);
  g_mutex_unlock(&worker->mutex);
  for (guint i = 0; i < running->len; i++)
    g_cancellable_cancel(g_task_get_cancellable(running->pdata[i]));
  g_thread_join(thread);
  g_clear_pointer(&worker->venue, venue_unref);
}

void mi_worker_free(MiWorker *worker) {
  mi_worker_stop(worker);
  g_clear_pointer(&worker->venue, venue_unref);
  g_object_unref(worker->stopping);
  g_mutex_clear(&worker->mutex);
  g_cond_clear(&worker->wake);
  g_free(worker);
}

static void enqueue(MiWorker *worker, MiWorkLength length, GTask *task, MiWorkFunc func) {
  Job job = {task, func, g_atomic_rc_box_acquire(worker->venue)};
  g_mutex_lock(&worker->mutex);
  g_queue_push_tail(&worker->waiting[length], g_memdup2(&job, sizeof job));
  g_cond_signal(&worker->wake);
  g_mutex_unlock(&worker->mutex);
}

void mi_worker_open(MiWorker *worker, MiOpenFunc func, gpointer data, GDestroyNotify free_data) {
  g_clear_pointer(&worker->venue, venue_unref);
  worker->venue = g_atomic_rc_box_new(Venue);
  *worker->venue = (Venue){func, data, free_data};
  if (worker->thread)
    enqueue(worker, MI_WORK_SHORT, NULL, NULL);
}

void mi_worker_submit(MiWorker *worker, MiWorkLength length, GTask *task, MiWorkFunc func) {
  if (worker->thread)
    enqueue(worker, length, g_object_ref(task), func);
  else
    return_cancelled(task);
}

double mi_worker_seconds_paused(MiWorker *worker) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&worker->mutex);
  return (double)worker->paused / G_USEC_PER_SEC;
}
