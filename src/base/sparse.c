// Both constructors are counting sorts: count each row, find where it starts, and drop entries in.
#include "base/sparse.h"

#include "base/memory.h"

static MiSparse *allocate(gsize n_rows, gsize n_columns, gsize count, GError **error) {
  g_autoptr(MiSparse) matrix = g_new(MiSparse, 1);
  *matrix = (MiSparse){n_rows, n_columns, count};
  const char *what = _("The matrix");
  gboolean allocated = (matrix->starts = mi_allocate(n_rows + 1, sizeof(guint32), what, error)) &&
                       (matrix->columns = mi_allocate(count, sizeof(guint32), what, error)) &&
                       (matrix->values = mi_allocate(count, sizeof(double), what, error));
  return allocated ? g_steal_pointer(&matrix) : NULL;
}

// Turns the count at starts[i + 1] into the start of row i. Filling the row moves it on to its end.
static void find_starts(MiSparse *matrix) {
  guint32 total = 0;
  for (gsize row = 0; row < matrix->n_rows; row++) {
    guint32 count = matrix->starts[row + 1];
    matrix->starts[row + 1] = total;
    total += count;
  }
}

static void drop_in(MiSparse *matrix, MiSparseEntry entry) {
  guint32 place = matrix->starts[entry.row + 1]++;
  matrix->columns[place] = entry.column;
  matrix->values[place] = entry.value;
}

MiSparse *mi_sparse_new(gsize n_rows, gsize n_columns, const MiSparseEntry *entries, gsize count,
                        GError **error) {
  MiSparse *matrix = allocate(n_rows, n_columns, count, error);
  if (!matrix)
    return NULL;
  for (gsize i = 0; i < count; i++)
    matrix->starts[entries[i].row + 1]++;
  find_starts(matrix);
  for (gsize i = 0; i < count; i++)
    drop_in(matrix, entries[i]);
  return matrix;
}

MiSparse *mi_sparse_transpose(const MiSparse *matrix, GError **error) {
  MiSparse *turned = allocate(matrix->n_columns, matrix->n_rows, matrix->count, error);
  if (!turned)
    return NULL;
  for (gsize i = 0; i < matrix->count; i++)
    turned->starts[matrix->columns[i] + 1]++;
  find_starts(turned);
  for (guint32 row = 0; row < matrix->n_rows; row++)
    for (gsize i = matrix->starts[row]; i < matrix->starts[row + 1]; i++)
      drop_in(turned, (MiSparseEntry){matrix->columns[i], row, matrix->values[i]});
  return turned;
}

void mi_sparse_free(MiSparse *matrix) {
  g_free(matrix->starts);
  g_free(matrix->columns);
  g_free(matrix->values);
  g_free(matrix);
}
