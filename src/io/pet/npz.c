// NumPy's .npz archives as PETALO uses them: the columns of events, or a sensitivity image.
#include "base/memory.h"
#include "io/npy.h"
#include "io/pet/coordinates.h"

#include <string.h>
#include <zip.h>

#define MEMBER_SUFFIX ".npy"

typedef struct {
  const char *path;
  zip_t *zip;
  GStrv names; // of the members, without their suffix
} Archive;

static void clear_archive(Archive *archive) {
  g_clear_pointer(&archive->zip, zip_discard);
  g_strfreev(archive->names);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Archive, clear_archive)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(zip_file_t, zip_fclose)

static gboolean open_archive(Archive *archive, const char *path, GError **error) {
  archive->path = path;
  if (!(archive->zip = zip_open(path, ZIP_RDONLY, NULL)))
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” is cut short or no NumPy archive (.npz)."),
                   path);
  gsize count = zip_get_num_entries(archive->zip, 0);
  archive->names = g_new0(char *, count + 1);
  for (gsize i = 0; i < count; i++) {
    const char *name = zip_get_name(archive->zip, i, 0);
    gboolean is_array = name && g_str_has_suffix(name, MEMBER_SUFFIX);
    archive->names[i] =
        g_strndup(is_array ? name : "", is_array ? strlen(name) - strlen(MEMBER_SUFFIX) : 0);
  }
  return TRUE;
}

static MiArray *read_member(gconstpointer file, guint member, GError **error) {
  const Archive *archive = file;
  g_autofree char *name = g_strdup_printf("%s: %s", archive->path, archive->names[member]);
  zip_stat_t status = {0};
  zip_stat_index(archive->zip, member, 0, &status);
  // Asking for a byte more makes the library reach the end, where it compares the checksum.
  g_autofree guint8 *bytes =
      mi_allocate(MAX(status.size, status.size + 1), 1, _("The array"), error);
  if (!bytes)
    return NULL;
  g_autoptr(zip_file_t) stream = zip_fopen_index(archive->zip, member, 0);
  if (!stream || zip_fread(stream, bytes, status.size + 1) != (zip_int64_t)status.size ||
      zip_fread(stream, bytes + status.size, 1) != 0)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” is damaged: %s."), name,
                        stream ? zip_file_strerror(stream) : zip_strerror(archive->zip));
  return mi_npy_parse(bytes, status.size, name, error);
}

static gboolean has_columns(const Archive *archive) {
  return mi_columns_name_events((const char *const *)archive->names);
}

static gboolean is_table(const MiArray *array) {
  return array->rank == 2 && mi_is_event_width(array->shape[1]);
}

static gboolean is_volume(const MiArray *array) {
  return array->rank == 3 &&
         MAX(MAX(array->shape[0], array->shape[1]), array->shape[2]) <= MI_GRID_MAX_SIZE;
}

// The one array of which `wanted` holds. Members that are no plain numbers are passed over.
static MiArray *find_member(const Archive *archive, gboolean (*wanted)(const MiArray *),
                            const char *what, GError **error) {
  g_autoptr(MiArray) found = NULL;
  g_autoptr(GError) damage = NULL;
  guint count = 0;
  for (guint i = 0; archive->names[i]; i++) {
    g_autoptr(MiArray) array =
        *archive->names[i] ? read_member(archive, i, damage ? NULL : &damage) : NULL;
    if (array && wanted(array) && count++ == 0)
      found = g_steal_pointer(&array);
  }
  if (count == 1)
    return g_steal_pointer(&found);
  g_autofree char *names = g_strjoinv(", ", archive->names);
  return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” must hold %s, but has %u among: %s.%s%s"),
                      archive->path, what, count, names, damage ? " " : "",
                      damage ? damage->message : "");
}

gboolean mi_npz_read(MiPetData *data, const MiPetSource *source, GError **error) {
  g_auto(Archive) archive = {0};
  if (!open_archive(&archive, source->path, error))
    return FALSE;
  if (has_columns(&archive)) {
    MiColumns columns = {(const char *const *)archive.names, read_member, &archive};
    data->events = mi_events_from_columns(&columns, source, error);
  } else {
    g_autoptr(MiArray) table =
        find_member(&archive, is_table,
                    _("the columns of events (x1, y1, z1, t1, x2 …) or one table of N × 8"), error);
    data->events = table ? mi_events_from_table(table, NULL, source, error) : NULL;
  }
  return data->events != NULL;
}

static MiImage *read_image(const char *path, const MiTask *task, GError **error) {
  g_auto(Archive) archive = {0};
  g_autoptr(MiArray) array =
      open_archive(&archive, path, error)
          ? find_member(&archive, is_volume, _("one array with three axes"), error)
          : NULL;
  if (!array)
    return NULL;
  const gsize *shape = array->shape;
  MiGrid grid = {.size = {(int)shape[0], (int)shape[1], (int)shape[2]}, .voxel = {1, 1, 1}};
  MiImage *image = mi_image_new(&grid, error);
  if (!image)
    return NULL;
  image->grid_known = FALSE;
  for (gsize i = 0; i < array->count; i++) {
    gsize row = i / shape[2];
    image->values[mi_grid_offset(&grid, (int)(row / shape[1]), (int)(row % shape[1]),
                                 (int)(i % shape[2]))] = (float)mi_array_get(array, i);
  }
  mi_task_note(task, _("The array in “%s” is read as [x][y][z], as PETALO stores it."), path);
  return image;
}

static gboolean holds_events(const char *path) {
  g_auto(Archive) archive = {0};
  if (!open_archive(&archive, path, NULL))
    return FALSE;
  g_autoptr(MiArray) table =
      has_columns(&archive) ? NULL : find_member(&archive, is_table, "", NULL);
  return table || has_columns(&archive);
}

static gboolean recognise(const MiProbe *probe) {
  g_auto(Archive) archive = {0};
  return mi_probe_starts_with(probe, "PK\x03\x04", 4) &&
         open_archive(&archive, probe->path, NULL) && archive.names[0] && *archive.names[0];
}

static MiHolds holds_in(const MiProbe *probe) {
  return holds_events(probe->path) ? MI_HOLDS_PET_DATA : MI_HOLDS_IMAGE;
}

static gboolean describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  if (holds_events(path))
    return mi_pet_file_describe(path, facts, task, error);
  g_autoptr(MiImage) image = read_image(path, task, error);
  if (!image)
    return FALSE;
  mi_facts_add_grid(facts, &image->grid);
  mi_facts_add_statistics(facts, image->values, mi_grid_count(&image->grid));
  return TRUE;
}

const MiFormat mi_format_npz = {
    .name = "npz",
    .title = N_("NumPy archive"),
    .suffixes = ".npz",
    .holds = MI_HOLDS_PET_DATA | MI_HOLDS_IMAGE,
    .recognise = recognise,
    .holds_in = holds_in,
    .describe = describe,
    .read_image = read_image,
};
