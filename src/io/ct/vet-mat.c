// Level 5 is a header, then elements that each start with their type and length. A matrix is such
// an element with others inside: flags, sizes, a name, and then its numbers or further matrices.
#include "base/memory.h"
#include "io/ct/mat-file.h"
#include "io/ct/vetting.h"
#include "io/unpacking.h"

#include <string.h>

#define HEADER_LENGTH 128
#define VERSION_AT 124
#define VERSION_5 0x0100
#define VERSION_7_3 0x0200
#define TAG_LENGTH 8
#define FLAGS_LENGTH 8
#define MAX_DEPTH 64
#define MAX_AXES 64
#define MAX_EMPTY 65536 // elements that take no room in the file
#define IS_COMPLEX 0x800

// After a failure, everything reads as 0.
typedef struct {
  const guint8 *bytes;
  gsize length;
  gboolean big_endian;
  MiInflater *inflater; // instead of `bytes`; may be NULL
  gsize position;
  gboolean failed;
} Source;

static void take(Source *source, void *target, gsize length) {
  source->failed =
      source->failed || (source->inflater ? !mi_inflater_read(source->inflater, target, length)
                                          : length > source->length - source->position);
  if (source->failed)
    return;
  if (target && !source->inflater)
    memcpy(target, source->bytes + source->position, length);
  source->position += length;
}

static guint32 take_word(Source *source) {
  guint32 word = 0;
  take(source, &word, sizeof word);
  return source->failed ? 0 : source->big_endian ? GUINT32_SWAP_LE_BE(word) : word;
}

static void skip_to(Source *source, gsize position) {
  source->failed |= position < source->position;
  take(source, NULL, position - source->position);
}

typedef struct {
  guint32 type, length;
  gsize end; // with its padding
} Tag;

// Up to four bytes may share their eight with a short tag.
static Tag take_tag(Source *source) {
  guint32 first = take_word(source);
  if (first >> 16)
    return (Tag){first & 0xffff, first >> 16, source->position + 4};
  guint32 length = take_word(source);
  return (Tag){first, length, source->position + mi_round_up(length, TAG_LENGTH)};
}

static void skip_element(Source *source) {
  skip_to(source, take_tag(source).end);
}

// matio does not follow the tags of a matrix's head, so with any but the usual ones it would read
// other bytes than were checked here.
static Tag take_usual_tag(Source *source, guint32 type, guint32 least, guint32 most) {
  Tag tag = take_tag(source);
  source->failed |= tag.type != type || tag.length < least || tag.length > most ||
                    tag.length > tag.end - source->position;
  return tag;
}

// Returns their length.
static guint32 skip_names(Source *source) {
  Tag names = take_usual_tag(source, MAT_T_INT8, 0, G_MAXUINT32);
  skip_to(source, names.end);
  return names.length;
}

static gsize count_values(Source *source) {
  Tag sizes = take_usual_tag(source, MAT_T_INT32, sizeof(guint32), MAX_AXES * sizeof(guint32));
  gsize count = 1;
  for (gsize axis = 0; !source->failed && axis < sizes.length / sizeof(guint32); axis++)
    count = mi_size_product(count, take_word(source));
  skip_to(source, sizes.end);
  return count;
}

static void check_numbers(Source *source, gsize count) {
  Tag numbers = take_tag(source);
  gsize size = numbers.type <= MAT_T_UINT64 ? Mat_SizeOf(numbers.type) : 0;
  source->failed |= numbers.length != mi_size_product(count, size) || (size == 0 && count > 0);
  skip_to(source, numbers.end);
}

static gsize count_fields(Source *source) {
  Tag tag = take_usual_tag(source, MAT_T_INT32, sizeof(guint32), sizeof(guint32));
  guint32 name_length = take_word(source);
  skip_to(source, tag.end);
  return skip_names(source) / MAX(name_length, 1);
}

static void check_matrix(Source *source, Tag matrix, int depth);

static void check_members(Source *source, gsize count, int depth) {
  source->failed |= depth > MAX_DEPTH;
  for (gsize i = 0; i < count && !source->failed; i++) {
    Tag member = take_tag(source);
    check_matrix(source, member, depth + 1);
    skip_to(source, member.end);
  }
}

