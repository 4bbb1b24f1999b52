// Where the rotation axis is seen on an upright detector, and how to put it somewhere else.
#pragma once

#include "base/array.h"
#include "base/task.h"
#include "ct/geometry.h"

typedef struct {
  double column, row; // a point on it
  double roll;        // its angle to the columns; positive where the column grows with the row
} MiCtAxis;

// The mean over the views.
MiCtAxis mi_ct_geometry_axis(const MiCtGeometry *geometry, double row);
// With the detector shifted along its rows and turned in its plane, so that it sees `axis`.
MiCtGeometry *mi_ct_geometry_move_axis(const MiCtGeometry *geometry, const MiCtAxis *axis);
// The columns that the axis crosses for each row, which also depends on the shape of the pixels.
double mi_ct_axis_slope(const MiCtGeometry *geometry, double roll);

typedef struct {
  MiCtAxis axis;     // with the geometry's own roll where the data do not settle it
  gboolean reversed; // the data clearly fit the opposite sense of rotation, and `axis` is for that
} MiAxisFinding;

// A line through the object is measured twice, from either end, at columns that mirror each other
// about the axis. This finds the axis that makes the two agree. It needs a circular scan of half a
// turn or more. `projections` are float32 line integrals.
gboolean mi_ct_find_axis(const MiCtGeometry *geometry, const MiArray *projections,
                         MiAxisFinding *finding, const MiTask *task, GError **error);
