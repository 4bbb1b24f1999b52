// A projector as a block matrix. Its image is cut into slabs of slices, and its data into chunks of
// items: views, chords or lines. A tile is the projector of one slab and one chunk.
#pragma once

#include "base/grid.h"
#include "operators/operator.h"

typedef struct {
  gsize first, count;
} MiSpan;

typedef struct {
  MiGrid grid; // of the slab
  MiSpan slices, items;
} MiTile;

typedef struct {
  MiGrid grid;
  gsize least_slices; // in a slab
  gsize n_items, values_per_item;
  gsize bytes_per_item; // roughly, what a tile keeps on the device
  MiOperator *(*tile_new)(MiCompute *member, const MiTile *tile, gconstpointer data);
  gpointer data;
  GDestroyNotify free_data;
} MiTiling;

// On a streaming context, whose members share the items. It takes over `tiling->data`.
MiOperator *mi_tiled_operator_new(MiCompute *compute, const MiTiling *tiling);
