#include "read.h"

#include "io/ct/mat-file.h"
#include "io/file.h"
#include "io/npy.h"
#include "support/testing.h"

#include <zip.h>

MiArray *read_member(const char *name, const char *member) {
  zip_t *zip = zip_open(mi_test_path(name), ZIP_RDONLY | ZIP_CHECKCONS, NULL);
  g_assert_nonnull(zip);
  g_autofree char *path = g_strconcat(member, ".npy", NULL);
  zip_stat_t status;
  MiArray *array = NULL;
  if (zip_stat(zip, path, 0, &status) == 0) {
    g_autofree guint8 *bytes = g_malloc(status.size);
    zip_file_t *file = zip_fopen(zip, path, 0);
    g_assert_cmpint(zip_fread(file, bytes, status.size), ==, status.size);
    zip_fclose(file);
    g_assert_nonnull(array = mi_npy_parse(bytes, status.size, path, NULL));
  }
  zip_discard(zip);
  return array;
}

// Compressed rows, or with MATLAB compressed columns.
typedef struct {
  gsize major, minor;
  const guint32 *starts, *indices;
  const void *values;
  MiElement element;
} Compressed;

static MiArray *apply(Compressed matrix, const float *x, gsize length, gboolean turned) {
  g_assert_cmpuint(length, ==, turned ? matrix.major : matrix.minor);
  g_autoptr(MiArray) y = mi_array_new(MI_FLOAT64, 1, turned ? &matrix.minor : &matrix.major, NULL);
  for (gsize i = 0; i < matrix.major; i++)
    for (gsize entry = matrix.starts[i]; entry < matrix.starts[i + 1]; entry++) {
      gsize j = matrix.indices[entry];
      g_assert_true(j < matrix.minor &&
                    (entry == matrix.starts[i] || j > matrix.indices[entry - 1]));
      ((double *)y->values)[turned ? j : i] +=
          mi_element_get(matrix.values, matrix.element, entry) * x[turned ? i : j];
    }
  return mi_array_as_float(y, NULL);
}

MiArray *multiply(const char *name, const float *x, gsize length, gboolean adjoint) {
  if (mi_path_has_suffix(name, ".mat")) {
    g_autoptr(MiMat) mat = mi_mat_open(mi_test_path(name), NULL);
    g_autoptr(matvar_t) variable = Mat_VarRead(mat, "A");
    g_assert_cmpint(variable->class_type, ==, MAT_C_SPARSE);
    const mat_sparse_t *sparse = variable->data;
    return apply((Compressed){variable->dims[1], variable->dims[0], (const guint32 *)sparse->jc,
                              (const guint32 *)sparse->ir, sparse->data, MI_FLOAT64},
                 x, length, !adjoint);
  }
  g_autoptr(MiArray) shape = read_member(name, "shape"), starts = read_member(name, "indptr");
  g_autoptr(MiArray) indices = read_member(name, "indices"), data = read_member(name, "data");
  return apply((Compressed){(gsize)mi_array_get(shape, 0), (gsize)mi_array_get(shape, 1),
                            starts->values, indices->values, data->values, data->element},
               x, length, adjoint);
}
