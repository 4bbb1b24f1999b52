// A sparse matrix in compressed rows.
#pragma once

#include "base/error.h"

typedef struct {
  guint32 row, column;
  double value;
} MiSparseEntry;

// Sizes and counts are below 2³¹, as SciPy's 32-bit indices and MATLAB's files need.
typedef struct {
  gsize n_rows, n_columns, count;
  guint32 *starts;  // n_rows + 1: row i has the entries starts[i] to starts[i + 1] - 1
  guint32 *columns; // of each entry
  double *values;
} MiSparse;

// The entries of a row keep their order.
MiSparse *mi_sparse_new(gsize n_rows, gsize n_columns, const MiSparseEntry *entries, gsize count,
                        GError **error);
// Its columns ascend within each row.
MiSparse *mi_sparse_transpose(const MiSparse *matrix, GError **error);
void mi_sparse_free(MiSparse *matrix);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiSparse, mi_sparse_free)
