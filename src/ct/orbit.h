// A scan as people describe it: a source and a detector that turn about z.
#pragma once

#include "ct/geometry.h"

// At angle a the source is at source_axis (sin a, −cos a, 0), and the beam runs along
// (−sin a, cos a, 0). Columns grow along (cos a, sin a, 0) and rows along −z. On a sideways
// detector rows grow along (cos a, sin a, 0) and columns along +z.
typedef struct {
  MiBeam beam;
  int columns, rows, views;
  double pixel[2];                     // width and height at the detector
  double source_axis, source_detector; // cone only
  double offset[2];                    // of the central ray from the detector's middle, in pixels
  // Turns the detector about the central ray, so that the axis's column grows with the row (on a
  // sideways detector, its row with the column).
  double roll;
  gboolean sideways; // the rotation axis runs horizontally in the images

  // View k is at first_angle + k step, or at angles[k] where that is not NULL.
  double first_angle, step;
  const double *angles;
  gboolean clockwise; // negates the angles: seen from +z, the source then turns clockwise
  double feed;        // helix: how far the source rises in a turn; the scan's middle is at z = 0
} MiOrbit;

MiCtGeometry *mi_orbit_to_geometry(const MiOrbit *orbit);
