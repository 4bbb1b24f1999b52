#include "render/cut.h"

#include "study/worker/peek.h"

typedef struct {
  MiVolume *volume;
  int normal, index;
  GError *sharing_failure;
} Cut;

static void cut_free(gpointer data) {
  Cut *cut = data;
  mi_volume_unref(cut->volume);
  g_clear_error(&cut->sharing_failure);
  g_free(cut);
}

static void return_picture(GTask *task, MiPlane *plane, MiSharedTexture *shared) {
  g_task_return_pointer(task, mi_picture_new(plane, shared), (GDestroyNotify)mi_picture_free);
}

static void cut_on_host(GTask *task, gpointer renderer, gpointer data, GCancellable *cancellable) {
  const Cut *cut = data;
  // The volume may put its image in another place.
  MiImage placed = {cut->volume->grid, cut->volume->image->values, .unit = cut->volume->unit};
  MiPlane *plane = mi_image_slice(&placed, cut->normal, cut->index);
  return_picture(task, plane, NULL);
}

// The volume's own context does the work: it may be a host context, or that of an earlier device.
static void cut_on_worker(GTask *task, MiCompute *latest) {
  Cut *cut = g_task_get_task_data(task);
  const MiVolume *volume = cut->volume;
  MiSharing *sharing = mi_renderer_get_sharing(g_task_get_source_object(task));
  MiSharedTexture *shared =
      sharing
          ? mi_sharing_cut(sharing, volume->buffer, mi_peek_layout(volume, cut->normal, cut->index),
                           &cut->sharing_failure)
          : NULL;
  GError *error = NULL;
  MiPlane *plane = shared ? mi_slice_outline(&volume->grid, cut->normal, volume->unit)
                          : mi_peek_slice(volume, cut->normal, cut->index, &error);
  if (plane)
    return_picture(task, plane, shared);
  else
    g_task_return_error(task, error);
}

void mi_cut_async(MiRenderer *renderer, MiVolume *volume, int normal, int index,
                  GAsyncReadyCallback callback, gpointer user_data) {
  g_autoptr(GTask) task = g_task_new(renderer, NULL, callback, user_data);
  Cut cut = {mi_volume_ref(volume), normal, index};
  g_task_set_task_data(task, g_memdup2(&cut, sizeof cut), cut_free);
  // A slice that has to pass through the host anyway need not wait for the worker.
  gboolean shares = mi_renderer_get_status(renderer)->path == MI_TEXTURES_SHARED;
  if (volume->buffer && (shares || !volume->image))
    mi_worker_submit(mi_renderer_get_worker(renderer), MI_WORK_SHORT, task, cut_on_worker);
  else
    g_task_run_in_thread(task, cut_on_host);
}

MiPicture *mi_cut_finish(GAsyncResult *result, GError **error) {
  GTask *task = G_TASK(result);
  const Cut *cut = g_task_get_task_data(task);
  if (cut->sharing_failure)
    mi_renderer_report_sharing_lost(g_task_get_source_object(task), cut->sharing_failure);
  return g_task_propagate_pointer(task, error);
}
