// A PET line as one ray, or as K × K parallel ones that tile the crystal's face.
#include "base/memory.h"
#include "operators/pet/rules.h"
#include "operators/plain/projector.h"
#include "operators/plain/rows.h"
#include "operators/plain/tof.h"

#include <math.h>
#include <string.h>

// It owns the arrays of `lines`. Each of their pairs is repeated at every ring pair, if there are
// such.
typedef struct {
  MiRowOperator base;
  MiPetModel model;
  MiLines lines;
  guint16 *ring_pairs;
  gsize n_ring_pairs, ring_stride;
} PetProjector;

// `end` is 0 for the start.
static const float *end_of(const PetProjector *self, gsize line, int end) {
  const MiLines *lines = &self->lines;
  if (lines->ends)
    return lines->ends + 3 * (2 * line + end);
  if (!self->ring_pairs)
    return lines->detectors + 3 * (gsize)lines->pairs[2 * line + end];
  gsize ring = self->ring_pairs[2 * (line % self->n_ring_pairs) + end];
  return lines->detectors +
         3 * (lines->pairs[2 * (line / self->n_ring_pairs) + end] + ring * self->ring_stride);
}

// `value` counts the line's own values.
static MiTofKernel kernel_of(const PetProjector *self, gsize line, int value) {
  const MiTof *tof = &self->lines.tof;
  if (tof->kind == MI_TOF_NONE)
    return (MiTofKernel){MI_TOF_NONE, .sigma = 1};
  double centre = tof->offsets ? tof->offsets[line] : 0;
  if (tof->kind != MI_TOF_CONTINUOUS)
    centre += ((tof->bins ? tof->bins[line] : value) - (tof->n_bins - 1) / 2.0) * tof->bin_width;
  return (MiTofKernel){.kind = tof->kind,
                       .centre = centre,
                       .sigma = tof->sigmas ? tof->sigmas[line] : tof->sigma,
                       .bin_width = tof->bin_width,
                       .cut = mi_tof_cut(tof),
                       .ends_ray = self->model.clip_cylinder};
}

static MiRay ray_in_image(const PetProjector *self, const double middle[3], const double span[3]) {
  const MiGrid *grid = &self->base.grid;
  MiRay ray = mi_ray_new(grid, middle, span);
  // Joseph's samples in the next slab still feed this one's outermost slice.
  const int *beyond = self->model.beyond;
  mi_ray_cut_to_box(&ray, grid, (double[]){0, 0, !self->base.is_siddon && beyond[0] > 0},
                    (double[]){0, 0, !self->base.is_siddon && beyond[1] > 0});
  if (self->model.clip_cylinder)
    mi_ray_cut_to_cylinder(&ray, grid, mi_pet_clip_radius(grid));
  return ray;
}

// The one on which the line runs furthest in millimetres. Ties go to y, then z.
static int main_axis(const double span[3]) {
  int axis = fabs(span[MI_Z]) > fabs(span[MI_Y]) ? MI_Z : MI_Y;
  return fabs(span[MI_X]) > fabs(span[axis]) ? MI_X : axis;
}

// The rays lie side by side on a level, and above one another along z. For a line along z, they
// spread in x and y.
static void trace_bundle(const PetProjector *self, MiRow *row, const double middle[3],
                         const double span[3], const MiTofKernel *kernel) {
  const MiRowOperator *base = &self->base;
  double level = sqrt(span[MI_X] * span[MI_X] + span[MI_Y] * span[MI_Y]);
  double across[2] = {level > 0 ? -span[MI_Y] / level : 1, level > 0 ? span[MI_X] / level : 0};
  for (int i = 0; i < base->rays * base->rays; i++) {
    double aside = mi_row_ray_offset(base, i / base->rays) * self->model.crystal[0];
    double moved[3] = {middle[MI_X] + aside * across[MI_X], middle[MI_Y] + aside * across[MI_Y],
                       middle[MI_Z]};
    moved[level > 0 ? MI_Z : MI_Y] +=
        mi_row_ray_offset(base, i % base->rays) * self->model.crystal[1];
    mi_tof_trace_siddon(row, &base->grid, ray_in_image(self, moved, span), kernel);
  }
}

