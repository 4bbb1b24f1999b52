// A PET scan's system matrix: bins view by view, and listed lines a few at a time.
#include "study/matrix/export.h"
#include "study/pet/work.h"

#define LINES_PER_BLOCK 512

typedef struct {
  MiSystem base;
  MiScan *scan;
  MiCompute *compute;
  MiPetPart *part;
  MiOperator *blur;
  GArray *starts; // of gsize: each block's first pick, and the end of the last
} PetSystem;

static guint64 *open_block(const MiSystem *base, gsize index, MiSubset *block) {
  const PetSystem *self = (const PetSystem *)base;
  const gsize *starts = &g_array_index(self->starts, gsize, index);
  MiPetPart piece = *self->part;
  piece.picks += starts[0];
  piece.n_picks = starts[1] - starts[0];
  const MiPetScan *scan = piece.scan;
  g_autoptr(MiOperator) projector =
      mi_pet_part_projector(&piece, self->compute, &scan->parent.grid, &scan->model);
  g_autoptr(MiBuffer) factors = mi_pet_part_model_factors(&piece, self->compute);
  if (!factors)
    factors = mi_vector_new_filled(self->compute, projector->range_length, 1);
  mi_vector_scale(factors, scan->scale, factors);
  block->op = mi_pet_compose(factors, projector, self->blur);
  mi_pet_part_precorrect(&piece, block, self->compute);
  return mi_pet_part_places(&piece);
}

static void free_system(MiSystem *base) {
  PetSystem *self = (PetSystem *)base;
  mi_pet_part_free(self->part);
  mi_operator_unref(self->blur);
  g_array_unref(self->starts);
  mi_scan_unref(self->scan);
  g_free(self);
}

static MiPetPart *choose_part(const MiPetScan *scan, int subset, const MiTask *task,
                              GError **error) {
  if (subset == MI_ALL_SUBSETS)
    return mi_pet_part_new_data(scan, error);
  g_autoptr(GPtrArray) parts =
      mi_pet_deal_data(scan, mi_matrix_count_subsets(&scan->parent), task, error);
  return parts ? g_ptr_array_steal_index(parts, subset) : NULL;
}

static GArray *find_blocks(const MiPetPart *part) {
  const MiPetScan *scan = part->scan;
  gboolean is_listed = part->kind == MI_PET_PART_LISTED;
  gsize per_view = is_listed   ? 1
                   : scan->map ? (gsize)scan->map->layout.radial_bins
                               : scan->binning->n_radial;
  GArray *starts = g_array_new(FALSE, FALSE, sizeof(gsize));
  for (gsize i = 0; i <= part->n_picks; i++)
    if (i == 0 || i == part->n_picks ||
        (is_listed ? i % LINES_PER_BLOCK == 0
                   : part->picks[i] / per_view != part->picks[i - 1] / per_view))
      g_array_append_val(starts, i);
  return starts;
}

MiSystem *mi_pet_system(const MiScan *parent, int subset, MiCompute *compute, const MiTask *task,
                        GError **error) {
  g_autoptr(MiScan) modelled =
      mi_pet_check_lines(mi_pet_scan(parent), error)
          ? mi_pet_scan_as_modelled(mi_pet_scan(parent), compute, task, error)
          : NULL;
  const MiPetScan *scan = mi_pet_scan(modelled);
  MiPetPart *part = scan ? choose_part(scan, subset, task, error) : NULL;
  if (!part)
    return NULL;
  GArray *starts = find_blocks(part);
  PetSystem *self = g_new(PetSystem, 1);
  *self = (PetSystem){
      .base = {.n_rows = mi_pet_part_values(part),
               .n_blocks = starts->len - 1,
               .grids = {parent->grid},
               .n_grids = 1,
               .open_block = open_block,
               .free = free_system},
      .scan = g_steal_pointer(&modelled),
      .compute = compute,
      .part = part,
      .blur = mi_pet_blur_new(scan, compute, &parent->grid),
      .starts = starts,
  };
  self->base.data_shape.rank = mi_pet_part_shape(part, self->base.data_shape.sizes);
  return &self->base;
}
