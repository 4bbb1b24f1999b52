#include "study/worker/worker.h"

// A context, or the reason why there is none. Filled and read on the worker alone.
typedef struct {
  MiCompute *compute;
  GError *error;
} Venue;

typedef struct {
  GTask *task;
  Venue *venue;
  MiWorkFunc work;
  MiOpenFunc open; // instead of `work`
} Job;

struct MiWorker {
  GThread *thread;
  Venue *venue;           // for the jobs submitted next
  GCancellable *stopping; // also watched by jobs that have no cancellable of their own

  GMutex mutex; // guards the rest
  GCond wake;
  GQueue waiting[2]; // of Job, by MiWorkLength
  Job *running[2];
};

static void clear_venue(gpointer data) {
  Venue *venue = data;
  g_clear_pointer(&venue->compute, mi_compute_unref);
  g_clear_error(&venue->error);
}

static void venue_unref(Venue *venue) {
  g_atomic_rc_box_release_full(venue, clear_venue);
}

static gboolean do_nothing(gpointer data) {
  return G_SOURCE_REMOVE;
}

// The task may hold the last reference to a widget, so it is released on the thread that made it.
static void job_free(Job *job) {
  g_autoptr(GSource) idle = g_idle_source_new();
  g_source_set_priority(idle, G_PRIORITY_DEFAULT);
  g_source_set_callback(idle, do_nothing, job->task, g_object_unref);
  g_autoptr(GMainContext) context = g_main_context_ref(g_task_get_context(job->task));
  g_source_attach(idle, context);
  venue_unref(job->venue);
  g_free(job);
}

static void return_cancelled(GTask *task) {
  g_task_return_new_error(task, G_IO_ERROR, G_IO_ERROR_CANCELLED, _("The job was stopped."));
}

static void run_short_jobs(gpointer data);

static void run_job(MiWorker *worker, Job *job, MiWorkLength length) {
  Venue *venue = job->venue;
  GCancellable *cancellable = g_task_get_cancellable(job->task);
  if (g_cancellable_is_cancelled(worker->stopping) || g_cancellable_is_cancelled(cancellable)) {
    return_cancelled(job->task);
  } else if (job->open) {
    venue->compute = job->open(job->task, &venue->error);
  } else if (venue->error) {
    g_task_return_error(job->task, g_error_copy(venue->error));
  } else if (!venue->compute) {
    g_task_return_new_error(job->task, MI_ERROR, MI_ERROR_NO_DEVICE, _("No device is open."));
  } else {
    mi_compute_set_cancellable(venue->compute, cancellable ? cancellable : worker->stopping);
    if (length == MI_WORK_LONG)
      mi_compute_set_pause_func(venue->compute, run_short_jobs, worker);
    job->work(job->task, venue->compute);
    if (length == MI_WORK_LONG)
      mi_compute_set_pause_func(venue->compute, NULL, NULL);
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
  g_mutex_lock(&worker->mutex);
  for (guint count = worker->waiting[MI_WORK_SHORT].length; count > 0; count--)
    run_next(worker, MI_WORK_SHORT);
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
    if (worker->running[i])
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
  g_object_unref(worker->stopping);
  g_mutex_clear(&worker->mutex);
  g_cond_clear(&worker->wake);
  g_free(worker);
}

static void enqueue(MiWorker *worker, MiWorkLength length, Job job) {
  if (!worker->thread) {
    return_cancelled(job.task);
    return;
  }
  if (job.open) {
    venue_unref(worker->venue);
    worker->venue = g_atomic_rc_box_new0(Venue);
  }
  g_object_ref(job.task);
  job.venue = g_atomic_rc_box_acquire(worker->venue);
  g_mutex_lock(&worker->mutex);
  g_queue_push_tail(&worker->waiting[length], g_memdup2(&job, sizeof job));
  g_cond_signal(&worker->wake);
  g_mutex_unlock(&worker->mutex);
}

// As a short job it comes before every job that is submitted later.
void mi_worker_open(MiWorker *worker, GTask *task, MiOpenFunc func) {
  enqueue(worker, MI_WORK_SHORT, (Job){.task = task, .open = func});
}

void mi_worker_submit(MiWorker *worker, MiWorkLength length, GTask *task, MiWorkFunc func) {
  enqueue(worker, length, (Job){.task = task, .work = func});
}
