#include "operators/stream/portion.h"

void mi_portion_init(MiPortion *portion, MiCompute *member, const MiTiling *tiling, MiSpan items) {
  *portion = (MiPortion){member, tiling, items, mi_plan_new(tiling, items.count, member),
                         g_ptr_array_new_with_free_func((GDestroyNotify)mi_operator_unref)};
}

void mi_portion_clear(MiPortion *portion) {
  g_clear_pointer(&portion->kept, g_ptr_array_unref);
}

static MiBuffer *upload(MiCompute *member, const float *values, gsize first, gsize length) {
  return values ? mi_vector_new_from(member, values + first, length) : NULL;
}

static void add_download(MiBuffer *part, float *sums) {
  float *values = mi_buffer_map(part);
  for (gsize i = 0; values && i < mi_vector_length(part); i++)
    sums[i] += values[i];
  mi_buffer_unmap(part, values);
}

static void run_tile(const MiPortion *self, MiOperator *op, const MiTile *tile,
                     const MiStreamPass *pass, const MiBuffer *image, MiBuffer *back) {
  gsize first = tile->items.first * self->tiling->values_per_item, length = op->range_length;
  g_autoptr(MiBuffer) given = upload(self->member, pass->given, first, length);
  if (!image) {
    mi_operator_adjoint(op, back, given);
    return;
  }
  g_autoptr(MiBuffer) factors = upload(self->member, pass->factors, first, length);
  g_autoptr(MiBuffer) background = upload(self->member, pass->background, first, length);
  g_autoptr(MiBuffer) projected = mi_vector_new(self->member, length);
  if (back)
    mi_operator_ratio_pass(op, back, image, &(MiRatioTerms){given, factors, background, projected});
  else
    mi_operator_forward(op, projected, image);
  if (tile->slices.first == 0)
    mi_vector_read(projected, pass->projected + first);
  else
    add_download(projected, pass->projected + first);
}

static MiOperator *get_tile(const MiPortion *self, const MiTile *tile, guint index) {
  return index < self->kept->len ? mi_operator_ref(self->kept->pdata[index])
                                 : self->tiling->tile_new(self->member, tile, self->tiling->data);
}

// Half of the memory stays free for the passing tiles of other projectors.
static void offer_to_keep(MiPortion *self, MiOperator *op, guint index) {
  if (index == self->kept->len && mi_compute_ok(self->member) &&
      mi_compute_allocated(self->member) <= mi_compute_budget(self->member) / 2)
    g_ptr_array_add(self->kept, mi_operator_ref(op));
}

static void run_slab(MiPortion *self, const MiStreamPass *pass, MiSpan slices, guint *index) {
  const MiGrid *whole = &self->tiling->grid;
  MiTile tile = {mi_grid_slab(whole, (int)slices.first, (int)slices.count), slices,
                 mi_plan_chunk(&self->plan, self->items, self->items.first)};
  gsize offset = mi_grid_offset(whole, 0, 0, (int)slices.first), voxels = mi_grid_count(&tile.grid);

  g_autoptr(MiBuffer) image = upload(self->member, pass->image, offset, voxels);
  g_autoptr(MiBuffer) sums = NULL;
  while (tile.items.count > 0 && mi_compute_pause(self->member)) {
    g_autoptr(MiOperator) op = get_tile(self, &tile, *index);
    g_autoptr(MiBuffer) back = pass->sums ? mi_vector_new(self->member, voxels) : NULL;
    run_tile(self, op, &tile, pass, image, back);
    offer_to_keep(self, op, (*index)++);
    if (sums)
      mi_vector_combine(sums, 1, sums, 1, back);
    else
      sums = g_steal_pointer(&back);
    tile.items = mi_plan_chunk(&self->plan, self->items, tile.items.first + tile.items.count);
  }
  if (sums)
    mi_vector_read(sums, pass->sums + offset);
}

static void run_slabs(MiPortion *self, const MiStreamPass *pass) {
  guint index = 0;
  for (MiSpan slab = mi_plan_slab(&self->plan, self->tiling, 0);
       slab.count > 0 && mi_compute_ok(self->member);
       slab = mi_plan_slab(&self->plan, self->tiling, slab.first + slab.count))
    run_slab(self, pass, slab, &index);
}

// Without a limit, the device's own words for running out of memory are the better ones.
static void blame_limit(MiCompute *member) {
  if (mi_compute_budget(member) == mi_compute_device(member)->memory ||
      !mi_compute_recover_memory(member))
    return;
  g_autofree char *budget = g_format_size(mi_compute_budget(member));
  mi_compute_fail(member, MI_ERROR_MEMORY,
                  _("The smallest part of the job, one slice with one view or line, does not fit "
                    "in %s on %s. Raise --max-memory, or use fewer voxels in a slice."),
                  budget, mi_compute_device(member)->name);
}

gboolean mi_portion_can_run(const MiPortion *portion, const MiStreamPass *pass) {
  gsize slices = portion->tiling->grid.size[MI_Z];
  return !pass->image || !pass->sums ||
         mi_plan_slab(&portion->plan, portion->tiling, 0).count == slices;
}

// What a tile needs shows when it is tried. A pass overwrites its results, so it can start over.
gboolean mi_portion_run(MiPortion *portion, const MiStreamPass *pass) {
  while (mi_portion_can_run(portion, pass)) {
    run_slabs(portion, pass);
    MiPlan finer = portion->plan;
    if (!mi_plan_refine(&finer, portion->tiling)) {
      blame_limit(portion->member);
      return TRUE;
    }
    if (!mi_compute_recover_memory(portion->member))
      return TRUE;
    g_ptr_array_set_size(portion->kept, 0);
    portion->plan = finer;
  }
  return FALSE;
}
