#include "operators/sinogram/sum.h"

#define GROUP_SIZE 32

typedef struct {
  MiOperator parent;
  gsize n_chords, n_ring_pairs, n_cells, n_planes;
  int n_tof_bins;
  MiBuffer *cells, *reversed, *planes;
  // The other way round: where each cell's chords start, and the ring pairs of each
  // 2 · plane + reversed.
  MiBuffer *first_chords, *first_members, *members;
} Sum;

static void sum_forward(MiOperator *op, MiBuffer *bins, const MiBuffer *lines) {
  Sum *self = (Sum *)op;
  MI_LAUNCH(mi_kernel_get(op->compute, "sinogram/sum.cl", "sum_lines", NULL),
            ((MiRange){{self->n_planes, self->n_cells}, {GROUP_SIZE, 1}}), MI_BUFFER(bins),
            MI_BUFFER(lines), MI_INT(self->n_planes), MI_INT(self->n_ring_pairs),
            MI_INT(self->n_tof_bins), MI_BUFFER(self->reversed), MI_BUFFER(self->first_chords),
            MI_BUFFER(self->first_members), MI_BUFFER(self->members));
}

static void sum_adjoint(MiOperator *op, MiBuffer *lines, const MiBuffer *bins) {
  Sum *self = (Sum *)op;
  MI_LAUNCH(mi_kernel_get(op->compute, "sinogram/sum.cl", "copy_to_lines", NULL),
            ((MiRange){{self->n_ring_pairs, self->n_chords}, {GROUP_SIZE, 1}}), MI_BUFFER(lines),
            MI_BUFFER(bins), MI_INT(self->n_planes), MI_INT(self->n_ring_pairs),
            MI_INT(self->n_tof_bins), MI_BUFFER(self->reversed), MI_BUFFER(self->cells),
            MI_BUFFER(self->planes));
}

static void sum_clear(MiOperator *op) {
  Sum *self = (Sum *)op;
  MiBuffer *buffers[] = {self->cells,        self->reversed,      self->planes,
                         self->first_chords, self->first_members, self->members};
  for (gsize i = 0; i < G_N_ELEMENTS(buffers); i++)
    mi_buffer_unref(buffers[i]);
}

// Where each of `n_keys` starts once the items are sorted by key, and where the last one ends.
static gint32 *find_starts(const gint32 *keys, gsize count, gsize n_keys) {
  gint32 *starts = g_new0(gint32, n_keys + 1);
  for (gsize i = 0; i < count; i++)
    if (keys[i] >= 0)
      starts[keys[i] + 1]++;
  for (gsize key = 0; key < n_keys; key++)
    starts[key + 1] += starts[key];
  return starts;
}

static MiBuffer *upload(MiCompute *compute, const gint32 *values, gsize count) {
  return mi_buffer_new_from(compute, values, count * sizeof *values);
}

static void list_members(Sum *self, const MiLineGroups *groups) {
  gsize count = 2 * groups->n_ring_pairs, n_keys = 2 * groups->n_planes;
  g_autofree gint32 *keys = g_new(gint32, count);
  for (gsize i = 0; i < count; i++)
    keys[i] = groups->planes[i] < 0 ? -1 : 2 * groups->planes[i] + (gint32)(i % 2);
  g_autofree gint32 *starts = find_starts(keys, count, n_keys);
  self->first_members = upload(self->parent.compute, starts, n_keys + 1);
  g_autofree gint32 *members = g_new0(gint32, count);
  for (gsize i = 0; i < count; i++)
    if (keys[i] >= 0)
      members[starts[keys[i]]++] = (gint32)(i / 2);
  self->members = upload(self->parent.compute, members, count);
}

MiOperator *mi_sinogram_sum_new(MiCompute *compute, const MiLineGroups *groups) {
  static const MiOperatorClass klass = {sum_forward, sum_adjoint, NULL, sum_clear};
  Sum *self = mi_operator_new(sizeof *self, &klass, compute,
                              groups->n_chords * groups->n_ring_pairs * groups->n_tof_bins,
                              groups->n_cells * groups->n_planes * groups->n_tof_bins);
  self->n_chords = groups->n_chords;
  self->n_ring_pairs = groups->n_ring_pairs;
  self->n_cells = groups->n_cells;
  self->n_planes = groups->n_planes;
  self->n_tof_bins = groups->n_tof_bins;
  self->cells = upload(compute, groups->cells, groups->n_chords);
  self->reversed = mi_buffer_new_from(compute, groups->reversed, groups->n_chords);
  self->planes = upload(compute, groups->planes, 2 * groups->n_ring_pairs);
  g_autofree gint32 *first_chords = find_starts(groups->cells, groups->n_chords, groups->n_cells);
  self->first_chords = upload(compute, first_chords, groups->n_cells + 1);
  list_members(self, groups);
  return &self->parent;
}
