// The path of a scan, read back from its cameras. The detector must be upright, not sideways.
#pragma once

#include "ct/geometry.h"

typedef struct {
  double first_angle, last_angle; // as in MiOrbit; they differ by all that was turned between
  double arc;                     // the angles covered, with one mean step for the last view
  double source_axis;             // mean distance; 0 in a parallel beam
  double rise;                    // of the detector's middle, from the first view to the last
  double pitch[2];                // the mean size of a pixel, scaled to the axis
  double low, high;               // the part of the axis that some view sees
} MiTrajectory;

// One angle a view as in MiOrbit, without jumps of a whole turn. For g_free().
double *mi_ct_geometry_angles(const MiCtGeometry *geometry);
MiTrajectory mi_ct_geometry_trajectory(const MiCtGeometry *geometry);

// Whether it moves along the axis by more than a wobble.
gboolean mi_trajectory_is_helical(const MiTrajectory *trajectory);
gboolean mi_trajectory_is_full_turn(const MiTrajectory *trajectory);

// The z at which the axis is seen in `row`.
double mi_camera_axis_height(const MiCamera *camera, double row);

// Voxels as large as the pixels at the axis, over all that the detector sees.
MiGrid mi_ct_geometry_natural_grid(const MiCtGeometry *geometry);
