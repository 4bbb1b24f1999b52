#include "study/worker/download.h"

// The task's own data are the caller's.
#define REQUEST_KEY "michelo-download"

typedef struct {
  MiImagesFunc func;
  guint count;
  MiVolume **volumes;
  MiImage **images;
} Request;

static void request_free(gpointer data) {
  Request *request = data;
  for (guint i = 0; i < request->count; i++) {
    g_clear_pointer(&request->volumes[i], mi_volume_unref);
    g_clear_pointer(&request->images[i], mi_image_unref);
  }
  g_free(request->volumes);
  g_free(request->images);
  g_free(request);
}

MiImage *mi_volume_download(const MiVolume *volume, GError **error) {
  g_autoptr(MiImage) image = mi_image_new(&volume->grid, error);
  if (!image)
    return NULL;
  image->unit = g_strdup(volume->unit);
  mi_buffer_read(volume->buffer, volume->offset * sizeof(float), image->values,
                 mi_grid_count(&volume->grid) * sizeof(float));
  return mi_compute_finish(volume->buffer->compute, error) ? g_steal_pointer(&image) : NULL;
}

static void run_on_host(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
  const Request *request = g_object_get_data(G_OBJECT(task), REQUEST_KEY);
  request->func(task, request->images);
}

static void download_and_run(GTask *task, MiCompute *compute) {
  const Request *request = g_object_get_data(G_OBJECT(task), REQUEST_KEY);
  GError *error = NULL;
  for (guint i = 0; !error && i < request->count; i++)
    if (request->volumes[i] && !request->images[i])
      request->images[i] = mi_volume_download(request->volumes[i], &error);
  if (error)
    g_task_return_error(task, error);
  else
    request->func(task, request->images);
}

void mi_worker_run_on_images(MiWorker *worker, GTask *task, MiVolume *const *volumes, guint count,
                             MiImagesFunc func) {
  Request *request = g_new(Request, 1);
  *request = (Request){func, count, g_new0(MiVolume *, count), g_new0(MiImage *, count)};
  gboolean any_forming = FALSE;
  for (guint i = 0; i < count; i++) {
    if (!volumes[i])
      continue;
    request->volumes[i] = mi_volume_ref(volumes[i]);
    if (volumes[i]->image)
      request->images[i] = mi_image_ref(volumes[i]->image);
    else
      any_forming = TRUE;
  }
  g_object_set_data_full(G_OBJECT(task), REQUEST_KEY, request, request_free);
  if (any_forming)
    mi_worker_submit(worker, MI_WORK_SHORT, task, download_and_run);
  else
    g_task_run_in_thread(task, run_on_host);
}
