#include "study/dynamic.h"

#include "study/context.h"

// Presents one frame's progress as a share of the whole.
typedef struct {
  const MiTask *task;
  guint frame, n_frames; // of the scan
  guint done, count;     // of the plan
  double fraction;
} Share;

static void pass_on_progress(const char *stage, double fraction, gpointer data) {
  Share *share = data;
  g_autofree char *text =
      g_strdup_printf(_("Frame %u of %u: %s"), share->frame + 1, share->n_frames, stage);
  // Each stage counts from 0 again, and the whole must not go back.
  share->fraction = MAX(share->fraction, fraction);
  mi_task_step(share->task, text, (share->done + share->fraction) / share->count, NULL);
}

static void pass_on_note(const char *sentence, gpointer data) {
  mi_task_note(((Share *)data)->task, "%s", sentence);
}

static MiImage *make_empty_frame(const MiScan *scan, guint index, const MiTask *task,
                                 GError **error) {
  mi_task_note(task, _("Frame %u holds no events, and its image is empty."), index + 1);
  MiImage *image = mi_image_new(&scan->grid, error);
  if (image)
    image->unit = g_strdup(scan->unit);
  return image;
}

static MiImage *reconstruct_frame(const MiScan *scan, guint index, MiCompute *compute,
                                  MiCheckpoints *checkpoints, const MiTask *task, GError **error) {
  g_autoptr(MiScan) frame = scan->modality->frame(scan, index, task, error);
  if (!frame && !*error)
    return make_empty_frame(scan, index, task, error);
  g_autoptr(MiRun) run = frame ? mi_run_new(frame, compute, task, error) : NULL;
  guint iterations = mi_settings_integer(scan->settings, &mi_setting_iterations);
  MiImage *image =
      run && mi_checkpoints_advance(checkpoints, run, iterations, NULL, NULL, task, error)
          ? mi_run_read_image(run, 0, error)
          : NULL;
  if (!image)
    mi_checkpoints_stopped(checkpoints, run, task);
  return image;
}

gboolean mi_dynamic_reconstruct(MiScan *scan, MiCompute *compute, const MiDynamicPlan *plan,
                                const MiTask *task, GError **error) {
  g_autoptr(MiCompute) context = mi_scan_context(scan, compute, task, error);
  if (!context)
    return FALSE;
  guint count = plan->count > 0 ? plan->count : scan->frames->len;
  for (guint done = 0; done < count; done++) {
    guint index = plan->first + done;
    Share share = {task, index, scan->frames->len, done, count};
    MiTask part = {task ? task->cancellable : NULL, pass_on_progress, pass_on_note, &share};
    g_autoptr(GError) failure = NULL;
    g_autoptr(MiImage) image =
        mi_checkpoints_have_frame(plan->checkpoints)
            ? mi_checkpoints_read_frame(plan->checkpoints, &failure)
            : reconstruct_frame(scan, index, context, plan->checkpoints, &part, &failure);
    if (!image) {
      g_propagate_prefixed_error(error, g_steal_pointer(&failure), _("Frame %u: "), index + 1);
      return FALSE;
    }
    mi_checkpoints_add_frame(plan->checkpoints, image);
    plan->take_frame(image, g_array_index(scan->frames, MiTimeSpan, index), plan->user_data);
  }
  return TRUE;
}
