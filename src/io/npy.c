#include "io/npy.h"

#include "base/memory.h"
#include "io/file.h"
#include "io/image/stored-values.h"

#include <string.h>

#define MAGIC "\x93NUMPY"
#define MAGIC_LENGTH 6

static const char *const type_codes[] = {
    [MI_UINT8] = "u1",   [MI_INT8] = "i1",    [MI_UINT16] = "u2", [MI_INT16] = "i2",
    [MI_UINT32] = "u4",  [MI_INT32] = "i4",   [MI_UINT64] = "u8", [MI_INT64] = "i8",
    [MI_FLOAT32] = "f4", [MI_FLOAT64] = "f8",
};

typedef struct {
  MiElement element;
  guint rank;
  gsize shape[MI_ARRAY_MAX_RANK];
  gboolean big_endian, fortran_order;
  gsize length; // bytes before the values
} Header;

// The text of the header's dictionary after `key`'s colon.
static const char *find_value(const char *dictionary, const char *key) {
  const char *place = strstr(dictionary, key);
  place = place ? strchr(place, ':') : NULL;
  return place ? place + 1 + strspn(place + 1, " ") : "";
}

static gboolean parse_type(Header *header, const char *text) {
  if (strlen(text) < 5 || text[4] != text[0])
    return FALSE;
  header->big_endian = text[1] == '>';
  const char *code = g_str_has_prefix(text + 2, "b1") ? "u1" : text + 2;
  for (guint element = 0; element < G_N_ELEMENTS(type_codes); element++)
    if (g_str_has_prefix(code, type_codes[element])) {
      header->element = element;
      return TRUE;
    }
  return FALSE;
}

static gboolean parse_shape(Header *header, const char *text) {
  if (*text++ != '(')
    return FALSE;
  for (;;) {
    text += strspn(text, " ,L");
    if (*text == ')')
      return TRUE;
    if (!g_ascii_isdigit(*text) || header->rank == MI_ARRAY_MAX_RANK)
      return FALSE;
    char *end = NULL;
    header->shape[header->rank++] = g_ascii_strtoull(text, &end, 10);
    text = end;
  }
}

static gboolean parse_header(Header *header, const guint8 *bytes, gsize length, const char *name,
                             GError **error) {
  if (length < 12 || memcmp(bytes, MAGIC, MAGIC_LENGTH) != 0)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” is not a NumPy array (.npy)."), name);
  gboolean first_version = bytes[MAGIC_LENGTH] == 1;
  gsize start = first_version ? 10 : 12;
  gsize text_length = (gsize)mi_element_get(bytes + 8, first_version ? MI_UINT16 : MI_UINT32, 0);
  if (text_length > length - start)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” is cut short inside its header."), name);
  g_autofree char *text = g_strndup((const char *)bytes + start, text_length);
  *header = (Header){
      .fortran_order = g_str_has_prefix(find_value(text, "fortran_order"), "True"),
      .length = start + text_length,
  };
  if (!parse_type(header, find_value(text, "descr")))
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” does not hold plain integers, float32 or float64. Save it with "
                     "array.astype('float32')."),
                   name);
  if (!parse_shape(header, find_value(text, "shape")))
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” has no readable shape of up to %d axes."), name,
                   MI_ARRAY_MAX_RANK);
  return TRUE;
}

static void copy_from_fortran_order(MiArray *array, const guint8 *source) {
  gsize size = mi_element_size(array->element);
  for (gsize i = 0; i < array->count; i++) {
    gsize rest = i, place = 0;
    for (guint axis = 0; axis < array->rank; axis++) {
      place = place * array->shape[axis] + rest % array->shape[axis];
      rest /= array->shape[axis];
    }
    memcpy((guint8 *)array->values + place * size, source + i * size, size);
  }
}

// `size` is that of the whole file.
static gboolean check_size(const Header *header, gsize size, const char *name, GError **error) {
  gsize expected = mi_element_size(header->element), found = size - header->length;
  for (guint axis = 0; axis < header->rank; axis++)
    expected = mi_size_product(expected, header->shape[axis]);
  if (expected == found)
    return TRUE;
  g_autofree char *shape = mi_shape_describe(header->rank, header->shape);
  return mi_fail(
      error, MI_ERROR_FORMAT,
      _("“%s” is cut short or damaged: %s values of %s take %zu bytes, but %zu follow the header."),
      name, shape, mi_element_name(header->element), expected, found);
}

gboolean mi_npy_parse_layout(const guint8 *head, gsize length, gsize size, const char *name,
                             MiArray *layout, GError **error) {
  Header header;
  if (!parse_header(&header, head, MIN(length, size), name, error) ||
      !check_size(&header, size, name, error))
    return FALSE;
  *layout = (MiArray){header.element, header.rank};
  memcpy(layout->shape, header.shape, sizeof header.shape);
  return TRUE;
}

MiArray *mi_npy_parse(const guint8 *bytes, gsize length, const char *name, GError **error) {
  Header header;
  if (!parse_header(&header, bytes, length, name, error) ||
      !check_size(&header, length, name, error))
    return NULL;
  MiArray *array = mi_array_new(header.element, header.rank, header.shape, error);
  if (!array)
    return NULL;
  if (header.fortran_order)
    copy_from_fortran_order(array, bytes + header.length);
  else
    memcpy(array->values, bytes + header.length, length - header.length);
  if (header.big_endian)
    mi_elements_swap_bytes(array->values, array->element, array->count);
  return array;
}

