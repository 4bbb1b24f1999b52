// An operator that is given by the rows of its matrix, which threads work out as they need them.
#pragma once

#include "compute/batches.h"
#include "operators/operator.h"
#include "operators/plain/trace.h"

typedef struct MiRowOperator MiRowOperator;

typedef struct {
  // Appends row `index` to `row`. Several threads call it at once.
  void (*find_row)(const MiRowOperator *self, gsize index, MiRow *row);
  void (*clear)(MiRowOperator *self);
} MiRowClass;

// The first member of a projector's own struct.
struct MiRowOperator {
  MiOperator parent;
  const MiRowClass *klass;
  MiGrid grid;
  int rays;           // along each side of a row's square bundle
  gboolean is_siddon; // otherwise it is Joseph's method
  MiPace pace[3];
};

// `size` zeroed bytes that start with a row operator.
gpointer mi_row_operator_new(gsize size, const MiRowClass *klass, MiCompute *compute,
                             const MiGrid *grid, gsize n_rows, int rays, gboolean is_siddon);

// How far ray `i` of a side is from the bundle's middle, in widths of the bundle.
static inline double mi_row_ray_offset(const MiRowOperator *self, int i) {
  return (i + 0.5) / self->rays - 0.5;
}

// As mi_allocate(), with NULL as a failure of the context.
gpointer mi_row_allocate(MiCompute *compute, gsize count, gsize element_size);

// For a model that is neither Siddon's nor Joseph's, by its name for --projector.
void mi_row_operator_refuse(MiCompute *compute, const char *model);

// The bytes that a back-projection into `voxels` holds besides its result.
gsize mi_row_operator_bytes(gsize voxels);
