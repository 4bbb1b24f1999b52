// Puts lines on the device in an order that keeps their voxels in the cache.
#pragma once

#include "operators/pet/projector.h"

// The caller owns the buffers. The last two are NULL where all lines are alike.
typedef struct {
  MiBuffer *lines;   // ends or detector pairs, as given
  MiBuffer *places;  // where each line stood
  MiBuffer *centres; // of each line's TOF kernel, its bin included
  MiBuffer *sigmas;
} MiOrderedLines;

// Notices Stop. Fails the context on a detector id that is out of range.
MiOrderedLines mi_pet_order_lines(MiCompute *compute, const MiGrid *grid, const MiLines *lines);
