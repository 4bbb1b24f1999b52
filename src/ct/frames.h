// A stack of equally sized images that is read a few at a time, so that a scan larger than the
// memory can be binned and cropped on its way in.
#pragma once

#include "base/array.h"
#include "base/task.h"

typedef struct MiFrames MiFrames;

// Fills `values`, [count][row][column], with the frames that `indices` names.
typedef gboolean (*MiFramesRead)(const MiFrames *frames, const int *indices, int count,
                                 float *values, GError **error);

// Never changed once made.
struct MiFrames {
  int columns, rows, count;
  MiElement element; // as stored
  MiArray *array;    // where the frames are one array in memory; otherwise NULL
  MiFramesRead read;
  gpointer source;
  GDestroyNotify free_source;
};

// `layout` is [frame][row][column], or a sinogram [frame][column]; its values are not used.
// Takes over `source`, also on failure. `path` is only named in errors.
MiFrames *mi_frames_new(const MiArray *layout, MiFramesRead read, gpointer source,
                        GDestroyNotify free_source, const char *path, GError **error);
MiFrames *mi_frames_from_array(MiArray *array, const char *path, GError **error);
// From an array of sinograms, [row][frame][column].
MiFrames *mi_frames_from_sinograms(MiArray *array, const char *path, GError **error);
// The frames that `indices` (of int) names, or NULL where it is empty.
MiFrames *mi_frames_pick(MiFrames *frames, GArray *indices);
MiFrames *mi_frames_ref(MiFrames *frames);
void mi_frames_unref(MiFrames *frames);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiFrames, mi_frames_unref)

static inline gsize mi_frames_pixels(const MiFrames *frames) {
  return (gsize)frames->columns * frames->rows;
}

// Gets frames first .. first + count - 1.
typedef void (*MiFramesVisit)(const float *values, int first, int count, gpointer data);

// Hands all frames to `visit` in order, in blocks of bounded size.
gboolean mi_frames_visit(const MiFrames *frames, MiFramesVisit visit, gpointer data,
                         const MiTask *task, GError **error);
// float32, [row][column].
MiArray *mi_frames_mean(const MiFrames *frames, const MiTask *task, GError **error);
