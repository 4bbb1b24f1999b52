// The thread that owns the OpenCL context. Call these functions from the main thread.
#pragma once

#include "compute/compute.h"

typedef struct MiWorker MiWorker;

// It has no context until mi_worker_open() is called.
MiWorker *mi_worker_new(void);
// Cancels all jobs, and waits for the thread to end. Jobs submitted later are cancelled too.
void mi_worker_stop(MiWorker *worker);
void mi_worker_free(MiWorker *worker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiWorker, mi_worker_free)

// Runs on the worker, and gives a new context or the reason why there is none.
typedef MiCompute *(*MiOpenFunc)(gpointer data, GError **error);

// Jobs submitted from now on run in the context that `func` gives. Earlier ones keep theirs. It is
// called soon, and again before any job that finds no context, or one whose device has been lost.
void mi_worker_open(MiWorker *worker, MiOpenFunc func, gpointer data, GDestroyNotify free_data);

typedef enum {
  MI_WORK_LONG,  // in order, one at a time: a reconstruction
  MI_WORK_SHORT, // also while a long job pauses: cutting a slice, projecting one view
} MiWorkLength;

// Runs on the worker, and ends with g_task_return_*(), leaving no failure in the context. The
// context watches the task's cancellable meanwhile.
typedef void (*MiWorkFunc)(GTask *task, MiCompute *compute);

// Takes a reference to `task`. Where there is no context, the task returns the reason and `func`
// does not run.
void mi_worker_submit(MiWorker *worker, MiWorkLength length, GTask *task, MiWorkFunc func);

// How long, in all, long jobs have waited for short ones.
double mi_worker_seconds_paused(MiWorker *worker);
