// One study in the queue, and the work on it. The main thread owns the item; the thread that works
// gets an attempt, which it has to itself.
#pragma once

#include "app/control.h"
#include "app/watch.h"
#include "study/jobs/recovery.h"

typedef enum {
  MI_QUEUE_WAITING,
  MI_QUEUE_RUNNING,
  MI_QUEUE_FINISHED,
  MI_QUEUE_UNSAVED, // reconstructed, but its files could not be written
  MI_QUEUE_FAILED,
} MiQueueState;

typedef struct {
  char *title;
  char *stem, *folder;  // of its output, unless the queue has a folder for all
  MiSettings *settings; // as they were when it was added; NULL where its file could not be read
  MiQueueState state;
  MiActivity activity; // while it runs
  char *output;        // once finished
  char *failure;
  GPtrArray *notes;
  MiResult *result;     // where it is unsaved
  MiRecovery *recovery; // holds what a pause has left, or is NULL
} MiQueueItem;

// `settings` are copied. `study_path` may be NULL.
MiQueueItem *mi_queue_item_new(const char *title, const MiSettings *settings,
                               const char *study_path);
// Reads the file. One that is no study gives an item that has failed.
MiQueueItem *mi_queue_item_read(const char *path);
void mi_queue_item_free(MiQueueItem *item);

typedef struct {
  MiSettings *settings;
  char *stem, *folder;
  MiWatch *watch;
  MiRecovery *recovery;
  char *output;
  MiResult *unsaved;
  GError *error;
} MiQueueAttempt;

// Takes over `watch`, and the item's recovery. `folder` may be NULL.
MiQueueAttempt *mi_queue_attempt_new(MiQueueItem *item, const char *folder, MiWatch *watch);
// Loads, reconstructs and saves, under a name that no file has yet.
void mi_queue_attempt_run(MiQueueAttempt *attempt);
// Hands the outcome to `item`, which may be NULL, and frees the attempt.
void mi_queue_attempt_end(MiQueueAttempt *attempt, MiQueueItem *item);
