// How finely a device cuts its share of a projector.
#pragma once

#include "operators/stream/tiling.h"

typedef struct {
  gsize slices; // in a slab
  gsize items;  // in a chunk
} MiPlan;

// The largest tiles over `n_items` that are likely to fit the member's memory.
MiPlan mi_plan_new(const MiTiling *tiling, gsize n_items, const MiCompute *member);
// Halves the slabs or the chunks, whichever take more memory. FALSE where neither can be halved.
gboolean mi_plan_refine(MiPlan *plan, const MiTiling *tiling);

// The slab that starts at slice `first`. It is empty beyond the last slice.
MiSpan mi_plan_slab(const MiPlan *plan, const MiTiling *tiling, gsize first);
// Likewise, among `items`.
MiSpan mi_plan_chunk(const MiPlan *plan, MiSpan items, gsize first);