static void check_matrix(Source *source, Tag matrix, int depth) {
  source->failed |= matrix.type != MAT_T_MATRIX;
  if (matrix.length == 0 || source->failed)
    return;
  Tag tag = take_usual_tag(source, MAT_T_UINT32, FLAGS_LENGTH, FLAGS_LENGTH);
  guint32 flags = take_word(source), kind = flags & 0xff;
  skip_to(source, tag.end);
  if (kind == MAT_C_OPAQUE)
    return;
  gsize count = count_values(source);
  skip_names(source);
  if (kind >= MAT_C_DOUBLE && kind <= MAT_C_UINT64) {
    for (int part = 0; part < (flags & IS_COMPLEX ? 2 : 1); part++)
      check_numbers(source, count);
  } else if (kind == MAT_C_STRUCT) {
    check_members(source, mi_size_product(count, count_fields(source)), depth);
  } else if (kind == MAT_C_CELL || kind == MAT_C_FUNCTION) {
    check_members(source, count, depth);
  } else if (kind == MAT_C_CHAR && source->position < matrix.end) {
    skip_element(source);
  } else if (kind == MAT_C_SPARSE) {
    while (source->position < matrix.end && !source->failed)
      skip_element(source);
  }
  source->failed |= kind != MAT_C_SPARSE && count > MAX_EMPTY + source->position;
}

static gboolean check_variable(Source file, Tag tag) {
  g_auto(MiInflater) inflater;
  mi_inflater_init(&inflater, file.bytes + file.position, tag.length);
  if (tag.type == MAT_T_COMPRESSED) {
    file = (Source){.big_endian = file.big_endian, .inflater = &inflater};
    tag = take_tag(&file);
  }
  check_matrix(&file, tag, 0);
  return !file.failed;
}

static gboolean vet_level_5(Source file, const char *path, GError **error) {
  while (file.position + TAG_LENGTH <= file.length) {
    gsize start = file.position;
    Tag tag = take_tag(&file);
    if (tag.length > file.length - file.position)
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("“%s” is cut short: %zu bytes were expected, but %zu were found."), path,
                     file.position + tag.length, file.length);
    if (tag.length > 0 && !check_variable(file, tag))
      return mi_fail(
          error, MI_ERROR_FORMAT,
          _("“%s” is damaged: the variable at byte %zu does not hold what its sizes claim."), path,
          start);
    file.position += tag.length;
  }
  return TRUE;
}

// Level 4 is variables alone: type, rows, columns, a flag, the name's length, name and numbers.
static gboolean vet_level_4(Source file, const char *path, GError **error) {
  static const gsize sizes[] = {8, 4, 4, 2, 2, 1};
  file.big_endian = file.length > 4 && file.bytes[2] != 0;
  while (file.position < file.length && !file.failed) {
    guint32 precision = take_word(&file) / 10 % 10, rows = take_word(&file),
            columns = take_word(&file);
    gsize parts = take_word(&file) ? 2 : 1;
    take(&file, NULL, take_word(&file));
    take(&file, NULL,
         precision < G_N_ELEMENTS(sizes)
             ? mi_size_product((gsize)rows * columns, parts * sizes[precision])
             : G_MAXSIZE);
  }
  return !file.failed ||
         mi_fail(error, MI_ERROR_FORMAT, _("“%s” is damaged, or is not a MATLAB file."), path);
}

static gboolean vet_hdf5_based(const char *path, GError **error) {
  g_autoptr(MiHdf5) file = mi_hdf5_open(path, error);
  g_autoptr(GPtrArray) names = file ? mi_hdf5_list_datasets(file) : NULL;
  for (guint i = 0; names && i < names->len; i++)
    if (!mi_hdf5_check_stored(file, names->pdata[i], error))
      return FALSE;
  return file != NULL;
}

gboolean mi_vet_mat(GBytes *file, const char *path, GError **error) {
  Source source = {g_bytes_get_data(file, NULL), g_bytes_get_size(file)};
  const guint8 *mark =
      source.length >= HEADER_LENGTH ? source.bytes + VERSION_AT : (const guint8[4]){0};
  source.big_endian = memcmp(mark + 2, "MI", 2) == 0;
  int version = source.big_endian                ? mark[0] << 8 | mark[1]
                : memcmp(mark + 2, "IM", 2) == 0 ? mark[1] << 8 | mark[0]
                                                 : 0;
  if (version == VERSION_7_3)
    return vet_hdf5_based(path, error);
  source.position = version == VERSION_5 ? HEADER_LENGTH : 0;
  return (version == VERSION_5 ? vet_level_5 : vet_level_4)(source, path, error);
}
