#include "study/dynamic.h"

// Presents one frame's progress as a share of the whole, and keeps its number in the notes.
typedef struct {
  const MiTask *task;
  guint index, count;
  double fraction;
} Share;

static void pass_on_progress(const char *stage, double fraction, gpointer data) {
  Share *share = data;
  g_autofree char *text =
      g_strdup_printf(_("Frame %u of %u: %s"), share->index + 1, share->count, stage);
  // Each stage counts from 0 again, and the whole must not go back.
  share->fraction = MAX(share->fraction, fraction);
  mi_task_step(share->task, text, (share->index + share->fraction) / share->count, NULL);
}

static void pass_on_note(const char *sentence, gpointer data) {
  mi_task_note(((Share *)data)->task, "%s", sentence);
}

static MiImage *reconstruct_frame(MiScan *frame, MiCompute *compute,
                                  const MiDynamicMonitor *monitor, const MiTask *task,
                                  GError **error) {
  g_autoptr(MiRun) run = mi_run_new(frame, compute, task, error);
  if (!run || !mi_run_advance(run, mi_settings_integer(frame->settings, &mi_setting_iterations),
                              monitor->after_step, monitor->user_data, task, error))
    return NULL;
  return mi_run_read_image(run, 0, error);
}

gboolean mi_dynamic_reconstruct(MiScan *scan, MiCompute *compute, const MiDynamicMonitor *monitor,
                                const MiTask *task, GError **error) {
  for (guint i = 0; i < scan->frames->len; i++) {
    Share share = {task, i, scan->frames->len};
    MiTask part = {task ? task->cancellable : NULL, pass_on_progress, pass_on_note, &share};
    g_autoptr(GError) failure = NULL;
    g_autoptr(MiScan) frame = scan->modality->frame(scan, i, &part, &failure);
    g_autoptr(MiImage) image = NULL;
    if (frame) {
      image = reconstruct_frame(frame, compute, monitor, &part, &failure);
    } else if (!failure) {
      mi_task_note(task, _("Frame %u holds no events, and its image is empty."), i + 1);
      if ((image = mi_image_new(&scan->grid, &failure)))
        image->unit = g_strdup(scan->unit);
    }
    if (!image) {
      g_propagate_prefixed_error(error, g_steal_pointer(&failure), _("Frame %u: "), i + 1);
      return FALSE;
    }
    monitor->after_frame(image, g_array_index(scan->frames, MiTimeSpan, i), monitor->user_data);
  }
  return TRUE;
}
