// NumPy's .npz archives as PETALO uses them: the columns of events, or a sensitivity image.
#include "base/memory.h"
#include "io/file.h"
#include "io/npy.h"
#include "io/pet/coordinates.h"
#include "io/unpacking.h"

#include <string.h>
#include <zip.h>

#define MEMBER_SUFFIX ".npy"

typedef struct {
  const char *path;
  zip_t *zip;
  gsize size;
  GStrv names; // of the members, without their suffix
} Archive;

static void clear_archive(Archive *archive) {
  g_clear_pointer(&archive->zip, zip_discard);
  g_strfreev(archive->names);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Archive, clear_archive)

static gboolean open_archive(Archive *archive, const char *path, GError **error) {
  g_autoptr(GBytes) file = mi_file_map(path, error);
  if (!file)
    return FALSE;
  archive->path = path;
  archive->size = g_bytes_get_size(file);
  if (!(archive->zip = zip_open(path, ZIP_RDONLY, NULL)))
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” is cut short or no NumPy archive (.npz)."),
                   path);
  gsize count = zip_get_num_entries(archive->zip, 0);
  archive->names = g_new0(char *, count + 1);
  for (gsize i = 0; i < count; i++) {
    const char *name = zip_get_name(archive->zip, i, 0);
    gboolean is_array = name && mi_path_has_suffix(name, MEMBER_SUFFIX);
    archive->names[i] =
        g_strndup(is_array ? name : "", is_array ? strlen(name) - strlen(MEMBER_SUFFIX) : 0);
  }
  return TRUE;
}

typedef struct {
  char *name; // with the archive's
  zip_stat_t status;
  zip_file_t *stream;
} Member;

static void clear_member(Member *member) {
  g_free(member->name);
  g_clear_pointer(&member->stream, zip_fclose);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Member, clear_member)

static gboolean fail_on_member(const Archive *archive, const Member *member, GError **error) {
  zip_error_t *cause =
      member->stream ? zip_file_get_error(member->stream) : zip_get_error(archive->zip);
  return zip_error_code_zip(cause) == ZIP_ER_OK
             ? mi_fail(
                   error, MI_ERROR_FORMAT,
                   _("“%s” is damaged: it does not hold the %zu bytes that the archive claims."),
                   member->name, (gsize)member->status.size)
             : mi_fail(error, MI_ERROR_FORMAT, _("“%s” is damaged: %s."), member->name,
                       zip_error_strerror(cause));
}

// Checks the array's header against the size that the archive claims, and with `prove` that size
// against the data.
static gboolean read_layout(const Archive *archive, guint index, Member *member, gboolean prove,
                            MiArray *layout, GError **error) {
  member->name = g_strdup_printf("%s: %s", archive->path, archive->names[index]);
  zip_stat_index(archive->zip, index, 0, &member->status);
  member->stream = zip_fopen_index(archive->zip, index, 0);
  guint8 bytes[1 << 16];
  zip_int64_t got = member->stream ? zip_fread(member->stream, bytes, sizeof bytes) : -1;
  gsize size = member->status.size, found = got;
  if (got < 0)
    return fail_on_member(archive, member, error);
  if (!mi_npy_parse_layout(bytes, got, size, member->name, layout, error))
    return FALSE;
  if (!prove || size <= MI_TRUSTED_BYTES || size <= MIN(member->status.comp_size, archive->size))
    return TRUE;
  gboolean possible =
      member->status.comp_method != ZIP_CM_DEFLATE || size / MI_MAX_DEFLATE_RATIO <= archive->size;
  while (possible && found < size && (got = zip_fread(member->stream, bytes, sizeof bytes)) > 0)
    found += got;
  return found == size || fail_on_member(archive, member, error);
}

static MiArray *read_member(gconstpointer file, guint index, GError **error) {
  const Archive *archive = file;
  g_auto(Member) member = {0};
  if (!read_layout(archive, index, &member, TRUE, &(MiArray){0}, error))
    return NULL;
  gsize size = member.status.size;
  // Asking for a byte more makes the library reach the end, where it compares the checksum.
  g_autofree guint8 *bytes = mi_allocate(size + 1, 1, _("The array"), error);
  if (!bytes)
    return NULL;
  zip_fclose(member.stream);
  member.stream = zip_fopen_index(archive->zip, index, 0);
  if (!member.stream || zip_fread(member.stream, bytes, size + 1) != (zip_int64_t)size ||
      zip_fread(member.stream, bytes + size, 1) != 0)
    return fail_on_member(archive, &member, error), NULL;
  return mi_npy_parse(bytes, size, member.name, error);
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

// The index of the one array of which `wanted` holds, or -1. Members that are no plain numbers are
// passed over.
static int find_member(const Archive *archive, gboolean (*wanted)(const MiArray *),
                       const char *what, GError **error) {
  g_autoptr(GError) damage = NULL;
  guint count = 0, found = 0;
  for (guint i = 0; archive->names[i]; i++) {
    g_auto(Member) member = {0};
    MiArray layout;
    if (*archive->names[i] &&
        read_layout(archive, i, &member, FALSE, &layout, damage ? NULL : &damage) &&
        wanted(&layout) && count++ == 0)
      found = i;
  }
  if (count == 1)
    return (int)found;
  g_autofree char *names = g_strjoinv(", ", archive->names);
  g_set_error(error, MI_ERROR, MI_ERROR_FORMAT, _("“%s” must hold %s, but has %u among: %s.%s%s"),
              archive->path, what, count, names, damage ? " " : "", damage ? damage->message : "");
  return -1;
}

static MiArray *read_only_member(const Archive *archive, gboolean (*wanted)(const MiArray *),
                                 const char *what, GError **error) {
  int index = find_member(archive, wanted, what, error);
  return index < 0 ? NULL : read_member(archive, index, error);
}

gboolean mi_npz_read(MiPetData *data, const MiPetSource *source, GError **error) {
  g_auto(Archive) archive = {0};
  if (!open_archive(&archive, source->path, error))
    return FALSE;
  if (has_columns(&archive)) {
    MiColumns columns = {(const char *const *)archive.names, read_member, &archive};
    data->events = mi_events_from_columns(&columns, source, error);
  } else {
    g_autoptr(MiArray) table = read_only_member(
        &archive, is_table, _("the columns of events (x1, y1, z1, t1, x2 …) or one table of N × 8"),
        error);
    data->events = table ? mi_events_from_table(table, NULL, source, error) : NULL;
  }
  return data->events != NULL;
}

static MiImage *read_image(const char *path, const MiTask *task, GError **error) {
  g_auto(Archive) archive = {0};
  g_autoptr(MiArray) array =
      open_archive(&archive, path, error)
          ? read_only_member(&archive, is_volume, _("one array with three axes"), error)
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
  return open_archive(&archive, path, NULL) &&
         (has_columns(&archive) || find_member(&archive, is_table, "", NULL) >= 0);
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
  return (holds_events(path) ? mi_pet_file_describe : mi_image_describe)(path, facts, task, error);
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
