// The ramp filter of FBP, for lines of unit pixels.
#pragma once

#include "operators/inverse.h"

typedef struct MiRamp MiRamp;

// For lines of `length` pixels. A filtered line does not end with the detector: it is wanted for
// the pixels `first` to `last`, which may lie outside.
MiRamp *mi_ramp_new(const MiRampFilter *filter, int length, int first, int last);
void mi_ramp_free(MiRamp *ramp);

// Floats of working memory that mi_ramp_apply() needs.
gsize mi_ramp_scratch(const MiRamp *ramp);

// Filters two lines for the price of one. Pixel first + i goes to filtered[][i * stride]. Several
// threads may call it, each with its own `scratch`.
void mi_ramp_apply(const MiRamp *ramp, float *const lines[2], float *const filtered[2],
                   gsize stride, float *scratch);
