// Carries progress and notes from a working thread to the main thread, a few times a second.
#pragma once

#include "base/task.h"

typedef struct MiWatch MiWatch;

// Runs on the main thread.
typedef void (*MiWatchFunc)(MiWatch *watch, gpointer user_data);

MiWatch *mi_watch_new(GCancellable *cancellable, MiWatchFunc func, gpointer user_data);
// Ends the calls. The working thread may go on reporting.
void mi_watch_stop(MiWatch *watch);
// On any thread, once stopped.
void mi_watch_free(MiWatch *watch);

// For the working thread.
const MiTask *mi_watch_task(MiWatch *watch);

// A copy of the latest stage, or NULL. The time left is NAN until the pace of the work is known.
char *mi_watch_read(MiWatch *watch, double *fraction, double *seconds_left);
// Moves the notes that have come in to `notes`, leaving out repeats.
void mi_watch_take_notes(MiWatch *watch, GPtrArray *notes);
