#include "io/matrix-file.h"

#include "base/memory.h"
#include "io/ct/hdf5-file.h"
#include "io/ct/mat-file.h"
#include "io/file.h"
#include "io/npy.h"

#include <zip.h>

gboolean mi_matrix_check_name(const char *path, GError **error) {
  return mi_path_has_suffix(path, ".npz") || mi_path_has_suffix(path, ".mat") ||
         mi_fail(error, MI_ERROR_SETTING,
                 _("“%s” must end in .npz (for SciPy) or .mat (for MATLAB and Octave)."), path);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(zip_source_t, zip_source_free)

// The library reads the members only when the archive is closed.
typedef struct {
  zip_t *zip;
  GPtrArray *headers;
  gboolean ok;
} Archive;

// `type` is NumPy's, and ends with the bytes of an element. Without `length` it is a scalar.
static void add_member(Archive *archive, const char *name, const char *type, const gsize *length,
                       const void *values) {
  if (!values)
    return;
  GBytes *header = mi_npy_header(type, length ? 1 : 0, length);
  g_ptr_array_add(archive->headers, header);
  gsize bytes = (length ? *length : 1) * g_ascii_digit_value(type[2]);
  zip_buffer_fragment_t parts[] = {
      {(zip_uint8_t *)g_bytes_get_data(header, NULL), g_bytes_get_size(header)},
      {(zip_uint8_t *)values, bytes}};
  zip_source_t *source = zip_source_buffer_fragment(archive->zip, parts, bytes > 0 ? 2 : 1, FALSE);
  zip_int64_t index = source ? zip_file_add(archive->zip, name, source, 0) : -1;
  if (index < 0)
    zip_source_free(source);
  archive->ok &= index >= 0 && zip_set_file_compression(archive->zip, index, ZIP_CM_STORE, 0) == 0;
}

static void add_shape(Archive *archive, const char *name, const MiArrayShape *shape) {
  G_STATIC_ASSERT(sizeof *shape->sizes == 8);
  add_member(archive, name, "<i8", &(gsize){shape->rank}, shape->rank ? shape->sizes : NULL);
}

static gboolean fail_on_memory(const char *path, GError **error) {
  return mi_fail(error, MI_ERROR_MEMORY, _("There is not enough memory to write “%s”."), path);
}

static gboolean copy_out(MiWriter *writer, zip_source_t *memory) {
  if (zip_source_open(memory) != 0)
    return FALSE;
  guint8 piece[1 << 16];
  zip_int64_t length = 0;
  while ((length = zip_source_read(memory, piece, sizeof piece)) > 0)
    mi_writer_put(writer, piece, length);
  zip_source_close(memory);
  return length == 0;
}

// The members that scipy.sparse.save_npz writes, and ours beside them.
static gboolean write_npz(MiWriter *writer, const char *path, const MiMatrixFile *file,
                          GError **error) {
  const MiSparse *matrix = file->matrix;
  g_autofree float *singles =
      file->is_double ? NULL : mi_allocate(matrix->count, sizeof(float), _("The matrix"), error);
  if (singles)
    mi_elements_to_float(singles, matrix->values, MI_FLOAT64, matrix->count);
  else if (!file->is_double)
    return FALSE;
  g_autoptr(GPtrArray) headers = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
  g_autoptr(zip_source_t) memory = zip_source_buffer_create(NULL, 0, FALSE, NULL);
  Archive archive = {memory ? zip_open_from_source(memory, ZIP_TRUNCATE, NULL) : NULL, headers,
                     TRUE};
  if (!archive.zip)
    return fail_on_memory(path, error);
  zip_source_keep(memory);
  MiArrayShape shape = {2, {matrix->n_rows, matrix->n_columns}};
  add_member(&archive, "format.npy", "|S3", NULL, "csr");
  add_shape(&archive, "shape.npy", &shape);
  add_member(&archive, "indptr.npy", "<i4", &(gsize){matrix->n_rows + 1}, matrix->starts);
  add_member(&archive, "indices.npy", "<i4", &matrix->count, matrix->columns);
  add_member(&archive, "data.npy", singles ? "<f4" : "<f8", &matrix->count,
             singles ? (void *)singles : matrix->values);
  add_member(&archive, "rows.npy", "<i8", &matrix->n_rows, file->rows);
  add_member(&archive, "measured.npy", "<f4", &matrix->n_rows, file->measured);
  add_member(&archive, "background.npy", "<f4", &matrix->n_rows, file->background);
  add_shape(&archive, "data_shape.npy", &file->data_shape);
  add_shape(&archive, "image_shape.npy", &file->image_shape);
  add_shape(&archive, "box_shape.npy", &file->box_shape);
  if (archive.ok && zip_close(archive.zip) == 0)
    return copy_out(writer, memory) || fail_on_memory(path, error);
  zip_discard(archive.zip);
  return fail_on_memory(path, error);
}

static gboolean put_variable(mat_t *mat, const char *name, enum matio_classes class, gsize rows,
                             gsize columns, void *values) {
  g_autoptr(matvar_t) variable = Mat_VarCreate(
      name, class, MAT_T_DOUBLE, 2, (size_t[]){rows, columns}, values, MAT_F_DONT_COPY_DATA);
  return variable && Mat_VarWrite(mat, variable, MAT_COMPRESSION_NONE) == 0;
}

// A column of doubles, since MATLAB's sparse matrices mix with nothing else.
static gboolean put_column(mat_t *mat, const char *name, const void *values, MiElement element,
                           gsize count, double offset) {
  g_autofree double *doubles = values ? g_try_new(double, count) : NULL;
  for (gsize i = 0; doubles && i < count; i++)
    doubles[i] = mi_element_get(values, element, i) + offset;
  return !values || (doubles && put_variable(mat, name, MAT_C_DOUBLE, count, 1, doubles));
}

// MATLAB's first axis runs fastest, and its sizes have at least two numbers.
static gboolean put_size(mat_t *mat, const char *name, const MiArrayShape *shape) {
  double sizes[MI_ARRAY_MAX_RANK] = {1, 1};
  for (guint axis = 0; axis < shape->rank; axis++)
    sizes[axis] = (double)shape->sizes[shape->rank - 1 - axis];
  return shape->rank == 0 || put_variable(mat, name, MAT_C_DOUBLE, 1, MAX(shape->rank, 2), sizes);
}

static gboolean put_variables(mat_t *mat, const MiMatrixFile *file, const MiSparse *by_columns) {
  mat_sparse_t sparse = {.nzmax = MAX(by_columns->count, 1),
                         .ir = (void *)by_columns->columns,
                         .nir = by_columns->count,
                         .jc = (void *)by_columns->starts,
                         .njc = by_columns->n_rows + 1,
                         .ndata = by_columns->count,
                         .data = by_columns->values};
  gsize rows = file->matrix->n_rows;
  return put_variable(mat, "A", MAT_C_SPARSE, rows, file->matrix->n_columns, &sparse) &&
         put_column(mat, "rows", file->rows, MI_UINT64, rows, 1) &&
         put_column(mat, "measured", file->measured, MI_FLOAT32, rows, 0) &&
         put_column(mat, "background", file->background, MI_FLOAT32, rows, 0) &&
         put_size(mat, "data_size", &file->data_shape) &&
         put_size(mat, "box_size", &file->box_shape) &&
         put_size(mat, "image_size", &file->image_shape);
}

// The library does not notice a full disk, so the last variable is read back.
static gboolean is_whole(const char *path) {
  g_autoptr(MiMat) mat = mi_mat_open(path, NULL);
  g_autoptr(matvar_t) last = mat ? Mat_VarRead(mat, "image_size") : NULL;
  return last != NULL;
}

static gboolean write_mat(MiWriter *writer, const char *path, const MiMatrixFile *file,
                          GError **error) {
  g_autoptr(MiSparse) by_columns = mi_sparse_transpose(file->matrix, error);
  if (!by_columns)
    return FALSE;
  const char *temporary = mi_writer_temporary_path(writer);
  mi_hdf5_lock();
  mat_t *mat = Mat_CreateVer(temporary, NULL, MAT_FT_MAT5);
  gboolean written = mat && put_variables(mat, file, by_columns);
  if (mat)
    Mat_Close(mat);
  mi_hdf5_unlock();
  return (written && is_whole(temporary)) ||
         mi_fail(error, MI_ERROR_FORMAT, _("“%s” cannot be written. The disk may be full."), path);
}

gboolean mi_matrix_write(const char *path, const MiMatrixFile *file, GError **error) {
  g_autoptr(MiWriter) writer =
      mi_matrix_check_name(path, error) ? mi_writer_new(path, error) : NULL;
  return writer &&
         (mi_path_has_suffix(path, ".npz") ? write_npz : write_mat)(writer, path, file, error) &&
         mi_writer_commit(writer, error);
}
