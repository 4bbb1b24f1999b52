#include "io/ct/readers.h"

#include "io/ct/den.h"
#include "io/ct/pictures.h"
#include "io/ct/series-names.h"
#include "io/file.h"
#include "io/npy.h"

#include <string.h>

// A matrix of 3 × 4 whose last row is (0, 0, 0, w) has no perspective. Where all are of that kind,
// this turns them into the 2 × 4 matrices of a parallel beam.
static gboolean drop_constant_depth(double *numbers, gsize views) {
  for (gsize i = 0; i < 3 * views; i++)
    if (numbers[i / 3 * 12 + 8 + i % 3] != 0)
      return FALSE;
  for (gsize i = 0; i < 8 * views; i++)
    numbers[i] = numbers[i / 8 * 12 + i % 8] / numbers[i / 8 * 12 + 11];
  return TRUE;
}

static gboolean take_array(MiCtFile *file, MiArray *array, GError **error) {
  gboolean is_real = array->element == MI_FLOAT32 || array->element == MI_FLOAT64;
  file->values = is_real ? MI_VALUES_LINE_INTEGRALS : MI_VALUES_INTENSITIES;
  gboolean could_be = is_real && (array->rank == 2 || array->rank == 3);
  gsize rows = could_be && array->shape[array->rank - 1] == 4 ? array->shape[array->rank - 2] : 0;
  gsize views = rows == 2 || rows == 3 ? array->count / (4 * rows) : 0;
  if (views == 0 || views > MI_CT_MAX_VIEWS)
    return (file->projections = mi_frames_from_array(array, file->path, error)) != NULL;
  g_autofree double *numbers = g_new0(double, array->count);
  for (gsize i = 0; i < array->count; i++)
    numbers[i] = mi_array_get(array, i);
  MiBeam beam = rows == 2 || drop_constant_depth(numbers, views) ? MI_BEAM_PARALLEL : MI_BEAM_CONE;
  file->cameras = mi_ct_geometry_from_matrices(beam, 0, 0, (int)views, numbers, error);
  return file->cameras != NULL;
}

static gboolean read_den(MiCtFile *file, const MiTask *task, GError **error) {
  g_autoptr(MiArray) array = mi_den_read(file->path, error);
  return array && take_array(file, array, error);
}

static gboolean read_npy(MiCtFile *file, const MiTask *task, GError **error) {
  g_autoptr(MiArray) array = mi_npy_read(file->path, error);
  return array && take_array(file, array, error);
}

static MiCtReader *find_reader(const char *path, GError **error) {
  static const struct {
    const MiFormat *format;
    MiCtReader *read;
  } readers[] = {
      {&mi_format_den, read_den},
      {&mi_format_npy, read_npy},
      {&mi_format_tiff, mi_series_read},
      {&mi_format_png, mi_series_read},
      {&mi_format_series, mi_series_read},
      {&mi_format_ct_hdf5, mi_ct_hdf5_read},
      {&mi_format_helsinki, mi_helsinki_read},
      {&mi_format_nikon, mi_nikon_read},
      {&mi_format_bruker, mi_bruker_read},
      {&mi_format_rtk, mi_rtk_read},
  };
  const MiFormat *format = mi_format_recognise(path, NULL, error);
  if (!format)
    return NULL;
  for (gsize i = 0; i < G_N_ELEMENTS(readers); i++)
    if (readers[i].format == format)
      return readers[i].read;
  return mi_fail_null(error, MI_ERROR_FORMAT,
                      _("“%s” holds neither CT projections nor a CT geometry; its format is: %s."),
                      path, _(format->title));
}

MiCtFile *mi_ct_file_read(const char *path, const char *const *datasets, const MiTask *task,
                          GError **error) {
  MiCtReader *read = find_reader(path, error);
  if (!read)
    return NULL;
  g_autoptr(MiCtFile) file = g_atomic_rc_box_new0(MiCtFile);
  *file = (MiCtFile){.path = g_strdup(path), .values = MI_VALUES_UNKNOWN, .facts = mi_facts_new()};
  for (int i = 0; datasets && read == mi_ct_hdf5_read && i < MI_N_DATASETS; i++)
    file->datasets[i] = g_strdup(datasets[i]);
  if (read(file, task, error))
    return g_steal_pointer(&file);
  mi_error_name_file(error, path);
  return NULL;
}

