// A scan played back in one slice: what has arrived so far, as a sinogram and back-projected.
#pragma once

#include "draw/plane.h"
#include "study/scan.h"

#define MI_PLAYBACK_LINES 9

typedef struct {
  int slice;       // of a PET scan's grid; the detector row of a CT scan
  double position; // from 0 to 1. Views arrive evenly; events one by one, then ever faster
  gboolean sharp;  // with the ramp filter (CT) or the time of flight (PET)
} MiPlaybackPlace;

typedef struct {
  double ends[2][2]; // x and y in the image
  double bin[2];     // x and y in the sinogram
  double likeliest;  // by time of flight, from 0 at the first end to 1 at the second; or NAN
} MiPlaybackLine;

typedef struct {
  MiPlane *sinogram, *image;
  gsize arrived, total;                     // events or views
  MiPlaybackLine latest[MI_PLAYBACK_LINES]; // the newest events, or rays of the newest view
  guint n_latest;
} MiPlaybackFrame;

void mi_playback_frame_clear(MiPlaybackFrame *frame);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiPlaybackFrame, mi_playback_frame_clear)

typedef struct MiPlayback MiPlayback;

// Does no long work. The error says why the scan, which may be NULL, cannot be played.
MiPlayback *mi_playback_new(MiScan *scan, GError **error);
MiPlayback *mi_playback_ref(MiPlayback *playback);
void mi_playback_unref(MiPlayback *playback);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPlayback, mi_playback_unref)

int mi_playback_slices(const MiPlayback *playback);
gboolean mi_playback_is_ct(const MiPlayback *playback);
gboolean mi_playback_can_sharpen(const MiPlayback *playback);

// Fills a zeroed frame, which the caller clears in any case. It runs where the context lives, and
// hands over its failure.
gboolean mi_playback_draw(MiPlayback *playback, const MiPlaybackPlace *place, MiCompute *compute,
                          MiPlaybackFrame *frame, GError **error);
