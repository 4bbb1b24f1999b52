// Long work is cut into launches of some tens of milliseconds, so that Stop and the views get
// through and no GPU watchdog fires:
//
//   for (MiBatches b = mi_batches(compute, n_lines, 64, &self->pace); mi_batches_next(&b);)
//     MI_LAUNCH(kernel, MI_RANGE(b.count, 64), MI_ULONG(b.first), MI_ULONG(b.count), ...);
#pragma once

#include "compute/compute.h"

// What earlier batches of the same work have taught about its speed. Start it zeroed.
typedef struct {
  gsize items_per_batch;
} MiPace;

typedef struct {
  gsize first, count; // the batch to launch now
  MiCompute *compute;
  gsize total, grain;
  MiPace *pace;
  gint64 started;
} MiBatches;

// Every batch but the last holds a multiple of `grain` items.
MiBatches mi_batches(MiCompute *compute, gsize total, gsize grain, MiPace *pace);

// Waits for the previous batch and pauses (compute.h). FALSE at the end, on failure and on Stop.
gboolean mi_batches_next(MiBatches *batches);