MiArray *mi_npy_read(const char *path, GError **error) {
  g_autoptr(GBytes) bytes = mi_file_map(path, error);
  return bytes ? mi_npy_parse(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), path, error)
               : NULL;
}

int mi_npy_rank(const char *path) {
  g_autoptr(GBytes) bytes = mi_file_map(path, NULL);
  Header header;
  return bytes && parse_header(&header, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes),
                               path, NULL)
             ? (int)header.rank
             : -1;
}

GBytes *mi_npy_header(const char *type, guint rank, const gsize *shape) {
  GString *text = g_string_new_len(MAGIC "\x01\x00\x00\x00", MAGIC_LENGTH + 4);
  g_string_append_printf(text, "{'descr': '%s', 'fortran_order': False, 'shape': (", type);
  for (guint axis = 0; axis < rank; axis++)
    g_string_append_printf(text, "%zu, ", shape[axis]);
  g_string_append(text, "), }");
  // The values start on a multiple of 64 bytes, after a line break.
  while ((text->len + 1) % 64 != 0)
    g_string_append_c(text, ' ');
  g_string_append_c(text, '\n');
  memcpy(text->str + MAGIC_LENGTH + 2, &(guint16){text->len - MAGIC_LENGTH - 4}, 2);
  return g_string_free_to_bytes(text);
}

gboolean mi_npy_write(const char *path, MiElement element, guint rank, const gsize *shape,
                      const void *values, GError **error) {
  gsize bytes = mi_element_size(element);
  g_autofree char *type = g_strconcat(bytes == 1 ? "|" : "<", type_codes[element], NULL);
  g_autoptr(GBytes) header = mi_npy_header(type, rank, shape);
  for (guint axis = 0; axis < rank; axis++)
    bytes *= shape[axis];
  g_autoptr(MiWriter) writer = mi_writer_new(path, error);
  if (!writer)
    return FALSE;
  mi_writer_put(writer, g_bytes_get_data(header, NULL), g_bytes_get_size(header));
  mi_writer_put(writer, values, bytes);
  return mi_writer_commit(writer, error);
}

static gboolean recognise(const MiProbe *probe) {
  return mi_probe_starts_with(probe, MAGIC, MAGIC_LENGTH);
}

// A table of 8 or 9 columns is a list of events; three axes are an image or CT projections.
static MiHolds holds_in(const MiProbe *probe) {
  Header header;
  if (!parse_header(&header, probe->head, probe->head_length, probe->path, NULL))
    return mi_format_npy.holds;
  if (header.rank == 1 || header.rank == 4 ||
      (header.rank == 2 && (header.shape[1] == 8 || header.shape[1] == 9)))
    return MI_HOLDS_PET_DATA;
  if (header.rank == 3 && header.shape[2] == 4 && header.shape[1] <= 3)
    return MI_HOLDS_CT_GEOMETRY;
  return MI_HOLDS_IMAGE | MI_HOLDS_CT_DATA | MI_HOLDS_PET_DATA;
}

static gboolean describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  g_autoptr(MiArray) array = mi_npy_read(path, error);
  g_autoptr(MiArray) floats = array ? mi_array_as_float(array, error) : NULL;
  if (!floats)
    return FALSE;
  g_autofree char *shape = mi_shape_describe(array->rank, array->shape);
  mi_facts_say(facts, _("Shape"), "%s", shape);
  json_t *sizes = json_array();
  for (guint axis = 0; axis < array->rank; axis++)
    json_array_append_new(sizes, json_integer((json_int_t)array->shape[axis]));
  mi_facts_put(facts, "shape", sizes);
  mi_facts_add_text(facts, "type", _("Type"), mi_element_name(array->element));
  mi_facts_add_values(facts, floats->values, floats->rank, floats->shape);
  return TRUE;
}

static MiImage *read_image(const char *path, const MiTask *task, GError **error) {
  g_autoptr(MiArray) array = mi_npy_read(path, error);
  return array ? mi_image_from_array(array, path, error) : NULL;
}

static gboolean write_image(const char *path, const MiImage *image, GError **error) {
  const int *size = image->grid.size;
  return mi_npy_write(path, MI_FLOAT32, 3, (gsize[]){size[MI_Z], size[MI_Y], size[MI_X]},
                      image->values, error);
}

static gboolean write_frames(const char *path, const GArray *frames, GError **error) {
  const MiGrid *grid = &mi_dynamic_at(frames, 0)->image->grid;
  gsize shape[] = {frames->len, grid->size[MI_Z], grid->size[MI_Y], grid->size[MI_X]};
  g_autoptr(MiArray) array = mi_array_new(MI_FLOAT32, 4, shape, error);
  for (gsize i = 0, count = mi_grid_count(grid); array && i < frames->len; i++)
    memcpy((float *)array->values + i * count, mi_dynamic_at(frames, i)->image->values,
           count * sizeof(float));
  return array && mi_npy_write(path, MI_FLOAT32, 4, shape, array->values, error);
}

const MiFormat mi_format_npy = {
    .name = "npy",
    .title = N_("NumPy array"),
    .suffixes = ".npy",
    .holds = MI_HOLDS_IMAGE | MI_HOLDS_CT_DATA | MI_HOLDS_CT_GEOMETRY | MI_HOLDS_PET_DATA,
    .recognise = recognise,
    .holds_in = holds_in,
    .describe = describe,
    .read_image = read_image,
    .write_image = write_image,
    .write_frames = write_frames,
};
