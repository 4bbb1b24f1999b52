// A CT scan's geometry: one camera matrix per view, whatever it was described by.
#pragma once

#include "base/grid.h"

typedef enum {
  MI_BEAM_CONE, // a fan is a cone with one row
  MI_BEAM_PARALLEL,
} MiBeam;

// (a, b, w) = matrix · (x, y, z, 1); column = a / w, row = b / w, with pixel centres at whole
// numbers from 0. Cone: the third row is scaled so that w is the depth in mm in front of the
// source. Parallel: the third row is (0, 0, 0, 1).
typedef struct {
  double matrix[3][4];
} MiCamera;

// Projections on it are stored [view][row][column].
typedef struct {
  MiBeam beam;
  int columns, rows, views;
  MiCamera *cameras;
} MiCtGeometry;
