// A reconstruction on the worker, and what it hands to the main thread while it goes on.
#pragma once

#include "app/watch.h"
#include "study/jobs/recovery.h"
#include "study/result.h"
#include "study/run.h"

typedef struct MiRunJob MiRunJob;

// What has happened since the main thread last asked. The caller owns it.
typedef struct {
  MiVolume *volume, *detail; // set when they are others than before
  guint steps;               // updates done
  guint iterations;          // whole ones, in all
  GArray *kept;              // of MiKeptIteration
  GArray *objective;         // of double
  GArray *errors;            // of double, where the truth is known
  const char *objective_name;
} MiRunNews;

void mi_run_news_clear(MiRunNews *news);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiRunNews, mi_run_news_clear)

struct MiRunJob {
  MiScan *scan;
  gboolean is_live;
  MiSettings *chosen; // what the scan was loaded from; NULL for a run without checkpoints
  MiResult *result;   // for the main thread alone, as are the next two
  guint iterations_done;
  gint64 started;

  // Set before each leg of the run, and left alone during it.
  guint iterations;
  MiWatch *watch;

  // For the worker alone while a leg is under way.
  MiRun *run;
  MiRecovery *recovery;         // the checkpoint that the first leg goes on from, or NULL
  guint n_objectives, n_errors; // how much of the run's history has been among the news

  GMutex lock;
  MiRunNews news; // under the lock
};

MiRunJob *mi_run_job_new(MiScan *scan, MiResult *result);
MiRunJob *mi_run_job_ref(MiRunJob *job);
void mi_run_job_unref(MiRunJob *job);

// The MiWorkFunc of one leg; the task's data is the job. Stop counts as an error, and the latest
// image is among the news all the same.
void mi_run_job_work(GTask *task, MiCompute *compute);

MiRunNews mi_run_job_take_news(MiRunJob *job);
