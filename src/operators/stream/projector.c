#include "operators/stream/projector.h"

#include "base/memory.h"
#include "operators/pet/rules.h"
#include "operators/stream/tiling.h"

// A line's ends, its place in the order of work, and its time of flight.
#define BYTES_PER_LINE 40
#define BYTES_PER_CHORD 16
#define BYTES_PER_VIEW 256

// What the tiles of a PET projector are made from.
typedef struct {
  MiPetModel model;
  gsize slices;
  MiLines lines;
  MiRingLines rings;
  GPtrArray *copies; // of the arrays in those
} PetSource;

static PetSource *pet_source_new(const MiGrid *grid, const MiPetModel *model) {
  PetSource *source = g_new0(PetSource, 1);
  *source = (PetSource){*model, grid->size[MI_Z], .copies = g_ptr_array_new()};
  return source;
}

static void pet_source_free(gpointer data) {
  PetSource *source = data;
  for (guint i = 0; i < source->copies->len; i++)
    mi_buffer_unref(source->copies->pdata[i]);
  g_ptr_array_unref(source->copies);
  g_free(source);
}

static const void *copy_of(PetSource *source, MiCompute *compute, const void *array, gsize count,
                           gsize element_size) {
  if (!array)
    return NULL;
  MiBuffer *copy = mi_buffer_new_from(compute, array, mi_size_product(count, element_size));
  g_ptr_array_add(source->copies, copy);
  return copy->host_memory;
}

static MiPetModel model_of_slab(const PetSource *source, MiSpan slices) {
  MiPetModel model = source->model;
  model.beyond[0] += (int)slices.first;
  model.beyond[1] += (int)(source->slices - slices.first - slices.count);
  return model;
}

#define SKIP(array, count) ((array) = (array) ? (array) + (count) : NULL)

static MiOperator *lines_tile_new(MiCompute *member, const MiTile *tile, gconstpointer data) {
  const PetSource *source = data;
  MiPetModel model = model_of_slab(source, tile->slices);
  MiLines lines = source->lines;
  lines.count = tile->items.count;
  SKIP(lines.ends, 6 * tile->items.first);
  SKIP(lines.pairs, 2 * tile->items.first);
  SKIP(lines.tof.sigmas, tile->items.first);
  SKIP(lines.tof.offsets, tile->items.first);
  SKIP(lines.tof.bins, tile->items.first);
  return mi_pet_lines_new(member, &tile->grid, &model, &lines);
}

MiOperator *mi_streamed_lines_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                                  const MiLines *lines) {
  PetSource *source = pet_source_new(grid, model);
  MiLines *own = &source->lines;
  *own = *lines;
  own->ends = copy_of(source, compute, lines->ends, lines->count, 6 * sizeof(float));
  own->pairs = copy_of(source, compute, lines->pairs, lines->count, 2 * sizeof(guint32));
  own->detectors =
      copy_of(source, compute, lines->detectors, lines->n_detectors, 3 * sizeof(float));
  own->tof.sigmas = copy_of(source, compute, lines->tof.sigmas, lines->count, sizeof(float));
  own->tof.offsets = copy_of(source, compute, lines->tof.offsets, lines->count, sizeof(float));
  own->tof.bins = copy_of(source, compute, lines->tof.bins, lines->count, sizeof(gint16));
  mi_tof_check(compute, &lines->tof);
  return mi_tiled_operator_new(
      compute, &(MiTiling){*grid, 1, lines->count, mi_tof_values_per_line(&lines->tof),
                           BYTES_PER_LINE, lines_tile_new, source, pet_source_free});
}

static MiOperator *rings_tile_new(MiCompute *member, const MiTile *tile, gconstpointer data) {
  const PetSource *source = data;
  MiPetModel model = model_of_slab(source, tile->slices);
  MiRingLines rings = source->rings;
  rings.n_chords = tile->items.count;
  rings.chords += 2 * tile->items.first;
  return mi_pet_rings_new(member, &tile->grid, &model, &rings);
}

MiOperator *mi_streamed_rings_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                                  const MiRingLines *lines) {
  PetSource *source = pet_source_new(grid, model);
  MiRingLines *own = &source->rings;
  *own = *lines;
  own->detectors =
      copy_of(source, compute, lines->detectors, lines->n_detectors, 3 * sizeof(float));
  own->chords = copy_of(source, compute, lines->chords, lines->n_chords, 2 * sizeof(guint32));
  own->ring_pairs =
      copy_of(source, compute, lines->ring_pairs, lines->n_ring_pairs, 2 * sizeof(guint16));
  mi_tof_check(compute, &lines->tof);
  mi_pet_check_rings(compute, lines);
  gsize values = mi_size_product(lines->n_ring_pairs, mi_tof_values_per_line(&lines->tof));
  return mi_tiled_operator_new(compute,
                               &(MiTiling){*grid, 1, lines->n_chords, values, BYTES_PER_CHORD,
                                           rings_tile_new, source, pet_source_free});
}

typedef struct {
  MiCtModel model;
  MiCtGeometry *geometry;
} CtSource;

static void ct_source_free(gpointer data) {
  CtSource *source = data;
  mi_ct_geometry_unref(source->geometry);
  g_free(source);
}

static MiOperator *ct_tile_new(MiCompute *member, const MiTile *tile, gconstpointer data) {
  const CtSource *source = data;
  MiCtGeometry views = *source->geometry;
  views.cameras += tile->items.first;
  views.views = (int)tile->items.count;
  return mi_ct_projector_new(member, &tile->grid, &views, &source->model);
}

MiOperator *mi_streamed_ct_new(MiCompute *compute, const MiGrid *grid, const MiCtGeometry *geometry,
                               const MiCtModel *model) {
  CtSource *source = g_new(CtSource, 1);
  *source = (CtSource){*model, mi_ct_geometry_copy(geometry)};
  // Every tile must use the model that suits the whole.
  mi_ct_model_adapt(&source->model, geometry, grid, mi_compute_device(compute), NULL);
  source->model.fits_rays = FALSE;
  // One slice with one row would be taken for a problem in the plane.
  gsize least_slices = geometry->rows == 1 ? 2 : 1;
  return mi_tiled_operator_new(compute,
                               &(MiTiling){*grid, least_slices, geometry->views,
                                           (gsize)geometry->columns * geometry->rows,
                                           BYTES_PER_VIEW, ct_tile_new, source, ct_source_free});
}
