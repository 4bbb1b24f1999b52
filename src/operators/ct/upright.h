// The cutting voxel projector and the TT footprint need a detector with one axis parallel to z.
// Here cameras are brought into the form that kernels/ct/cuts.h describes, where they allow it.
#pragma once

#include "ct/geometry.h"

// The View of kernels/ct/cuts.h.
typedef struct {
  double across[3], along[2];
  double centre_depth, perspective;
  double horizon, skew, base, climb, rise;
  double slant[2];
  double gain;
  double ray[3];
} MiUprightView;

// How the upright detector lies in the stored one.
typedef struct {
  gboolean is_transposed;
  int columns, rows;
} MiUprightDetector;

MiUprightDetector mi_upright_detector(const MiCtGeometry *geometry);

// `is_flipped` tells whether the upright rows count against the stored ones.
MiUprightView mi_upright_view(const MiCtGeometry *geometry, const MiUprightDetector *detector,
                              int view, const MiGrid *grid, gboolean *is_flipped);

// The most, in pixels, by which treating the detector as upright moves a point of the grid.
double mi_upright_error(const MiCtGeometry *geometry, const MiGrid *grid);

// Whether each slice is seen by one row and fills it. A single row through a single slice always
// counts: that is a problem in two dimensions, whatever the slice's thickness.
gboolean mi_upright_is_layered(const MiUprightView *view, const MiUprightDetector *detector,
                               const MiGrid *grid);
