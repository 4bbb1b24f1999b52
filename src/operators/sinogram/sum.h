// Adds the lines of a ring-line projector up to the bins of a sinogram.
#pragma once

#include "operators/operator.h"

// Lines are [chord][ring pair][TOF bin], and bins are [cell][plane][TOF bin]. Line (c, p) adds to
// cell `cells[c]` of plane `planes[2p + reversed[c]]`, unless that is -1. The TOF bins of a
// reversed chord run backwards.
typedef struct {
  gsize n_chords, n_ring_pairs, n_cells, n_planes;
  int n_tof_bins;
  const gint32 *cells; // in rising order
  const guint8 *reversed;
  const gint32 *planes;
} MiLineGroups;

// The arrays are copied.
MiOperator *mi_sinogram_sum_new(MiCompute *compute, const MiLineGroups *groups);

// Operators on one image, with their data one after the other. Takes over the reference to the
// array, which holds at least one and frees them.
MiOperator *mi_operator_stack(GPtrArray *operators);
