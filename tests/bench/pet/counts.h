// How near the kernels come to the device's limits. Counted are the operations on floats in the
// innermost loops of the CPU shape, for results that are used: a multiply-add as two, and a
// comparison or rounding as one. Set-up, idle lanes, shuffles and indexing count nothing. The bytes
// are those that must pass to or from memory, once each.
#pragma once

#include "operators/pet/projector.h"

// Of a ratio pass over events between detectors, with one sigma.
void print_event_shares(const MiGrid *grid, MiPetKernel kernel, const MiLines *lines,
                        double seconds);

// Of one pass, forward or back, over lines that stay within the image's slices.
void print_histogram_shares(const char *name, const MiGrid *grid, MiPetKernel kernel,
                            const MiRingLines *lines, double seconds);
