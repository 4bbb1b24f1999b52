// A reconstruction that nobody watches, from a scan to files: for michelo-cli, and for the queue.
#pragma once

#include "study/jobs/part.h"
#include "study/result.h"
#include "study/run.h"

// What becomes of a checkpoint that an earlier run has left.
typedef enum {
  MI_RESUME_IF_FITTING, // one that does not fit gets a note
  MI_RESUME_STRICTLY,   // one that does not fit ends the job
  MI_RESUME_NEVER,
} MiResume;

typedef struct {
  MiScan *scan;
  const MiSettings *chosen; // what it was loaded from
  const char *output;
  const char *checkpoint;    // NULL for OUTPUT.checkpoint
  gboolean hides_checkpoint; // notes do not name it
  MiResume resume;
  MiPart part;    // its `count` is 0 for the whole
  MiFacts *facts; // receives what is known of the run, which also goes into the record
  gint64 began;   // the monotonic time from which "seconds" count

  // For one volume. Either may be NULL. The first is called before any update.
  gboolean (*prepared)(MiRun *run, gpointer user_data, GError **error);
  MiRunMonitor monitor;
  gpointer user_data;
} MiJob;

// Plans the part, and refuses what would fail at the end. It needs no device.
gboolean mi_job_check(MiJob *job, GError **error);

// Runs a job that has been checked. Stop, through the task, leaves a checkpoint. `unsaved` (may be
// NULL) receives the result if it was only the writing that failed.
gboolean mi_job_run(const MiJob *job, MiCompute *compute, const MiTask *task, MiResult **unsaved,
                    GError **error);
