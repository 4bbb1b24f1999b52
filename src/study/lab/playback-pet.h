// The PET half of playback.h: the events of one slice, laid flat into it.
#pragma once

#include "study/lab/playback.h"
#include "study/lab/slab.h"

// It starts zeroed but for `scan`, which is borrowed.
typedef struct {
  const MiPetScan *scan;
  MiSlab slab;
  int slice;
  GArray *arrivals; // the slice's events, in their order

  // The back-projection of the first `summed` of them.
  MiBuffer *sum;
  gsize summed;
  gboolean with_tof;
} MiEventPlayback;

// Frees what has been worked out. It can then be used again.
void mi_event_playback_clear(MiEventPlayback *self);
gboolean mi_event_playback_has_tof(const MiEventPlayback *self);
// A failure of the context may stay in it.
gboolean mi_event_playback_draw(MiEventPlayback *self, const MiPlaybackPlace *place,
                                MiCompute *compute, MiPlaybackFrame *frame, GError **error);
