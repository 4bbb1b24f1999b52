// From the frames of a detector to line integrals.
#pragma once

#include "ct/frames.h"
#include "ct/geometry.h"

// Line integral = −ln((frame − dark) / (flat − dark)), with both differences summed over a bin.
typedef struct {
  gboolean intensities;    // otherwise the frames are line integrals already, and are averaged
  const MiArray *flat;     // float32, as large as a frame; NULL where `air` stands in
  const MiArray *dark;     // likewise; NULL is 0
  double air;              // the intensity without an object
  MiDetectorWindow window; // of the frames as they are stored
  gboolean transpose;      // afterwards
  int ring_width;          // see mi_suppress_rings(); 0 leaves rings alone
} MiPreprocessing;

// float32, [view][row][column], all finite. Values that cannot be used (dead pixels, no light, NaN)
// are filled in from their neighbours, and counted in `*n_filled` and in a note that names `path`.
MiArray *mi_preprocess(const MiFrames *frames, const MiPreprocessing *steps, const char *path,
                       gsize *n_filled, const MiTask *task, GError **error);

// A pixel with the wrong gain leaves a line in the sinogram and a ring in the image. This takes
// from every view what sets the mean view apart from its running median over 2 `width` + 1
// columns, which removes lines up to `width` pixels wide.
void mi_suppress_rings(MiArray *projections, int width);
