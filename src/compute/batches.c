#include "compute/batches.h"

#include "compute/opencl.h"

#define TARGET_MICROSECONDS 40000.0
// Work is uneven (lines that miss the image cost nothing), so one quick batch proves little.
#define MAX_GROWTH 4.0

MiBatches mi_batches(MiCompute *compute, gsize total, gsize grain, MiPace *pace) {
  return (MiBatches){.compute = compute, .total = total, .grain = MAX(grain, 1), .pace = pace};
}

static void learn_pace(const MiBatches *batches) {
  mi_compute_wait(batches->compute);
  double elapsed = (double)MAX(g_get_monotonic_time() - batches->started, 1);
  double fitting = (double)batches->count * TARGET_MICROSECONDS / elapsed;
  gsize planned = MAX(batches->pace->items_per_batch, batches->count);
  // A short last batch is mostly launch overhead, and says nothing unless it was slow.
  if (batches->count == planned || elapsed > TARGET_MICROSECONDS)
    batches->pace->items_per_batch = (gsize)MIN(fitting, MAX_GROWTH * (double)planned);
}

gboolean mi_batches_next(MiBatches *batches) {
  if (batches->count > 0)
    learn_pace(batches);
  batches->first += batches->count;
  if (!mi_compute_pause(batches->compute) || batches->first >= batches->total)
    return FALSE;
  gsize grains = MAX(batches->pace->items_per_batch / batches->grain, 1);
  batches->pace->items_per_batch = grains * batches->grain;
  batches->count = MIN(batches->pace->items_per_batch, batches->total - batches->first);
  batches->started = g_get_monotonic_time();
  return TRUE;
}
