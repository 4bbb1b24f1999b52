// The thread that owns the OpenCL context. Call these functions from the main thread.
#pragma once

#include "compute/compute.h"

typedef struct MiWorker MiWorker;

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
