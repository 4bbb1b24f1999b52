// What the benchmarks of the CT operators share.
#pragma once

#include "operators/ct/scenes.h"
#include "support/bench.h"

typedef struct {
  double forward, back; // seconds
  double longest_wait;  // between two chances to stop, once the kernels are built
} PassTimes;

// On random data that are already on the device. The best of several passes, where they are short.
PassTimes time_passes(MiOperator *op);