MiHolds mi_ct_description_holds(const MiProbe *probe) {
  g_autoptr(MiCtFile) file = mi_ct_file_read(probe->path, NULL, NULL, NULL);
  return file && !file->projections ? MI_HOLDS_CT_GEOMETRY : MI_HOLDS_CT_DATA;
}

MiCtFile *mi_ct_file_ref(MiCtFile *file) {
  return g_atomic_rc_box_acquire(file);
}

static void clear_file(gpointer data) {
  MiCtFile *file = data;
  g_free(file->path);
  g_clear_pointer(&file->projections, mi_frames_unref);
  g_clear_pointer(&file->flats, mi_frames_unref);
  g_clear_pointer(&file->darks, mi_frames_unref);
  g_free(file->no_projections);
  g_clear_pointer(&file->cameras, mi_ct_geometry_unref);
  g_clear_pointer(&file->angles, mi_array_unref);
  for (int i = 0; i < MI_N_DATASETS; i++)
    g_free(file->datasets[i]);
  mi_facts_free(file->facts);
}

void mi_ct_file_unref(MiCtFile *file) {
  g_atomic_rc_box_release_full(file, clear_file);
}

MiArray *mi_ct_read_field(const char *path, gboolean dark, const MiTask *task, GError **error) {
  MiCtReader *read = find_reader(path, error);
  if (!read)
    return NULL;
  g_autoptr(MiFrames) frames = NULL;
  // A field that is numbered like the projections must not bring them along.
  if (read == mi_series_read && !g_file_test(path, G_FILE_TEST_IS_DIR) &&
      mi_picture_role(path) == MI_ROLE_PROJECTION) {
    frames = mi_picture_file_open(path, error);
    return frames ? mi_frames_mean(frames, task, error) : NULL;
  }
  g_autoptr(MiCtFile) file = mi_ct_file_read(path, NULL, task, error);
  if (!file)
    return NULL;
  const MiFrames *own = dark ? file->darks : file->flats, *used = own ? own : file->projections;
  if (!used)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” holds no images."), path);
  // Here an array of two axes is one frame, not a sinogram.
  return used->array && used->array->rank == 2 ? mi_array_as_float(used->array, error)
                                               : mi_frames_mean(used, task, error);
}

gboolean mi_ct_write_geometry(const char *path, const MiCtGeometry *geometry, GError **error) {
  gsize shape[] = {geometry->views, geometry->beam == MI_BEAM_CONE ? 3 : 2, 4};
  g_autofree double *numbers = g_new(double, shape[0] * shape[1] * 4);
  for (gsize view = 0; view < shape[0]; view++)
    memcpy(numbers + view * shape[1] * 4, geometry->cameras[view].matrix,
           shape[1] * 4 * sizeof(double));
  if (mi_format_has_suffix(&mi_format_npy, path))
    return mi_npy_write(path, MI_FLOAT64, 3, shape, numbers, error);
  if (mi_format_has_suffix(&mi_format_den, path))
    return mi_den_write(path, MI_FLOAT64, shape, numbers, FALSE, error);
  return mi_fail(
      error, MI_ERROR_SETTING,
      _("“%s” names no format for a geometry. End the name with .matrices, .den or .npy."), path);
}

gboolean mi_ct_check_projections_name(const char *path, GError **error) {
  return mi_format_has_suffix(&mi_format_npy, path) || mi_path_has_suffix(path, ".den") ||
         mi_format_has_suffix(&mi_format_tiff, path) ||
         mi_fail(error, MI_ERROR_SETTING,
                 _("“%s” names no format for projections. End the name with .npy, .den or .tif."),
                 path);
}

gboolean mi_ct_write_projections(const char *path, const MiArray *projections, GError **error) {
  if (!mi_ct_check_projections_name(path, error))
    return FALSE;
  if (mi_format_has_suffix(&mi_format_npy, path))
    return mi_npy_write(path, MI_FLOAT32, 3, projections->shape, projections->values, error);
  if (mi_format_has_suffix(&mi_format_tiff, path))
    return mi_tiff_write(path, projections->shape, projections->values, NULL, error);
  return mi_den_write(path, MI_FLOAT32, projections->shape, projections->values, FALSE, error);
}
