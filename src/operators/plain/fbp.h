// The back-projection of FBP and FDK in plain C, as in kernels/ct/fbp.cl.
#pragma once

#include "base/grid.h"
#include "compute/batches.h"
#include "compute/buffer.h"
#include "ct/geometry.h"

// Filtered views, one after another and each inside a border of zeros. Pairs are by MI_COLUMN and
// MI_ROW.
typedef struct {
  const float *values;
  int count;
  int size[2];
  gsize stride[2];
  // For each view: from voxel indices, counted from the grid's centre, to places in it.
  const MiCamera *cameras;
} MiFilteredViews;

// Each voxel adds the views, interpolated where its centre falls, over the square of its depth.
void mi_plain_fbp_add(MiBuffer *image, const MiGrid *grid, const MiFilteredViews *views,
                      MiPace *pace);
