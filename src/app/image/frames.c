#include "app/image/frames.h"

#include "measure/curves.h"

#include <math.h>

const MiKeptIteration *mi_kept_find(const MiResult *result, const MiVolume *volume) {
  for (guint i = 0; result && volume && i < result->kept->len; i++)
    if (mi_kept_at(result, i)->volume->image == volume->image)
      return mi_kept_at(result, i);
  return NULL;
}

const MiKeptIteration *mi_frame_on_show(MiDocument *document) {
  const MiResult *result = mi_document_get_result(document);
  return result && result->dynamic ? mi_kept_find(result, mi_document_get_volume(document)) : NULL;
}

static double time_apart(const MiResult *result, guint frame, double seconds) {
  return fabs(mi_time_span_middle(mi_kept_at(result, frame)->span) - seconds);
}

guint mi_frame_nearest(const MiResult *result, double seconds) {
  guint nearest = 0;
  for (guint i = 1; i < result->kept->len; i++)
    if (time_apart(result, i, seconds) < time_apart(result, nearest, seconds))
      nearest = i;
  return nearest;
}
