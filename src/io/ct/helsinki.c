// The MATLAB files of the University of Helsinki's open CT data: a struct with `sinogram` and
// `parameters`, or a reconstruction as one matrix.
#include "base/units.h"
#include "io/ct/mat-file.h"
#include "io/ct/readers.h"

#include <math.h>

static matvar_t *field(matvar_t *parent, const char *name) {
  return parent && parent->class_type == MAT_C_STRUCT ? Mat_VarGetStructFieldByName(parent, name, 0)
                                                      : NULL;
}

static gboolean is_scan(matvar_t *variable) {
  return field(variable, "sinogram") != NULL;
}

static gboolean is_reconstruction(matvar_t *variable) {
  return variable->name && g_str_has_prefix(variable->name, "recon") && variable->rank == 2;
}

// The first variable that `wanted` accepts, judged without its values.
static matvar_t *find_variable(MiMat *mat, gboolean (*wanted)(matvar_t *variable)) {
  Mat_Rewind(mat);
  for (matvar_t *variable; (variable = Mat_VarReadNextInfo(mat)); Mat_VarFree(variable))
    if (wanted(variable))
      return variable;
  return NULL;
}

static matvar_t *read_variable(const char *path, gboolean (*wanted)(matvar_t *variable),
                               const char *what, GError **error) {
  g_autoptr(MiMat) mat = mi_mat_open(path, error);
  if (!mat)
    return NULL;
  g_autoptr(matvar_t) outline = find_variable(mat, wanted);
  matvar_t *variable = outline && outline->name ? Mat_VarRead(mat, outline->name) : NULL;
  return variable ? variable
                  : mi_fail_null(error, MI_ERROR_FORMAT,
                                 _("In “%s”, %s was expected, but none was found."), path, what);
}

// 0 where it is absent or not positive.
static double read_length(matvar_t *parameters, const char *name) {
  matvar_t *variable = field(parameters, name);
  g_autoptr(MiArray) array = variable ? mi_mat_to_array(variable, "", NULL) : NULL;
  double length = array && array->count == 1 ? mi_array_get(array, 0) : 0;
  return length > 0 && isfinite(length) ? length : 0;
}

// MATLAB holds a sinogram as (view, column), and a cone-beam scan as (column, view, row).
static gboolean read_sinogram(MiCtFile *file, matvar_t *variable, GError **error) {
  g_autoptr(MiArray) stored = mi_mat_to_array(variable, file->path, error);
  if (!stored)
    return FALSE;
  if (stored->rank != 2 && stored->rank != 3)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("The sinogram in “%s” has %u axes, where 2 or 3 were expected."), file->path,
                   stored->rank);
  if (stored->rank == 3)
    return (file->projections = mi_frames_from_sinograms(stored, file->path, error)) != NULL;
  gsize columns = stored->shape[0], views = stored->count / MAX(columns, 1);
  g_autoptr(MiArray) sinogram = mi_array_new(MI_FLOAT32, 3, (gsize[]){views, 1, columns}, error);
  for (gsize i = 0; sinogram && i < sinogram->count; i++)
    ((float *)sinogram->values)[i] = mi_array_get(stored, i % columns * views + i / columns);
  return sinogram && (file->projections = mi_frames_from_array(sinogram, file->path, error));
}

gboolean mi_helsinki_read(MiCtFile *file, const MiTask *task, GError **error) {
  g_autoptr(matvar_t) scan =
      read_variable(file->path, is_scan, _("a struct with “sinogram” and “parameters”"), error);
  if (!scan || !read_sinogram(file, field(scan, "sinogram"), error))
    return FALSE;
  matvar_t *parameters = field(scan, "parameters");
  MiOrbit *orbit = &file->orbit;
  orbit->source_axis = read_length(parameters, "distanceSourceOrigin");
  orbit->source_detector = read_length(parameters, "distanceSourceDetector");
  // Plain "pixelSize" is the size before binning.
  orbit->pixel[MI_COLUMN] = read_length(parameters, "pixelSizePost");
  file->values = MI_VALUES_LINE_INTEGRALS;
  file->states_beam = file->states_axis = file->states_sense = TRUE;
  if (!field(parameters, "angles"))
    return TRUE;
  g_autoptr(MiArray) angles = mi_mat_to_array(field(parameters, "angles"), file->path, error);
  if (angles && angles->count != (gsize)file->projections->count)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("For the %d views of “%s”, as many angles were expected, but %zu were found."),
                   file->projections->count, file->path, angles->count);
  return angles && mi_ct_file_set_angles(file, angles, mi_radians(1), error);
}

// The matrix is a picture: its first row is at the top, where y is greatest.
static MiImage *read_image(const char *path, const MiTask *task, GError **error) {
  g_autoptr(matvar_t) variable =
      read_variable(path, is_reconstruction, _("a matrix whose name starts with “recon”"), error);
  g_autoptr(MiArray) matrix = variable ? mi_mat_to_array(variable, path, error) : NULL;
  if (!matrix)
    return NULL;
  gsize width = matrix->shape[0], height = matrix->shape[1];
  MiImage *image = mi_image_new(
      &(MiGrid){.size = {MIN(width, G_MAXINT), MIN(height, G_MAXINT), 1}, .voxel = {1, 1, 1}},
      error);
  for (gsize i = 0; image && i < matrix->count; i++)
    image->values[i] = mi_array_get(matrix, i % width * height + height - 1 - i / width);
  if (image)
    image->grid_known = FALSE;
  return image;
}

static gboolean has_variable(const char *path, gboolean (*wanted)(matvar_t *variable)) {
  g_autoptr(MiMat) mat = mi_mat_open(path, NULL);
  g_autoptr(matvar_t) outline = mat ? find_variable(mat, wanted) : NULL;
  return outline != NULL;
}

static gboolean holds_image(const char *path) {
  return !has_variable(path, is_scan) && has_variable(path, is_reconstruction);
}

static gboolean recognise(const MiProbe *probe) {
  return mi_mat_recognise(probe) &&
         (has_variable(probe->path, is_scan) || holds_image(probe->path));
}

static MiHolds holds_in(const MiProbe *probe) {
  return holds_image(probe->path) ? MI_HOLDS_IMAGE : MI_HOLDS_CT_DATA;
}

static gboolean describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  return holds_image(path) ? mi_image_describe(path, facts, task, error)
                           : mi_ct_file_describe(path, facts, task, error);
}

const MiFormat mi_format_helsinki = {
    .name = "helsinki",
    .title = N_("Helsinki CT data (MATLAB)"),
    .suffixes = ".mat",
    .holds = MI_HOLDS_CT_DATA | MI_HOLDS_IMAGE,
    .recognise = recognise,
    .holds_in = holds_in,
    .describe = describe,
    .read_image = read_image,
};
