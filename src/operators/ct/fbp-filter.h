// The first half of FBP, on the host: views are levelled, weighted and filtered, and stored inside
// zeros as kernels/ct/fbp.cl reads them. Only what a grid's shadow covers is done.
#pragma once

#include "operators/ct/fbp-orbit.h"
#include "operators/ct/ramp.h"

typedef struct {
  MiCtGeometry *measured, *level;
  MiFbpOrbit *orbit;
  MiBuffer *projections;
} MiFbpScan;

typedef struct {
  int first, last;
} MiFbpSpan;

// Pairs are by MI_COLUMN and MI_ROW.
typedef struct {
  const MiFbpScan *scan;
  MiFbpSpan spans[2];  // of the level detector
  MiFbpSpan real_rows; // those that exist; the one beyond an edge repeats it
  int size[2];         // of a stored view
  gsize stride[2];
} MiFbpWindow;

// `fastest` is MI_COLUMN or MI_ROW: the index along which stored pixels are neighbours.
MiFbpWindow mi_fbp_window(const MiFbpScan *scan, const MiGrid *grid, int fastest);

static inline gsize mi_fbp_window_floats(const MiFbpWindow *window) {
  return (gsize)window->size[MI_COLUMN] * window->size[MI_ROW];
}

// From voxel indices, counted from the grid's centre, to places in a stored view. Depths are in
// units of the axis's, so that they are near 1 in any scanner.
MiCamera mi_fbp_window_camera(const MiFbpWindow *window, const MiGrid *grid, int view);

MiRamp *mi_fbp_window_ramp(const MiFbpWindow *window, const MiRampFilter *filter);

// Stores `count` views one after another, and leaves the zeros around them as they are.
gboolean mi_fbp_filter(const MiFbpWindow *window, const MiRamp *ramp, int first, int count,
                       float *stored, GError **error);
