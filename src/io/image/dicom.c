#include "io/image/dicom.h"

#include "base/input-files.h"
#include "io/file.h"
#include "io/image/nifti.h"

#include <glib/gstdio.h>
#include <string.h>

#define PREAMBLE_LENGTH 128
#define FILES_TO_PROBE 20

static gboolean has_magic(const guint8 *bytes, gsize length) {
  return length >= PREAMBLE_LENGTH + 4 && memcmp(bytes + PREAMBLE_LENGTH, "DICM", 4) == 0;
}

static gboolean is_dicom(const char *folder, const char *name) {
  g_autofree char *path = g_build_filename(folder, name, NULL);
  g_autoptr(GBytes) bytes = mi_file_peek(path, NULL);
  return bytes && has_magic(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
}

// The converter reads them, unseen by mi_file_map().
static void note_as_inputs(const char *folder) {
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  for (const char *name; listing && (name = g_dir_read_name(listing));) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    if (is_dicom(folder, name))
      mi_input_files_note(path);
  }
}

static gboolean recognise(const MiProbe *probe) {
  g_autoptr(GDir) folder = probe->is_folder ? g_dir_open(probe->path, 0, NULL) : NULL;
  const char *name = NULL;
  for (int i = 0; folder && i < FILES_TO_PROBE && (name = g_dir_read_name(folder)); i++)
    if (is_dicom(probe->path, name))
      return TRUE;
  return has_magic(probe->head, probe->head_length);
}

// A temporary folder of converted series: NAME.nii and NAME.json, named after the series' UID.
typedef struct {
  char *folder;
  GPtrArray *series; // each NAME
  char *log;
} Conversion;

static void free_conversion(Conversion *conversion) {
  g_autoptr(GDir) listing = conversion->folder ? g_dir_open(conversion->folder, 0, NULL) : NULL;
  for (const char *name; listing && (name = g_dir_read_name(listing));) {
    g_autofree char *path = g_build_filename(conversion->folder, name, NULL);
    g_unlink(path);
  }
  if (conversion->folder)
    g_rmdir(conversion->folder);
  g_free(conversion->folder);
  g_ptr_array_unref(conversion->series);
  g_free(conversion->log);
  g_free(conversion);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Conversion, free_conversion)

static char *converted_file(const Conversion *conversion, const char *series, const char *ending) {
  return g_strconcat(conversion->folder, "/", series, ending, NULL);
}

static gboolean run_converter(Conversion *conversion, const char *source, gboolean one_file,
                              const MiTask *task, GError **error) {
  // An absolute path cannot be taken for a flag. "-g i" ignores the user's own defaults, and
  // "-p n" keeps Philips values as its console shows them.
  g_autofree char *absolute = g_canonicalize_filename(source, NULL);
  g_autoptr(GSubprocess) process =
      g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE, NULL,
                       "dcm2niix", "-g", "i", "-b", "y", "-z", "n", "-d", "0", "-p", "n", "-s",
                       one_file ? "y" : "n", "-f", "%j", "-o", conversion->folder, absolute, NULL);
  if (!process)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is DICOM, which needs the program dcm2niix. Install it (Debian and "
                     "Ubuntu: “sudo apt install dcm2niix”)."),
                   source);
  g_autoptr(GBytes) output = NULL;
  if (!g_subprocess_communicate(process, NULL, task ? task->cancellable : NULL, &output, NULL,
                                error)) {
    g_subprocess_force_exit(process);
    g_subprocess_wait(process, NULL, NULL);
    return FALSE;
  }
  gsize length = 0;
  const char *text = g_bytes_get_data(output, &length);
  conversion->log = g_utf8_make_valid(text ? text : "", (gssize)length);
  return TRUE;
}

static Conversion *convert(const char *source, gboolean one_file, const MiTask *task,
                           GError **error) {
  g_autoptr(Conversion) conversion = g_new0(Conversion, 1);
  conversion->series = g_ptr_array_new_with_free_func(g_free);
  if (!(conversion->folder = g_dir_make_tmp("michelo-dicom-XXXXXX", error)) ||
      !run_converter(conversion, source, one_file, task, error))
    return NULL;
  g_autoptr(GDir) listing = g_dir_open(conversion->folder, 0, NULL);
  for (const char *name; listing && (name = g_dir_read_name(listing));) {
    g_autofree char *series = g_strndup(name, strlen(name) - MIN(strlen(name), strlen(".json")));
    g_autofree char *image = converted_file(conversion, series, ".nii");
    if (g_str_has_suffix(name, ".json") && g_file_test(image, G_FILE_TEST_EXISTS))
      g_ptr_array_add(conversion->series, g_steal_pointer(&series));
  }
  if (conversion->series->len > 0)
    return g_steal_pointer(&conversion);
  const char *last_line = strrchr(g_strchomp(conversion->log), '\n');
  return mi_fail_null(error, MI_ERROR_FORMAT,
                      _("“%s” holds no DICOM image that can be read. dcm2niix says: %s"), source,
                      last_line ? last_line + 1 : conversion->log);
}

