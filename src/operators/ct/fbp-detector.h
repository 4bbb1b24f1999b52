// FBP filters along the direction of travel. Each view is therefore read as a level detector would
// have seen it: one whose columns are parallel to the rotation axis, and whose rows count along it.
#pragma once

#include "operators/ct/pinhole.h"

// A detector that is level but for mirroring or transposition keeps its pixels.
MiCtGeometry *mi_fbp_level_geometry(const MiCtGeometry *measured, MiVec axis, GError **error);

// The part of a measured view that some level rows are made from.
typedef struct {
  MiField map; // from level pixels to (column · w, row · w, w) on the measured detector
  int columns;
  int first_row, n_rows;
  float *values; // the caller's: those rows of the view
} MiFbpPatch;

MiFbpPatch mi_fbp_patch(const MiCtGeometry *level, const MiCtGeometry *measured, int view,
                        int first_row, int last_row);

// One level row. The detector's edges are continued outwards.
void mi_fbp_patch_read(const MiFbpPatch *patch, int row, float *line, int length);
