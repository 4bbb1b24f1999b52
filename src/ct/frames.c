#include "ct/frames.h"

#include "base/memory.h"
#include "ct/geometry.h"

#define BLOCK_VALUES (8 << 20)
#define LEAST_BLOCK_FRAMES 8

MiFrames *mi_frames_new(const MiArray *layout, MiFramesRead read, gpointer source,
                        GDestroyNotify free_source, const char *path, GError **error) {
  gsize count = layout->shape[0], rows = layout->rank == 3 ? layout->shape[1] : 1;
  gsize columns = layout->rank == 2 || layout->rank == 3 ? layout->shape[layout->rank - 1] : 0;
  if (MIN(count, MIN(rows, columns)) == 0 || MAX(rows, columns) > MI_CT_MAX_PIXELS ||
      count > MI_CT_MAX_VIEWS) {
    free_source(source);
    g_autofree char *shape = mi_shape_describe(layout->rank, layout->shape);
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("Projections [view][row][column] of up to %d pixels a side were expected "
                          "in “%s”, but the shape %s was found."),
                        MI_CT_MAX_PIXELS, path, shape);
  }
  MiFrames frames = {columns, rows, count, layout->element, NULL, read, source, free_source};
  return g_atomic_rc_box_dup(sizeof frames, &frames);
}

static void copy_values(float *target, const MiArray *array, gsize first, gsize count) {
  mi_elements_to_float(target,
                       (const guint8 *)array->values + first * mi_element_size(array->element),
                       array->element, count);
}

static gboolean read_array(const MiFrames *frames, const int *indices, int count, float *values,
                           GError **error) {
  gsize pixels = mi_frames_pixels(frames);
  for (int i = 0; i < count; i++)
    copy_values(values + i * pixels, frames->source, indices[i] * pixels, pixels);
  return TRUE;
}

MiFrames *mi_frames_from_array(MiArray *array, const char *path, GError **error) {
  MiFrames *frames = mi_frames_new(array, read_array, mi_array_ref(array),
                                   (GDestroyNotify)mi_array_unref, path, error);
  if (frames)
    frames->array = array;
  return frames;
}

static gboolean read_sinograms(const MiFrames *frames, const int *indices, int count, float *values,
                               GError **error) {
  for (int i = 0; i < count; i++)
    for (gsize row = 0; row < (gsize)frames->rows; row++, values += frames->columns)
      copy_values(values, frames->source, (row * frames->count + indices[i]) * frames->columns,
                  frames->columns);
  return TRUE;
}

MiFrames *mi_frames_from_sinograms(MiArray *array, const char *path, GError **error) {
  g_return_val_if_fail(array->rank == 3, NULL);
  MiArray layout = {array->element, 3, {array->shape[1], array->shape[0], array->shape[2]}};
  return mi_frames_new(&layout, read_sinograms, mi_array_ref(array), (GDestroyNotify)mi_array_unref,
                       path, error);
}

typedef struct {
  MiFrames *all;
  GArray *indices;
} Picked;

static void free_picked(gpointer data) {
  Picked *picked = data;
  mi_frames_unref(picked->all);
  g_array_unref(picked->indices);
  g_free(picked);
}

static gboolean read_picked(const MiFrames *frames, const int *indices, int count, float *values,
                            GError **error) {
  const Picked *picked = frames->source;
  g_autofree int *mapped = g_new(int, count);
  for (int i = 0; i < count; i++)
    mapped[i] = g_array_index(picked->indices, int, indices[i]);
  return picked->all->read(picked->all, mapped, count, values, error);
}

MiFrames *mi_frames_pick(MiFrames *frames, GArray *indices) {
  if (indices->len == 0)
    return NULL;
  Picked *picked = g_new(Picked, 1);
  *picked = (Picked){mi_frames_ref(frames), g_array_ref(indices)};
  MiArray layout = {frames->element, 3, {indices->len, frames->rows, frames->columns}};
  return mi_frames_new(&layout, read_picked, picked, free_picked, "", NULL);
}

MiFrames *mi_frames_ref(MiFrames *frames) {
  return g_atomic_rc_box_acquire(frames);
}

static void clear_frames(gpointer data) {
  MiFrames *frames = data;
  frames->free_source(frames->source);
}

void mi_frames_unref(MiFrames *frames) {
  g_atomic_rc_box_release_full(frames, clear_frames);
}

gboolean mi_frames_visit(const MiFrames *frames, MiFramesVisit visit, gpointer data,
                         const MiTask *task, GError **error) {
  gsize pixels = mi_frames_pixels(frames);
  int block = MIN(MAX((int)(BLOCK_VALUES / pixels), LEAST_BLOCK_FRAMES), frames->count);
  g_autofree float *values = mi_allocate(block * pixels, sizeof(float), _("Reading"), error);
  g_autofree int *indices = g_new(int, block);
  if (!values)
    return FALSE;
  for (int first = 0; first < frames->count; first += block) {
    int count = MIN(block, frames->count - first);
    for (int i = 0; i < count; i++)
      indices[i] = first + i;
    if (!mi_task_step(task, _("Reading images"), (double)first / frames->count, error) ||
        !frames->read(frames, indices, count, values, error))
      return FALSE;
    visit(values, first, count, data);
  }
  return TRUE;
}

static void add_frames(const float *values, int first, int count, gpointer data) {
  MiArray *sums = data;
  for (int frame = 0; frame < count; frame++)
    for (gsize i = 0; i < sums->count; i++)
      ((double *)sums->values)[i] += *values++;
}

MiArray *mi_frames_mean(const MiFrames *frames, const MiTask *task, GError **error) {
  g_autoptr(MiArray) sums =
      mi_array_new(MI_FLOAT64, 2, (gsize[]){frames->rows, frames->columns}, error);
  if (!sums || !mi_frames_visit(frames, add_frames, sums, task, error))
    return NULL;
  for (gsize i = 0; i < sums->count; i++)
    ((double *)sums->values)[i] /= frames->count;
  return mi_array_as_float(sums, error);
}
