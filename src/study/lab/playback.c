#include "study/lab/playback.h"

#include "study/ct/pictures.h"
#include "study/lab/playback-pet.h"

#include <math.h>
#include <string.h>

struct MiPlayback {
  MiScan *scan;
  MiEventPlayback events;
};

void mi_playback_frame_clear(MiPlaybackFrame *frame) {
  g_clear_pointer(&frame->sinogram, mi_plane_unref);
  g_clear_pointer(&frame->image, mi_plane_unref);
}

MiPlayback *mi_playback_new(MiScan *scan, GError **error) {
  if (!scan)
    return mi_fail_null(error, MI_ERROR_MISSING, _("Open a scan or an example first."));
  if (scan->missing)
    return mi_fail_null(error, MI_ERROR_MISSING, "%s", scan->missing);
  if (mi_pet_scan(scan) && mi_pet_scan(scan)->line_values)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("Values along listed lines are neither events nor a histogram."));
  MiPlayback *playback = g_atomic_rc_box_new0(MiPlayback);
  playback->scan = mi_scan_ref(scan);
  playback->events.scan = mi_pet_scan(scan);
  return playback;
}

MiPlayback *mi_playback_ref(MiPlayback *playback) {
  return g_atomic_rc_box_acquire(playback);
}

static void clear_playback(gpointer data) {
  MiPlayback *playback = data;
  mi_event_playback_clear(&playback->events);
  mi_scan_unref(playback->scan);
}

void mi_playback_unref(MiPlayback *playback) {
  g_atomic_rc_box_release_full(playback, clear_playback);
}

int mi_playback_slices(const MiPlayback *playback) {
  const MiCtScan *ct = mi_ct_scan_from(playback->scan);
  return ct ? ct->geometry->rows : playback->scan->grid.size[MI_Z];
}

gboolean mi_playback_is_ct(const MiPlayback *playback) {
  return mi_ct_scan_from(playback->scan) != NULL;
}

gboolean mi_playback_can_sharpen(const MiPlayback *playback) {
  return mi_playback_is_ct(playback) || mi_event_playback_has_tof(&playback->events);
}

static void list_rays(const MiCtScan *scan, int row, MiPlaybackFrame *frame) {
  int view = (int)frame->arrived - 1;
  for (; view >= 0 && frame->n_latest < MI_PLAYBACK_LINES; frame->n_latest++) {
    double column = (frame->n_latest + 0.5) / MI_PLAYBACK_LINES * scan->geometry->columns - 0.5;
    double start[3], end[3];
    mi_ct_scan_ray(scan, view, (double[]){column, row}, start, end);
    frame->latest[frame->n_latest] =
        (MiPlaybackLine){{{start[MI_X], start[MI_Y]}, {end[MI_X], end[MI_Y]}},
                         {mi_plane_x(frame->sinogram, column), mi_plane_y(frame->sinogram, view)},
                         NAN};
  }
}

static gboolean draw_views(const MiCtScan *scan, const MiPlaybackPlace *place, MiCompute *compute,
                           MiPlaybackFrame *frame, GError **error) {
  frame->total = scan->geometry->views;
  frame->arrived = lround(place->position * scan->geometry->views);
  MiPlane *sinogram = frame->sinogram = mi_ct_measured_plane(scan, MI_CT_SINOGRAM, place->slice);
  memset(sinogram->values + frame->arrived * sinogram->width, 0,
         (frame->total - frame->arrived) * sinogram->width * sizeof(float));
  list_rays(scan, place->slice, frame);
  MiRampFilter filter = mi_solver_ramp_filter(scan->base.settings);
  if (!place->sharp)
    filter.window = MI_WINDOW_NONE;
  else if (filter.window == MI_WINDOW_NONE)
    filter.window = MI_WINDOW_RAMP;
  frame->image = mi_ct_partial_plane(scan, &scan->axis, place->slice, &filter, (int)frame->arrived,
                                     compute, error);
  if (frame->image && !place->sharp)
    frame->image->unit = _("arbitrary");
  return frame->image != NULL;
}

gboolean mi_playback_draw(MiPlayback *playback, const MiPlaybackPlace *place, MiCompute *compute,
                          MiPlaybackFrame *frame, GError **error) {
  const MiCtScan *ct = mi_ct_scan_from(playback->scan);
  gboolean drawn = ct ? draw_views(ct, place, compute, frame, error)
                      : mi_event_playback_draw(&playback->events, place, compute, frame, error);
  if (mi_compute_finish(compute, drawn ? error : NULL) && drawn)
    return TRUE;
  mi_event_playback_clear(&playback->events);
  return FALSE;
}
