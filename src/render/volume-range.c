#include "render/volume-range.h"

#include "study/worker/peek.h"

#include <math.h>

// Kept with the shading while a survey runs.
#define FOLLOWER_KEY "michelo-follower"

typedef struct {
  MiRenderer *renderer;
  GPtrArray *next; // the volumes asked for meanwhile
} Follower;

static void return_range(GTask *task, MiValueRange range) {
  g_task_return_pointer(task, g_memdup2(&range, sizeof range), g_free);
}

static void survey_on_host(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
  const GPtrArray *volumes = data;
  MiValueRange all = {INFINITY, -INFINITY};
  for (guint i = 0; i < volumes->len; i++) {
    const MiVolume *volume = volumes->pdata[i];
    MiValueRange one = mi_range_of_values(volume->image->values, mi_grid_count(&volume->grid));
    all = (MiValueRange){MIN(all.least, one.least), MAX(all.greatest, one.greatest)};
  }
  return_range(task, all);
}

static void survey_on_worker(GTask *task, MiCompute *latest) {
  const GPtrArray *volumes = g_task_get_task_data(task);
  MiValueRange range = {0};
  GError *error = NULL;
  if (mi_peek_range(volumes->pdata[0], &range, &error))
    return_range(task, range);
  else
    g_task_return_error(task, error);
}

// A failure leaves the window as it is: the slices fail likewise, and show the cause.
static void on_surveyed(GObject *source, GAsyncResult *result, gpointer user_data) {
  g_autoptr(MiShading) shading = user_data;
  g_autofree Follower *follower = g_object_steal_data(G_OBJECT(shading), FOLLOWER_KEY);
  g_autofree MiValueRange *range = g_task_propagate_pointer(G_TASK(result), NULL);
  g_autoptr(GPtrArray) next = follower->next;
  if (next)
    mi_shading_follow_all(shading, follower->renderer, next);
  if (range)
    mi_shading_suggest(shading, range->least, range->greatest);
  g_object_unref(follower->renderer);
}

void mi_shading_follow_all(MiShading *shading, MiRenderer *renderer, GPtrArray *volumes) {
  Follower *follower = g_object_get_data(G_OBJECT(shading), FOLLOWER_KEY);
  if (follower) {
    g_clear_pointer(&follower->next, g_ptr_array_unref);
    follower->next = g_ptr_array_ref(volumes);
    return;
  }
  follower = g_new0(Follower, 1);
  follower->renderer = g_object_ref(renderer);
  g_object_set_data(G_OBJECT(shading), FOLLOWER_KEY, follower);
  g_autoptr(GTask) task = g_task_new(NULL, NULL, on_surveyed, g_object_ref(shading));
  g_task_set_task_data(task, g_ptr_array_ref(volumes), (GDestroyNotify)g_ptr_array_unref);
  const MiVolume *first = volumes->pdata[0];
  if (first->image)
    g_task_run_in_thread(task, survey_on_host);
  else
    mi_worker_submit(mi_renderer_get_worker(renderer), MI_WORK_SHORT, task, survey_on_worker);
}

void mi_shading_follow(MiShading *shading, MiRenderer *renderer, MiVolume *volume) {
  g_autoptr(GPtrArray) volumes = g_ptr_array_new_with_free_func((GDestroyNotify)mi_volume_unref);
  g_ptr_array_add(volumes, mi_volume_ref(volume));
  mi_shading_follow_all(shading, renderer, volumes);
}

gboolean mi_shading_is_busy(MiShading *shading) {
  return g_object_get_data(G_OBJECT(shading), FOLLOWER_KEY) != NULL;
}
