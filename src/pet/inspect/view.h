// What a picture of PET data shows, and how it is presented.
#pragma once

#include "draw/plot.h"
#include "pet/inspect/compare.h"
#include "pet/inspect/layout.h"
#include "pet/inspect/sums.h"

typedef struct {
  MiArrangement arrangement;
  MiRings rings; // a Michelogram shows all
  MiTofWindow tof;
  MiComparison comparison;
  MiMeasure measure;
} MiView;

// "Sinogram of ring 3 to ring 5"
char *mi_view_describe(const MiView *view);
// The colours that suit a plane cut for `view`.
MiLook mi_view_look(const MiView *view, const MiPlane *plane);

// Along row `index` of a plane, or along that column. Marked cells break the line.
MiPlot *mi_plane_profile(const MiPlane *plane, gboolean column, int index);
