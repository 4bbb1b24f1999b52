#include "base/task.h"

gboolean mi_task_step(const MiTask *task, const char *stage, double fraction, GError **error) {
  if (!task)
    return TRUE;
  if (task->progress)
    task->progress(stage, fraction, task->user_data);
  return !g_cancellable_set_error_if_cancelled(task->cancellable, error);
}

gboolean mi_task_is_cancelled(const MiTask *task) {
  return task && g_cancellable_is_cancelled(task->cancellable);
}

void mi_task_note(const MiTask *task, const char *format, ...) {
  if (!task || !task->note)
    return;
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *sentence = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  task->note(sentence, task->user_data);
}
