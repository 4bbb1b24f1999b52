// Scans in HDF5: Data Exchange, NXtomo, and NeXus files that only resemble it.
#include "base/units.h"
#include "io/ct/hdf5-file.h"
#include "io/ct/readers.h"
#include "io/ini.h"

#include <math.h>
#include <string.h>

#define EXCHANGE_DATA "/exchange/data"

enum {
  KEY_PROJECTION,
  KEY_FLAT,
  KEY_DARK,
  N_KEYS
};

typedef struct {
  MiCtFile *file;
  MiHdf5 *hdf5;
  GPtrArray *names; // of all datasets
  const MiTask *task;
  GStrv lists; // the datasets with one number for each image
} Reader;

// The source is the file's path and the dataset's name.
static gboolean read_frames(const MiFrames *frames, const int *indices, int count, float *values,
                            GError **error) {
  char **source = frames->source;
  g_autoptr(MiHdf5) hdf5 = mi_hdf5_open(source[0], error);
  for (int first = 0, end = 0; hdf5 && first < count; first = end) {
    for (end++; end < count && indices[end] == indices[end - 1] + 1;)
      end++;
    if (!mi_hdf5_read_rows(hdf5, source[1], H5T_NATIVE_FLOAT, indices[first], end - first,
                           values + first * mi_frames_pixels(frames), error))
      return FALSE;
  }
  return hdf5 != NULL;
}

static MiFrames *open_stack(const Reader *reader, const char *name, gboolean is_field,
                            GError **error) {
  MiArray layout;
  const char *path = reader->file->path;
  if (!mi_hdf5_read_layout(reader->hdf5, name, &layout, error) ||
      !mi_hdf5_check_stored(reader->hdf5, name, error))
    return NULL;
  g_autofree char *axes = mi_hdf5_read_text(reader->hdf5, name, "axes");
  gboolean by_row = layout.rank == 3 && axes && g_str_has_prefix(axes, "y:theta");
  if (layout.rank == 3 && axes && !by_row && strstr(axes, ":theta"))
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("For “%s” in “%s”, the axes theta:y:x or y:theta:x were expected, but %s "
                          "was found."),
                        name, path, axes);
  if (!by_row && !(is_field && layout.rank == 2))
    return mi_frames_new(&layout, read_frames,
                         g_strdupv((char *[]){(char *)path, (char *)name, NULL}),
                         (GDestroyNotify)g_strfreev, path, error);
  g_autoptr(MiArray) array = mi_hdf5_read(reader->hdf5, name, error);
  if (array && array->rank == 2) // one frame
    *array = (MiArray){
        array->element, 3, {array->shape[0], 1, array->shape[1]}, array->count, array->values};
  return array ? mi_frames_from_sinograms(array, path, error) : NULL;
}

// The datasets of numbers with `rank` axes, and with `count` values unless that is 0.
static GStrv find_candidates(const Reader *reader, guint rank, gsize count) {
  g_autoptr(GStrvBuilder) found = g_strv_builder_new();
  for (guint i = 0; i < reader->names->len; i++) {
    MiArray layout;
    if (mi_hdf5_read_layout(reader->hdf5, reader->names->pdata[i], &layout, NULL) &&
        layout.rank == rank && (count == 0 || layout.count == count))
      g_strv_builder_add(found, reader->names->pdata[i]);
  }
  return g_strv_builder_end(found);
}

// Adds to `error`, which is set, what could be chosen instead with `flag`.
static gboolean fail_with_candidates(GStrv candidates, const char *flag, GError **error) {
  if (error && *candidates) {
    g_autofree char *names = g_strjoinv(", ", candidates), *cause = (*error)->message;
    (*error)->message = g_strdup_printf(_("%s These would fit (%s): %s."), cause, flag, names);
  }
  return FALSE;
}

// NXtomo's place for the images; or else the largest stack.
static char *guess_images(const Reader *reader, GError **error) {
  if (H5Lexists(reader->hdf5->id, "/exchange", H5P_DEFAULT) > 0)
    return g_strdup(EXCHANGE_DATA);
  const char *largest = NULL;
  gsize most = 0;
  for (guint i = 0; i < reader->names->len; i++) {
    const char *name = reader->names->pdata[i];
    g_autofree char *text =
        g_str_has_suffix(name, "/definition") ? mi_hdf5_read_text(reader->hdf5, name, NULL) : NULL;
    if (g_strcmp0(text, "NXtomo") == 0)
      return g_strdup_printf("%.*s/instrument/detector/data", (int)(strrchr(name, '/') - name),
                             name);
    MiArray layout;
    if (mi_hdf5_read_layout(reader->hdf5, name, &layout, NULL) && layout.rank == 3 &&
        layout.count > most) {
      most = layout.count;
      largest = name;
    }
  }
  if (largest)
    return g_strdup(largest);
  return mi_fail_null(error, MI_ERROR_FORMAT,
                      _("In “%s”, a stack of images was expected, but none was found among %u "
                        "datasets. If it links to other files, keep them beside it; or name the "
                        "dataset (--dataset)."),
                      reader->file->path, reader->names->len);
}

