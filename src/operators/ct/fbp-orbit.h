// The circle that a scan's cameras follow, and what each ray on it counts for in FBP.
#pragma once

#include "base/task.h"
#include "operators/ct/pinhole.h"

typedef struct {
  double angle; // about the axis; in a short scan, from the start of the arc
  double share; // the angle that the view stands for
} MiFbpStop;

typedef struct {
  MiBeam beam;
  MiVec axis, centre;
  double arc;        // of a short scan, or 0
  double repetition; // how often each line is measured where no weights apply
  // An offset detector sees rays twice up to `overlap` on either side of the axis, and once beyond
  // that on `long_side` (1 or -1; 0 without an offset). In radians, or mm for a parallel beam.
  double overlap, feather;
  int long_side;
  MiFbpStop stops[];
} MiFbpOrbit;

// For g_free(). Notes say which weights were chosen.
MiFbpOrbit *mi_fbp_orbit_new(const MiCtGeometry *geometry, const MiGrid *grid, const MiTask *task,
                             GError **error);

// The angle that a ray of a view stands for, divided among all measurements of the same line.
double mi_fbp_orbit_weight(const MiFbpOrbit *orbit, int view, MiVec origin, MiVec direction);
