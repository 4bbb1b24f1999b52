// How near the kernels come to the device's limits. Counted are the operations on floats in the
// innermost loops of the CPU shape, for results that are used: a multiply-add as two, and a
// comparison, division or rounding as one. Set-up, idle lanes, shuffles and indexing count nothing.
// The bytes are those that must pass to or from memory: volume and projections, once each.
#pragma once

#include "timing.h"

void print_projector_shares(const MiGrid *grid, const MiCtGeometry *geometry, MiCtKernel kernel,
                            PassTimes times);
void print_fdk_shares(const MiGrid *grid, const MiCtGeometry *geometry, double seconds);