static void find_row(const MiRowOperator *base, gsize index, MiRow *row) {
  const PetProjector *self = (const PetProjector *)base;
  gsize per_line = mi_tof_values_per_line(&self->lines.tof), line = index / per_line;
  MiTofKernel kernel = kernel_of(self, line, (int)(index % per_line));
  if (!(kernel.sigma > 0 && isfinite(kernel.sigma + kernel.centre)))
    return;
  const float *start = end_of(self, line, 0), *end = end_of(self, line, 1);
  double middle[3], span[3];
  for (int axis = 0; axis < 3; axis++) {
    middle[axis] = ((double)start[axis] + end[axis]) / 2;
    span[axis] = (double)end[axis] - start[axis];
  }
  if (base->is_siddon)
    trace_bundle(self, row, middle, span, &kernel);
  else
    mi_tof_trace_joseph(row, &base->grid, ray_in_image(self, middle, span), main_axis(span),
                        &kernel);
}

static void clear(MiRowOperator *base) {
  PetProjector *self = (PetProjector *)base;
  const MiLines *lines = &self->lines;
  gconstpointer arrays[] = {lines->ends,       lines->pairs,       lines->detectors,
                            lines->tof.sigmas, lines->tof.offsets, lines->tof.bins,
                            self->ring_pairs};
  for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
    g_free((gpointer)arrays[i]);
}

// NULL where `array` is.
static gpointer copy(MiCompute *compute, const void *array, gsize count, gsize element_size) {
  gpointer room = array ? mi_row_allocate(compute, count, element_size) : NULL;
  return room ? memcpy(room, array, count * element_size) : NULL;
}
#define COPY(array, count) copy(compute, array, count, sizeof *(array))

// `lines` are repeated `repeats` times.
static PetProjector *new_projector(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                                   const MiLines *lines, gsize repeats) {
  static const MiRowClass klass = {find_row, clear};
  gboolean is_siddon = model->kernel == MI_PET_SIDDON;
  if (!is_siddon && model->kernel != MI_PET_JOSEPH)
    mi_row_operator_refuse(compute, model->kernel == MI_PET_VOLUME ? "volume" : "orthogonal");
  const MiTof *tof = &lines->tof;
  mi_tof_check(compute, tof);
  gsize count = lines->count;
  gsize n_rows = mi_size_product(mi_size_product(count, repeats), mi_tof_values_per_line(tof));
  PetProjector *self = mi_row_operator_new(sizeof *self, &klass, compute, grid, n_rows,
                                           is_siddon ? model->rays : 1, is_siddon);
  self->model = *model;
  self->lines = (MiLines){.count = count, .ends = COPY(lines->ends, 6 * count), .tof = *tof};
  if (!lines->ends) {
    self->lines.pairs = COPY(lines->pairs, 2 * count);
    self->lines.detectors = COPY(lines->detectors, 3 * lines->n_detectors);
  }
  self->lines.tof.sigmas = COPY(tof->sigmas, count);
  self->lines.tof.offsets = COPY(tof->offsets, count);
  self->lines.tof.bins = tof->kind == MI_TOF_BIN ? COPY(tof->bins, count) : NULL;
  return self;
}

MiOperator *mi_plain_lines_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                               const MiLines *lines) {
  for (gsize i = 0; !lines->ends && i < 2 * lines->count && mi_compute_ok(compute); i++)
    if (lines->pairs[i] >= lines->n_detectors)
      mi_pet_fail_on_detector(compute);
  return &new_projector(compute, grid, model, lines, 1)->base.parent;
}

MiOperator *mi_plain_rings_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                               const MiRingLines *lines) {
  mi_pet_check_rings(compute, lines);
  MiLines chords = {.count = lines->n_chords,
                    .pairs = lines->chords,
                    .detectors = lines->detectors,
                    .n_detectors = lines->n_detectors,
                    .tof = lines->tof};
  PetProjector *self = new_projector(compute, grid, model, &chords, lines->n_ring_pairs);
  self->ring_pairs = COPY(lines->ring_pairs, 2 * lines->n_ring_pairs);
  self->n_ring_pairs = lines->n_ring_pairs;
  self->ring_stride = lines->ring_stride;
  return &self->base.parent;
}
