// The link from long work to whoever waits for it. Every function accepts a NULL task.
#pragma once

#include "base/error.h"

// The callbacks run on the working thread. Any member may be NULL.
typedef struct {
  GCancellable *cancellable;
  void (*progress)(const char *stage, double fraction, gpointer user_data);
  void (*note)(const char *sentence, gpointer user_data);
  gpointer user_data;
} MiTask;

// Reports progress through `stage`. Fails with G_IO_ERROR_CANCELLED once the user has stopped.
gboolean mi_task_step(const MiTask *task, const char *stage, double fraction, GError **error);
gboolean mi_task_is_cancelled(const MiTask *task);

// Tells the user of something that was assumed, skipped or changed, without stopping the work.
void mi_task_note(const MiTask *task, const char *format, ...) G_GNUC_PRINTF(2, 3);
