// What the benchmarks of the CT operators share.
#pragma once

#include "operators/ct/scenes.h"
#include "support/bench.h"

typedef struct {
  double forward, back; // seconds
  double longest_wait;  // between two chances to stop, once the kernels are built
} PassTimes;

// On random data that are already on the device. The median of several passes, where they are
// short.
PassTimes time_passes(MiOperator *op);
// One pass each way, for kernels that are built already.
PassTimes time_passes_once(MiOperator *op);

typedef struct {
  MiGrid grid;
  MiOrbit orbit;
} PaperScan;

// Benchmark 1 or 2 of the cutting voxel paper, with `scale` times as many voxels and pixels each
// way. With 0 `views`, the first has 90 at a quarter, 360 at a half and 720 in full.
PaperScan paper_scan(int number, double scale, int views);