static json_t *read_description(const Conversion *conversion, const char *series) {
  g_autofree char *path = converted_file(conversion, series, ".json");
  return mi_json_read(path, NULL);
}

static const char *choose_series(const Conversion *all, const char *wanted, const char *path,
                                 GError **error) {
  g_autoptr(GString) titles = g_string_new("");
  const char *chosen = NULL;
  guint count = 0;
  for (guint i = 0; i < all->series->len; i++) {
    const char *series = all->series->pdata[i];
    // What follows the UID, if anything, tells parts of one series apart.
    if (wanted &&
        (!g_str_has_prefix(series, wanted) || strspn(series + strlen(wanted), "0123456789.")))
      continue;
    g_autoptr(json_t) description = read_description(all, series);
    const char *title = json_string_value(json_object_get(description, "SeriesDescription"));
    g_string_append_printf(titles, count++ > 0 ? ", “%s”" : "“%s”", title ? title : series);
    chosen = series;
  }
  if (count == 1)
    return chosen;
  return mi_fail_null(error, MI_ERROR_FORMAT,
                      wanted
                          ? _("The series of “%s” falls into %u stacks of images (%s). Put the "
                              "files of one stack in a folder of their own.")
                          : _("“%s” holds %u DICOM series (%s). Open a file of the one you want."),
                      path, count, titles->str);
}

static const char *unit_of(const json_t *description) {
  const char *modality = json_string_value(json_object_get(description, "Modality"));
  const char *unit = json_string_value(json_object_get(description, "Units"));
  return g_strcmp0(modality, "CT") == 0 ? "HU" : g_strcmp0(unit, "BQML") == 0 ? "Bq/mL" : unit;
}

// dcm2niix adds a resampled copy where the gantry was tilted or the slices are unevenly spaced.
static char *best_copy(const Conversion *conversion, const char *series, const char *path,
                       const MiTask *task) {
  const char *endings[] = {"_Tilt_Eq_1.nii", "_Eq_1.nii", "_Tilt_1.nii"};
  for (gsize i = 0; i < G_N_ELEMENTS(endings); i++) {
    g_autofree char *copy = converted_file(conversion, series, endings[i]);
    if (!g_file_test(copy, G_FILE_TEST_EXISTS))
      continue;
    mi_task_note(task,
                 _("The slices of “%s” are tilted or unevenly spaced (some may be missing), "
                   "and were resampled."),
                 path);
    return g_steal_pointer(&copy);
  }
  return converted_file(conversion, series, ".nii");
}

static GArray *read_frames(const char *path, const MiTask *task, GError **error) {
  gboolean is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
  g_autoptr(Conversion) single = is_folder ? NULL : convert(path, TRUE, task, error);
  g_autofree char *folder = is_folder ? g_strdup(path) : g_path_get_dirname(path);
  g_autoptr(Conversion) all = is_folder || single ? convert(folder, FALSE, task, error) : NULL;
  const char *series =
      all ? choose_series(all, single ? single->series->pdata[0] : NULL, path, error) : NULL;
  if (!series)
    return NULL;
  note_as_inputs(folder);
  g_autofree char *converted = best_copy(all, series, path, task);
  GArray *frames = mi_format_nifti.read_frames(converted, task, error);
  if (!frames)
    return NULL;
  g_autoptr(json_t) description = read_description(all, series);
  const json_t *starts = json_object_get(description, "FrameTimesStart");
  const json_t *lengths = json_object_get(description, "FrameDuration");
  for (guint i = 0; i < frames->len; i++) {
    MiFrameImage *frame = &g_array_index(frames, MiFrameImage, i);
    frame->image->unit = g_strdup(unit_of(description));
    double start = json_number_value(json_array_get(starts, i));
    if (json_array_size(starts) == frames->len && json_array_size(lengths) == frames->len)
      frame->span = (MiTimeSpan){start, start + json_number_value(json_array_get(lengths, i))};
  }
  return frames;
}

static MiImage *read_image(const char *path, const MiTask *task, GError **error) {
  g_autoptr(GArray) frames = read_frames(path, task, error);
  return mi_dynamic_only_image(frames, path, error);
}

const MiFormat mi_format_dicom = {
    .name = "dicom",
    .title = N_("DICOM image series"),
    .suffixes = ".dcm .ima",
    .holds = MI_HOLDS_IMAGE | MI_HOLDS_GRID,
    .recognise = recognise,
    .read_image = read_image,
    .read_frames = read_frames,
};
