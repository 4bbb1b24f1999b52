// A CT scan's system matrix, view by view.
#include "study/ct/parts.h"
#include "study/matrix/export.h"

typedef struct {
  MiSystem base;
  const MiCtScan *scan;
  MiCompute *compute;
  MiCtModel model;
  gsize first_view, view_step;
} CtSystem;

static guint64 *open_block(const MiSystem *base, gsize index, MiSubset *block) {
  const CtSystem *self = (const CtSystem *)base;
  const MiCtScan *scan = self->scan;
  gsize view = self->first_view + index * self->view_step;
  g_autoptr(MiCtGeometry) geometry =
      mi_ct_geometry_subset(scan->geometry, (int)view, scan->geometry->views);
  gsize columns = geometry->columns, rows = geometry->rows, pixels = columns * rows;
  block->op = mi_ct_scan_projector(scan, geometry, &self->model, self->compute);
  if (scan->projections)
    block->data = mi_vector_new_from(
        self->compute, (const float *)scan->projections->values + view * pixels, pixels);
  guint64 *places = g_new(guint64, pixels);
  for (gsize i = 0; i < pixels; i++)
    places[i] = view * pixels + (scan->sideways ? i % columns * rows + i / columns : i);
  return places;
}

static void free_system(MiSystem *system) {
  g_free(system);
}

MiSystem *mi_ct_system(const MiScan *base, int subset, MiCompute *compute, const MiTask *task,
                       GError **error) {
  const MiCtScan *scan = mi_ct_scan_from(base);
  if (scan->geometry_missing || !base->has_grid)
    return mi_fail_null(error, MI_ERROR_MISSING, "%s",
                        scan->geometry_missing ? scan->geometry_missing : base->missing);
  const MiCtGeometry *geometry = scan->geometry;
  guint step = subset == MI_ALL_SUBSETS ? 1 : mi_matrix_count_subsets(base);
  if (!mi_ct_check_subsets(scan, step, error))
    return NULL;
  gsize first = mi_ct_first_view(MAX(subset, 0), step);
  gsize views = (geometry->views - first + step - 1) / step;
  gsize sides[2] = {geometry->rows, geometry->columns};
  CtSystem *self = g_new(CtSystem, 1);
  *self = (CtSystem){
      .base = {.n_rows = views * sides[0] * sides[1],
               .n_blocks = views,
               .data_shape = {3, {geometry->views, sides[scan->sideways], sides[!scan->sideways]}},
               .grids = {base->grid, scan->fine},
               .n_grids = scan->is_refined ? 2 : 1,
               .open_block = open_block,
               .free = free_system},
      .scan = scan,
      .compute = compute,
      .model = mi_ct_scan_model(scan, &base->grid, compute, task),
      .first_view = first,
      .view_step = step,
  };
  return &self->base;
}
