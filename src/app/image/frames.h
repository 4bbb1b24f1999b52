// Finding one's way among a result's kept iterations or time frames.
#pragma once

#include "app/document.h"

static inline const MiKeptIteration *mi_kept_at(const MiResult *result, guint index) {
  return &g_array_index(result->kept, MiKeptIteration, index);
}

// The one whose image `volume` shows, or NULL. Either argument may be NULL.
const MiKeptIteration *mi_kept_find(const MiResult *result, const MiVolume *volume);
// NULL where the result on show is not dynamic.
const MiKeptIteration *mi_frame_on_show(MiDocument *document);
// The frame of a dynamic result whose middle is nearest to `seconds`.
guint mi_frame_nearest(const MiResult *result, double seconds);
