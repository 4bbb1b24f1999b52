#include "operators/stream/plan.h"

#include "base/memory.h"

// A slab comes in, is rearranged for the kernels, is summed privately, and goes out.
#define SLAB_COPIES 6
// Counts, factors, background and expected counts.
#define CHUNK_COPIES 4
// So that no kernel's index passes 32 bits, even in a padded copy.
#define GREATEST_BUFFER ((guint64)1 << 30)
// The kernels work on eight slices at a time.
#define SLICE_GRAIN 8

static gsize slab_buffer(const MiPlan *plan, const MiTiling *tiling) {
  return mi_grid_offset(&tiling->grid, 0, 0, (int)plan->slices) * sizeof(float);
}

static gsize chunk_buffer(const MiPlan *plan, const MiTiling *tiling) {
  return plan->items * MAX(tiling->values_per_item * sizeof(float), tiling->bytes_per_item);
}

static gsize slab_bytes(const MiPlan *plan, const MiTiling *tiling) {
  return SLAB_COPIES * slab_buffer(plan, tiling);
}

static gsize chunk_bytes(const MiPlan *plan, const MiTiling *tiling) {
  return plan->items *
         (CHUNK_COPIES * tiling->values_per_item * sizeof(float) + tiling->bytes_per_item);
}

static gboolean halve_slabs(MiPlan *plan, const MiTiling *tiling) {
  gsize half = (plan->slices + 1) / 2;
  half = half > SLICE_GRAIN ? mi_round_up(half, SLICE_GRAIN) : MAX(half, tiling->least_slices);
  if (half >= plan->slices)
    return FALSE;
  plan->slices = half;
  return TRUE;
}

static gboolean halve_chunks(MiPlan *plan) {
  if (plan->items <= 1)
    return FALSE;
  plan->items = (plan->items + 1) / 2;
  return TRUE;
}

// Every further slab sends all the data through the device again, whereas chunks cost little.
MiPlan mi_plan_new(const MiTiling *tiling, gsize n_items, const MiCompute *member) {
  guint64 budget = mi_compute_budget(member);
  guint64 buffer = MIN(mi_compute_device(member)->max_allocation / 2, GREATEST_BUFFER);
  MiPlan plan = {tiling->grid.size[MI_Z], MAX(n_items, 1)};
  while (slab_buffer(&plan, tiling) > buffer || slab_bytes(&plan, tiling) > budget / 4 * 3)
    if (!halve_slabs(&plan, tiling))
      break;
  guint64 room = MAX(budget - MIN(slab_bytes(&plan, tiling), budget), budget / 4);
  while (chunk_buffer(&plan, tiling) > buffer || chunk_bytes(&plan, tiling) > room)
    if (!halve_chunks(&plan))
      break;
  return plan;
}

gboolean mi_plan_refine(MiPlan *plan, const MiTiling *tiling) {
  if (slab_bytes(plan, tiling) > chunk_bytes(plan, tiling))
    return halve_slabs(plan, tiling) || halve_chunks(plan);
  return halve_chunks(plan) || halve_slabs(plan, tiling);
}

MiSpan mi_plan_slab(const MiPlan *plan, const MiTiling *tiling, gsize first) {
  gsize left = tiling->grid.size[MI_Z] - first;
  return (MiSpan){first, left < plan->slices + tiling->least_slices ? left : plan->slices};
}

MiSpan mi_plan_chunk(const MiPlan *plan, MiSpan items, gsize first) {
  return (MiSpan){first, MIN(plan->items, items.first + items.count - first)};
}
