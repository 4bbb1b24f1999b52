#include "study/result.h"

#define KEPT_BYTES ((gsize)256 << 20)
#define MAX_KEPT 100

static void clear_kept(gpointer data) {
  MiKeptIteration *kept = data;
  mi_volume_unref(kept->volume);
  g_clear_pointer(&kept->detail, mi_volume_unref);
}

GArray *mi_kept_iterations_new(void) {
  GArray *kept = g_array_new(FALSE, FALSE, sizeof(MiKeptIteration));
  g_array_set_clear_func(kept, clear_kept);
  return kept;
}

MiResult *mi_result_new(const char *title) {
  MiResult *result = g_atomic_rc_box_new0(MiResult);
  result->title = g_utf8_make_valid(title, -1);
  result->kept = mi_kept_iterations_new();
  result->objective = g_array_new(FALSE, FALSE, sizeof(double));
  result->errors = g_array_new(FALSE, FALSE, sizeof(double));
  return result;
}

MiResult *mi_result_new_for(const MiScan *scan, const char *title) {
  MiResult *result = mi_result_new(title);
  result->settings = mi_settings_copy(scan->settings);
  result->facts = mi_facts_new();
  mi_facts_merge(result->facts, scan->facts);
  result->inputs = scan->inputs ? mi_input_files_ref(scan->inputs) : NULL;
  result->iterative =
      !mi_algorithm_chosen(scan->settings, scan->modality->noise)->analytic && !scan->frames;
  result->truth = scan->truth && !scan->frames ? mi_image_ref(scan->truth) : NULL;
  return result;
}

MiResult *mi_result_ref(MiResult *result) {
  return g_atomic_rc_box_acquire(result);
}

static void clear_result(gpointer data) {
  MiResult *result = data;
  g_free(result->title);
  g_clear_pointer(&result->facts, mi_facts_free);
  g_clear_pointer(&result->settings, mi_settings_free);
  mi_result_set_volumes(result, NULL, NULL);
  g_array_unref(result->kept);
  g_free(result->objective_name);
  g_array_unref(result->objective);
  g_array_unref(result->errors);
  g_clear_pointer(&result->truth, mi_image_unref);
  g_clear_pointer(&result->inputs, mi_input_files_unref);
}

void mi_result_unref(MiResult *result) {
  g_atomic_rc_box_release_full(result, clear_result);
}

static MiVolume *ref_if_set(MiVolume *volume) {
  return volume ? mi_volume_ref(volume) : NULL;
}

void mi_result_set_volumes(MiResult *result, MiVolume *volume, MiVolume *detail) {
  g_autoptr(MiVolume) old_volume = result->volume;
  g_autoptr(MiVolume) old_detail = result->detail;
  result->volume = ref_if_set(volume);
  result->detail = ref_if_set(detail);
}

void mi_result_set_image(MiResult *result, MiImage *image) {
  g_autoptr(MiVolume) volume = mi_volume_of_image(image);
  mi_result_set_volumes(result, volume, NULL);
}

guint mi_result_keep_interval(gsize n_voxels, guint iteration) {
  gsize room = MIN(KEPT_BYTES / (n_voxels * sizeof(float)), MAX_KEPT);
  if (room < 2)
    return 0;
  guint interval = 1;
  while (iteration / interval > room)
    interval *= 2;
  return interval;
}

void mi_result_keep(MiResult *result, guint iteration, MiVolume *volume, MiVolume *detail) {
  gsize n_voxels = mi_grid_count(&volume->grid) + (detail ? mi_grid_count(&detail->grid) : 0);
  guint interval = mi_result_keep_interval(n_voxels, iteration);
  MiKeptIteration latest = {iteration, mi_volume_ref(volume), ref_if_set(detail)};
  g_array_append_val(result->kept, latest);
  for (guint i = result->kept->len; i-- > 0;)
    if (interval == 0 || g_array_index(result->kept, MiKeptIteration, i).iteration % interval != 0)
      g_array_remove_index(result->kept, i);
}

void mi_result_add_frame(MiResult *result, MiVolume *volume, MiTimeSpan span) {
  MiKeptIteration frame = {result->kept->len + 1, mi_volume_ref(volume), NULL, span};
  g_array_append_val(result->kept, frame);
  result->dynamic = TRUE;
  mi_result_set_volumes(result, volume, NULL);
}

void mi_result_take_frame(MiImage *image, MiTimeSpan span, gpointer result) {
  g_autoptr(MiVolume) volume = mi_volume_of_image(image);
  mi_result_add_frame(result, volume, span);
}

GArray *mi_result_frames(const MiResult *result) {
  GArray *frames = mi_dynamic_new();
  if (!result->dynamic)
    mi_dynamic_add(frames, result->volume->image, (MiTimeSpan){0, 1});
  for (guint i = 0; result->dynamic && i < result->kept->len; i++) {
    const MiKeptIteration *frame = &g_array_index(result->kept, MiKeptIteration, i);
    mi_dynamic_add(frames, frame->volume->image, frame->span);
  }
  return frames;
}
