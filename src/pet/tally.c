#include "pet/tally.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <sys/mman.h>

#define LARGE_PAGE ((gsize)2 << 20)
#define EVENTS_PER_ROUND (1 << 18)
#define EVENTS_PER_RUN (1 << 14)
#define LOOK_AHEAD 32

float *mi_tally_allocate(gsize count, const char *what, GError **error) {
  float *values = mi_allocate(count, sizeof(float), what, error);
#ifdef MADV_HUGEPAGE
  // With small pages, nearly every event would miss the cache of addresses too.
  gsize skipped = mi_round_up((gsize)values, LARGE_PAGE) - (gsize)values;
  if (values && count * sizeof(float) >= skipped + LARGE_PAGE)
    madvise((char *)values + skipped, (count * sizeof(float) - skipped) / LARGE_PAGE * LARGE_PAGE,
            MADV_HUGEPAGE);
#endif
  return values;
}

typedef struct {
  const MiEvents *events;
  MiFindBins *find;
  gconstpointer data;
  gsize first;
  gsize *bins;
} Round;

static void find_run(gsize first, gsize end, guint thread, gpointer data) {
  const Round *round = data;
  round->find(round->bins + first, round->events, round->first + first, end - first, round->data);
}

gsize mi_tally(float *values, const MiEvents *events, MiFindBins *find, gconstpointer data) {
  g_autofree gsize *bins = g_new(gsize, MIN(events->count, EVENTS_PER_ROUND));
  gsize missed = 0;
  for (gsize first = 0; first < events->count; first += EVENTS_PER_ROUND) {
    gsize count = MIN(events->count - first, EVENTS_PER_ROUND);
    mi_parallel_for(count, EVENTS_PER_RUN, find_run, &(Round){events, find, data, first, bins});
    for (gsize i = 0; i < count; i++) {
      if (i + LOOK_AHEAD < count && bins[i + LOOK_AHEAD] != MI_NO_BIN)
        __builtin_prefetch(values + bins[i + LOOK_AHEAD], 1);
      if (bins[i] == MI_NO_BIN)
        missed++;
      else
        values[bins[i]] += mi_events_weight(events, first + i);
    }
  }
  return missed;
}
