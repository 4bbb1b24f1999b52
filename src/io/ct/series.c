#include "base/input-files.h"
#include "base/parallel.h"
#include "io/ct/pictures.h"
#include "io/ct/readers.h"
#include "io/ct/series-names.h"
#include "io/file.h"
#include "io/text.h"

#include <string.h>

// Either the first page of each of several files, or all pages of one.
typedef struct {
  GPtrArray *paths;
  GArray *pages; // of guint64; NULL for several files
} Pictures;

static void free_pictures(gpointer data) {
  Pictures *pictures = data;
  g_ptr_array_unref(pictures->paths);
  g_clear_pointer(&pictures->pages, g_array_unref);
  g_free(pictures);
}

static gboolean is_png(const char *path) {
  g_autoptr(GBytes) file = mi_file_peek(path, NULL);
  MiProbe probe = {path};
  probe.head = file ? g_bytes_get_data(file, &probe.head_length) : NULL;
  return mi_format_png.recognise(&probe) ||
         (!mi_format_tiff.recognise(&probe) && mi_format_has_suffix(&mi_format_png, path));
}

static MiArray *read_picture(const Pictures *pictures, int index, const char **path,
                             GError **error) {
  *path = pictures->paths->pdata[pictures->pages ? 0 : index];
  if (pictures->pages)
    return mi_tiff_read_page(*path, g_array_index(pictures->pages, guint64, index), error);
  return is_png(*path) ? mi_png_read(*path, error) : mi_tiff_read_page(*path, 0, error);
}

static gboolean read_frame(const MiFrames *frames, int index, float *values, GError **error) {
  const char *path = NULL;
  g_autoptr(MiArray) picture = read_picture(frames->source, index, &path, error);
  if (!picture)
    return FALSE;
  if (picture->shape[0] != (gsize)frames->rows || picture->shape[1] != (gsize)frames->columns ||
      picture->element != frames->element)
    return mi_fail(
        error, MI_ERROR_MISMATCH,
        _("For image %d, in “%s”, %d × %d pixels of %s were expected as in the first, but "
          "%zu × %zu of %s were found."),
        index, path, frames->columns, frames->rows, mi_element_name(frames->element),
        picture->shape[1], picture->shape[0], mi_element_name(picture->element));
  mi_elements_to_float(values, picture->values, picture->element, picture->count);
  return TRUE;
}

typedef struct {
  const MiFrames *frames;
  const int *indices;
  float *values;
  GError **errors; // one a frame
} Reading;

static void read_some(gsize first, gsize end, guint thread, gpointer data) {
  const Reading *reading = data;
  for (gsize i = first; i < end; i++)
    read_frame(reading->frames, reading->indices[i],
               reading->values + i * mi_frames_pixels(reading->frames), &reading->errors[i]);
}

static gboolean read_frames(const MiFrames *frames, const int *indices, int count, float *values,
                            GError **error) {
  g_autofree GError **errors = g_new0(GError *, count);
  mi_parallel_for(count, 1, read_some, &(Reading){frames, indices, values, errors});
  gboolean all_read = TRUE;
  for (int i = 0; i < count; i++)
    if (errors[i]) {
      g_propagate_error(all_read ? error : NULL, errors[i]);
      all_read = FALSE;
    }
  return all_read;
}

// Takes over both arrays.
static MiFrames *open_pictures(GPtrArray *paths, GArray *pages, GError **error) {
  Pictures *pictures = g_new(Pictures, 1);
  *pictures = (Pictures){paths, pages};
  for (guint i = 0; i < paths->len; i++)
    mi_input_files_note(paths->pdata[i]);
  const char *path = NULL;
  g_autoptr(MiArray) first = read_picture(pictures, 0, &path, error);
  if (!first) {
    free_pictures(pictures);
    return NULL;
  }
  g_autofree char *name = g_strdup(path);
  MiArray layout = {
      first->element, 3, {pages ? pages->len : paths->len, first->shape[0], first->shape[1]}};
  return mi_frames_new(&layout, read_frames, pictures, free_pictures, name, error);
}

MiFrames *mi_picture_file_open(const char *path, GError **error) {
  GArray *pages = NULL;
  if (!is_png(path) && !(pages = mi_tiff_list_pages(path, error)))
    return NULL;
  GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
  g_ptr_array_add(paths, g_strdup(path));
  return open_pictures(paths, pages, error);
}

static MiFrames *open_series(const char *folder, const GPtrArray *names, GError **error) {
  g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
  for (guint i = 0; i < names->len; i++)
    g_ptr_array_add(paths, g_build_filename(folder, names->pdata[i], NULL));
  g_autoptr(MiFrames) first = mi_picture_file_open(paths->pdata[0], error);
  if (!first || names->len == 1)
    return g_steal_pointer(&first);
  if (first->count > 1)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” holds several files of many pages each. Open one of them."),
                        folder);
  return open_pictures(g_steal_pointer(&paths), NULL, error);
}

