// The system matrix of a scan, or of one of its subsets, as operators on small blocks of its rows.
#pragma once

#include "io/matrix-file.h"
#include "solvers/problem.h"

#define MI_ALL_SUBSETS (-1)

typedef struct MiSystem MiSystem;

// The first member of each modality's own struct.
struct MiSystem {
  gsize n_rows; // of all blocks together; the data may have more values, whose rows are empty
  gsize n_blocks;
  MiArrayShape data_shape; // as the forward projection is written to .npy
  MiGrid grids[2];         // as in MiProblem
  guint n_grids;

  // Fills `block` as reconstruction would for these rows alone, but for the sensitivity. Returns,
  // for g_free(), each row's place in the flattened data. A block is best the rows of one view,
  // since few of those meet in a voxel.
  guint64 *(*open_block)(const MiSystem *self, gsize index, MiSubset *block);
  void (*free)(MiSystem *self);
};

static inline void mi_system_free(MiSystem *system) {
  system->free(system);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiSystem, mi_system_free)