// NeXus repeats a detector's name in several places, so the order of the groups does not count.
static int count_shared_groups(const char *a, const char *b) {
  g_auto(GStrv) groups = g_strsplit(a, "/", -1), others = g_strsplit(b, "/", -1);
  int shared = 0;
  for (char **group = groups; *group && group[1]; group++)
    shared += g_strv_contains((const char *const *)others, *group);
  return shared;
}

// The dataset whose name holds the earliest of `words`, with `length` entries, and that lies
// nearest to the images in the tree. A length of 0 accepts any.
static const char *guess_near_images(const Reader *reader, const char *const *words, gsize length) {
  const char *images = reader->file->datasets[MI_DATASET_IMAGES], *best = NULL;
  for (int nearest = -1; !best && *words; words++)
    for (guint i = 0; i < reader->names->len; i++) {
      const char *name = reader->names->pdata[i];
      MiArray layout;
      int shared = count_shared_groups(name, images);
      if (shared > nearest && strcasestr(name, *words) &&
          mi_hdf5_read_layout(reader->hdf5, name, &layout, NULL) && layout.rank <= 1 &&
          (length == 0 || layout.count == length)) {
        nearest = shared;
        best = name;
      }
    }
  return best;
}

// Leaves `*list` NULL where there is no such dataset. `standard` names one that must fit.
static gboolean read_list(const Reader *reader, MiCtDataset which, const char *standard,
                          const char *const *words, MiArray **list, GError **error) {
  MiCtFile *file = reader->file;
  char **name = &file->datasets[which];
  gsize frames = file->projections->count;
  if (!*name)
    *name = g_strdup(guess_near_images(reader, words, frames));
  if (!*name)
    *name = g_strdup(guess_near_images(reader, (const char *[]){standard, NULL}, 0));
  MiArray layout;
  if (!*name)
    return TRUE;
  const char *flag = which == MI_DATASET_KEYS ? "--key-dataset" : "--angle-dataset";
  if (!mi_hdf5_read_layout(reader->hdf5, *name, &layout, error))
    return fail_with_candidates(reader->lists, flag, error);
  if (layout.count == frames)
    return (*list = mi_hdf5_read(reader->hdf5, *name, error)) != NULL;
  g_set_error(error, MI_ERROR, MI_ERROR_MISMATCH,
              _("For the %zu images of “%s”, as many values were expected in “%s”, but %zu were "
                "found."),
              frames, file->path, *name, layout.count);
  return fail_with_candidates(reader->lists, flag, error);
}

static gboolean keep_angles(const Reader *reader, MiArray *angles, GError **error) {
  MiCtFile *file = reader->file;
  g_autofree char *unit =
      mi_hdf5_read_text(reader->hdf5, file->datasets[MI_DATASET_ANGLES], "units");
  double widest = 0;
  for (gsize i = 0; i < angles->count; i++)
    widest = fmax(widest, fabs(mi_array_get(angles, i) - mi_array_get(angles, 0)));
  gboolean radians = unit ? g_ascii_strncasecmp(unit, "rad", 3) == 0 : widest > 1 && widest < 6.3;
  if (!unit && radians)
    mi_task_note(reader->task,
                 _("The angles in “%s” have no unit and span %.3g: taken as radians."), file->path,
                 widest);
  return mi_ct_file_set_angles(file, angles, radians ? 1 : mi_radians(1), error);
}

// Sorts one stack into projections, flats and darks, and keeps the angles of the projections.
static gboolean sort_frames(const Reader *reader, const MiArray *keys, const MiArray *angles,
                            GError **error) {
  MiCtFile *file = reader->file;
  g_autoptr(MiFrames) all = g_steal_pointer(&file->projections);
  MiFrames **stacks[N_KEYS] = {&file->projections, &file->flats, &file->darks};
  g_autofree double *kept = g_new(double, all->count);
  MiArray kept_angles = {MI_FLOAT64, 1, .values = kept};
  for (int key = 0; key < N_KEYS; key++) {
    g_autoptr(GArray) indices = g_array_new(FALSE, FALSE, sizeof(int));
    for (int frame = 0; frame < all->count; frame++) {
      if ((keys ? mi_array_get(keys, frame) : KEY_PROJECTION) != key)
        continue;
      g_array_append_val(indices, frame);
      if (angles && key == KEY_PROJECTION)
        kept[kept_angles.count++] = mi_array_get(angles, frame);
    }
    *stacks[key] = mi_frames_pick(all, indices);
  }
  if (!file->projections)
    return mi_fail(error, MI_ERROR_FORMAT, _("No image in “%s” has the key 0 of a projection."),
                   file->path);
  return !angles || keep_angles(reader, &kept_angles, error);
}