// Flat and dark fields that lie beside the projections and are named as such.
static gboolean add_fields(MiCtFile *file, const char *folder, const GPtrArray *names,
                           const char *projection, GError **error) {
  MiFrames **fields[] = {[MI_ROLE_FLAT] = &file->flats, [MI_ROLE_DARK] = &file->darks};
  if (mi_picture_role(projection) != MI_ROLE_PROJECTION)
    return TRUE;
  for (MiPictureRole role = MI_ROLE_FLAT; role <= MI_ROLE_DARK; role++) {
    g_autoptr(GPtrArray) series = g_ptr_array_new();
    for (guint i = 0; i < names->len; i++)
      if (mi_picture_role(names->pdata[i]) == role)
        g_ptr_array_add(series, names->pdata[i]);
    if (series->len > 0 && !(*fields[role] = open_series(folder, series, error)))
      return FALSE;
  }
  return TRUE;
}

// By its content: any other log, such as a batch job's, must not count as an input of the scan.
static gboolean is_scanner_log(const char *path) {
  g_autoptr(GBytes) bytes =
      mi_format_has_suffix(&mi_format_bruker, path) ? mi_file_peek(path, NULL) : NULL;
  g_autofree char *text =
      bytes ? mi_text_decode(g_bytes_get_data(bytes, NULL), MIN(g_bytes_get_size(bytes), 1 << 16))
            : NULL;
  return mi_format_bruker.recognise(&(MiProbe){.path = path, .text = text});
}

// A scanner's own description, where one lies beside the images and names this very series.
static gboolean adopt_description(MiCtFile *file, const char *folder, const char *first) {
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  for (const char *name; listing && (name = g_dir_read_name(listing));) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    if (!mi_format_has_suffix(&mi_format_nikon, name) && !is_scanner_log(path))
      continue;
    g_autoptr(MiCtFile) described = mi_ct_file_read(path, NULL, NULL, NULL);
    const char *its_first =
        described ? json_string_value(json_object_get(described->facts->json, "first_image"))
                  : NULL;
    if (its_first && g_str_equal(its_first, first)) {
      MiCtFile bare = *file;
      *file = *described;
      *described = bare;
      return TRUE;
    }
  }
  return FALSE;
}

static void name_series(MiCtFile *file, const GPtrArray *series) {
  const char *first = series->pdata[0], *last = series->pdata[series->len - 1];
  if (series->len > 1)
    mi_facts_say(file->facts, _("Images"), _("%s to %s"), first, last);
  mi_facts_put(file->facts, "first_image", mi_json_string(first));
}

gboolean mi_series_read(MiCtFile *file, const MiTask *task, GError **error) {
  gboolean is_folder = g_file_test(file->path, G_FILE_TEST_IS_DIR);
  g_autofree char *folder = is_folder ? g_strdup(file->path) : g_path_get_dirname(file->path);
  g_autofree char *name = g_path_get_basename(file->path);
  if (!is_folder && !(file->projections = mi_picture_file_open(file->path, error)))
    return FALSE;
  g_autoptr(GPtrArray) names = mi_series_list(folder);
  g_autoptr(GPtrArray) series =
      is_folder ? mi_series_largest(names) : mi_series_around(names, name);
  if (is_folder && series->len == 0)
    return mi_fail(error, MI_ERROR_FORMAT, _("The folder “%s” holds no TIFF or PNG images."),
                   folder);
  if (is_folder || (file->projections->count == 1 && series->len > 1)) {
    if (adopt_description(file, folder, series->pdata[0]))
      return TRUE;
    g_clear_pointer(&file->projections, mi_frames_unref);
    if (!(file->projections = open_series(folder, series, error)))
      return FALSE;
    name_series(file, series);
    mi_series_note_gaps(series, task);
  }
  return add_fields(file, folder, names, is_folder ? series->pdata[0] : name, error);
}

gboolean mi_ct_file_find_projections(MiCtFile *file, const char *folder, const char *prefix,
                                     const MiTask *task, GError **error) {
  g_autoptr(GPtrArray) names = mi_series_list(folder);
  g_autoptr(GPtrArray) series = mi_series_with_prefix(names, prefix);
  MiOrbit *orbit = &file->orbit;
  if (series->len == 0) {
    file->no_projections =
        g_strdup_printf(_("No images named “%s” and a number are in “%s”."), prefix, folder);
    return TRUE;
  }
  // Some scans end with one more image, at the first angle.
  if (series->len == (guint)orbit->views + 1) {
    mi_task_note(task, _("“%s” describes %d views, so the further image “%s” is left out."),
                 file->path, orbit->views, (const char *)series->pdata[orbit->views]);
    g_ptr_array_set_size(series, orbit->views);
  }
  if (!(file->projections = open_series(folder, series, error)))
    return FALSE;
  const MiFrames *frames = file->projections;
  if (orbit->columns == 0 || orbit->rows == 0) {
    orbit->columns = frames->columns;
    orbit->rows = frames->rows;
  }
  if (frames->count != orbit->views || frames->columns != orbit->columns ||
      frames->rows != orbit->rows)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("From “%s”, %d images of %d × %d pixels were expected, but %d of %d × %d were "
                     "found in “%s”."),
                   file->path, orbit->views, orbit->columns, orbit->rows, frames->count,
                   frames->columns, frames->rows, folder);
  name_series(file, series);
  return TRUE;
}

static gboolean recognise(const MiProbe *probe) {
  g_autoptr(GPtrArray) names = probe->is_folder ? mi_series_list(probe->path) : NULL;
  return names && names->len > 0;
}

const MiFormat mi_format_series = {
    .name = "series",
    .title = N_("Folder of TIFF or PNG projections"),
    .holds = MI_HOLDS_CT_DATA,
    .recognise = recognise,
    .describe = mi_ct_file_describe,
};
