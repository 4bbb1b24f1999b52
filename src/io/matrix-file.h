// A system matrix and what explains it, for SciPy (.npz) and MATLAB (.mat).
#pragma once

#include "base/array.h"
#include "base/sparse.h"

// A MATLAB variable holds 2 GiB.
#define MI_MATRIX_MAX_ENTRIES 150000000
#define MI_MATRIX_MAX_ROWS 100000000

typedef struct {
  guint rank;
  gsize sizes[MI_ARRAY_MAX_RANK]; // slowest axis first
} MiArrayShape;

typedef struct {
  const MiSparse *matrix;
  gboolean is_double; // otherwise single precision holds its values
  // The columns are the voxels of the image, then those of the refined box if that has a rank.
  MiArrayShape data_shape, image_shape, box_shape;
  // One for each row: its place in the flattened data, and its values. The last two may be NULL.
  const guint64 *rows;
  const float *measured, *background;
} MiMatrixFile;

gboolean mi_matrix_check_name(const char *path, GError **error);
gboolean mi_matrix_write(const char *path, const MiMatrixFile *file, GError **error);