static gboolean add_field(const Reader *reader, const char *tag, MiFrames **field, GError **error) {
  g_autofree char *name = g_strconcat(reader->file->datasets[MI_DATASET_IMAGES], tag, NULL);
  return *field || H5Lexists(reader->hdf5->id, name, H5P_DEFAULT) <= 0 ||
         (*field = open_stack(reader, name, TRUE, error));
}

// 0 unless both the size and its unit are stored.
static double read_pixel_size(const Reader *reader, const char *const *words) {
  const char *name = guess_near_images(reader, words, 1);
  g_autoptr(MiArray) size = name ? mi_hdf5_read(reader->hdf5, name, NULL) : NULL;
  g_autofree char *unit = size ? mi_hdf5_read_text(reader->hdf5, name, "units") : NULL;
  double mm = unit ? mi_array_get(size, 0) * mi_length_unit_in_mm(unit) : 0;
  return mm > 0 && isfinite(mm) ? mm : 0;
}

static void name_candidates(MiFacts *facts, const char *key, const char *label, GStrv names) {
  json_t *array = json_array();
  for (char **name = names; *name; name++) {
    mi_facts_say(facts, name == names ? label : "", "%s", *name);
    json_array_append_new(array, mi_json_string(*name));
  }
  mi_facts_put(facts, key, array);
}

static void name_datasets(MiCtFile *file) {
  const char *keys[] = {"dataset", "angle_dataset", "key_dataset"};
  const char *labels[] = {_("Images"), _("Angles"), _("Image keys")};
  for (int i = 0; i < MI_N_DATASETS; i++)
    if (file->datasets[i])
      mi_facts_add_text(file->facts, keys[i], labels[i], file->datasets[i]);
}

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

gboolean mi_ct_hdf5_read(MiCtFile *file, const MiTask *task, GError **error) {
  g_autoptr(MiHdf5) hdf5 = mi_hdf5_open(file->path, error);
  if (!hdf5)
    return FALSE;
  g_autoptr(GPtrArray) names = mi_hdf5_list_datasets(hdf5);
  Reader reader = {file, hdf5, names, task};
  char **images = &file->datasets[MI_DATASET_IMAGES];
  g_auto(GStrv) stacks = find_candidates(&reader, 3, 0);
  if ((!*images && !(*images = guess_images(&reader, error))) ||
      !(file->projections = open_stack(&reader, *images, FALSE, error)))
    return fail_with_candidates(stacks, "--dataset", error);
  g_auto(GStrv) lists = reader.lists = find_candidates(&reader, 1, file->projections->count);

  gboolean is_exchange = g_str_equal(*images, EXCHANGE_DATA);
  if (is_exchange && !file->datasets[MI_DATASET_ANGLES] && mi_hdf5_exists(hdf5, "/exchange/theta"))
    file->datasets[MI_DATASET_ANGLES] = g_strdup("/exchange/theta");
  g_autoptr(MiArray) keys = NULL, angles = NULL;
  if (!read_list(&reader, MI_DATASET_KEYS, "detector/image_key", WORDS("image_key"), &keys,
                 error) ||
      !read_list(&reader, MI_DATASET_ANGLES, "sample/rotation_angle",
                 is_exchange ? WORDS("rotation_angle")
                             : WORDS("rotation_angle", "theta", "angle", "omega", "rotation"),
                 &angles, error) ||
      !sort_frames(&reader, keys, angles, error) ||
      !add_field(&reader, "_white", &file->flats, error) ||
      !add_field(&reader, "_dark", &file->darks, error))
    return FALSE;
  file->orbit.beam = MI_BEAM_PARALLEL;
  file->states_beam = TRUE;
  file->orbit.pixel[MI_COLUMN] =
      read_pixel_size(&reader, WORDS("x_pixel_size", "actual_pixel_size_x"));
  file->orbit.pixel[MI_ROW] =
      read_pixel_size(&reader, WORDS("y_pixel_size", "actual_pixel_size_y"));
  name_datasets(file);
  name_candidates(file->facts, "stacks", _("Stacks in the file"), stacks);
  name_candidates(file->facts, "lists", _("Lists that fit"), lists);
  return TRUE;
}

// Other formats are stored in HDF5 too, so the signature alone proves nothing.
static gboolean recognise(const MiProbe *probe) {
  g_autoptr(MiHdf5) hdf5 = mi_hdf5_recognise(probe) ? mi_hdf5_open(probe->path, NULL) : NULL;
  return hdf5 && (mi_hdf5_exists(hdf5, "/exchange") || mi_hdf5_exists(hdf5, "/entry"));
}

const MiFormat mi_format_ct_hdf5 = {
    .name = "ct-hdf5",
    .title = N_("CT scan in HDF5 (Data Exchange, NeXus)"),
    .suffixes = ".h5 .hdf5 .hdf .nxs .nx",
    .holds = MI_HOLDS_CT_DATA,
    .recognise = recognise,
    .describe = mi_ct_file_describe,
};
