// The scanner, image and files that the two PET benchmarks share.
#pragma once

#include "base/image.h"
#include "operators/pet/projector.h"
#include "pet/binning.h"
#include "support/bench.h"

// 504 detectors by 32 rings, or by `--rings N`. Also writes "scanner.json" for YRT-PET.
MiBinning *bench_binning(void);

// 192 × 192 voxels of 2 mm, and slices of half the ring pitch centred on the rings.
MiGrid bench_grid(const MiScanner *scanner);

// The half axes of an elliptic body that fills the scanner's length.
#define BENCH_BODY_X 150
#define BENCH_BODY_Y 110

// The body, with a hot and a cold part, on a noisy background that shows any misplaced weight. Also
// writes it to "image.nii", and its grid to "grid.json".
MiImage *bench_image(const MiGrid *grid);

typedef enum {
  BENCH_FORWARD,
  BENCH_BACK,
  BENCH_RATIO,
} BenchPass;

// The least time of three. The ratio pass writes `data` and `back`.
double bench_time(BenchPass pass, MiOperator *op, const MiBuffer *image, MiBuffer *data,
                  MiBuffer *back);
