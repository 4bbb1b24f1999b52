#include "io/ct/den.h"

#include "base/memory.h"
#include "io/ct/readers.h"
#include "io/file.h"
#include "io/image/stored-values.h"

#include <string.h>

#define LEGACY_LENGTH 6
#define EXTENDED_LENGTH 4096
#define MAX_DIMENSIONS 16

// By the extended header's type code.
static const MiElement coded_elements[] = {MI_UINT16, MI_INT16,   MI_UINT32,  MI_INT32, MI_UINT64,
                                           MI_INT64,  MI_FLOAT32, MI_FLOAT64, MI_UINT8};

typedef struct {
  MiElement element;
  gsize shape[3];
  gboolean y_major;
  gsize length;
} Header;

static guint word(const guint8 *bytes, gsize index) {
  return (guint)mi_element_get(bytes, MI_UINT16, index);
}

static gsize count_values(const Header *header) {
  return mi_size_product(mi_size_product(header->shape[0], header->shape[1]), header->shape[2]);
}

static gboolean parse_legacy(Header *header, const guint8 *bytes, guint64 size, const char *path,
                             GError **error) {
  *header =
      (Header){.shape = {word(bytes, 2), word(bytes, 0), word(bytes, 1)}, .length = LEGACY_LENGTH};
  gsize count = count_values(header), found = size - LEGACY_LENGTH;
  static const MiElement implied[] = {MI_UINT16, MI_FLOAT32, MI_FLOAT64};
  for (gsize i = 0; count > 0 && i < G_N_ELEMENTS(implied); i++)
    if (found == count * mi_element_size(implied[i])) {
      header->element = implied[i];
      return TRUE;
    }
  g_autofree char *shape = mi_shape_describe(3, header->shape);
  return mi_fail(error, MI_ERROR_FORMAT,
                 _("“%s” is cut short or is no DEN file: for %s values, %zu, %zu or %zu bytes were "
                   "expected after the header, but %zu were found."),
                 path, shape, 2 * count, 4 * count, 8 * count, found);
}

static gboolean parse_extended(Header *header, const guint8 *bytes, guint64 size, const char *path,
                               GError **error) {
  guint dimensions = word(bytes, 1), order = word(bytes, 3), code = word(bytes, 4);
  if (dimensions == 0 || dimensions > MAX_DIMENSIONS || order > 1 ||
      code >= G_N_ELEMENTS(coded_elements) ||
      word(bytes, 2) != mi_element_size(coded_elements[code]))
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” has no valid DEN header: it names %u dimensions, memory order %u, and "
                     "type %u of %u bytes."),
                   path, dimensions, order, code, word(bytes, 2));
  *header = (Header){coded_elements[code], {1, 1, 1}, order == 1, EXTENDED_LENGTH};
  for (guint dimension = 0; dimension < dimensions; dimension++) {
    gsize *axis = &header->shape[2 - MIN(dimension, 2)];
    *axis = mi_size_product(*axis, (gsize)mi_element_get(bytes + 10, MI_UINT32, dimension));
  }
  gsize expected = mi_size_product(count_values(header), mi_element_size(header->element));
  gsize found = size - EXTENDED_LENGTH;
  if (expected == 0)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” holds no values."), path);
  if (expected == found)
    return TRUE;
  g_autofree char *shape = mi_shape_describe(3, header->shape);
  return mi_fail(error, MI_ERROR_FORMAT,
                 _("“%s” is cut short or damaged: for %s values of %s, %zu bytes were expected "
                   "after the header, but %zu were found."),
                 path, shape, mi_element_name(header->element), expected, found);
}

static gboolean parse_header(Header *header, const guint8 *bytes, guint64 size, const char *path,
                             GError **error) {
  gboolean extended = size >= 2 && word(bytes, 0) == 0;
  int length = extended ? EXTENDED_LENGTH : LEGACY_LENGTH;
  if (size < (guint64)length)
    return mi_fail(
        error, MI_ERROR_FORMAT,
        _("“%s” is cut short: a DEN header of %d bytes was expected, but %d were found."), path,
        length, (int)size);
  return (extended ? parse_extended : parse_legacy)(header, bytes, size, path, error);
}

// KCT reads matrices row after row whatever the header says of the order.
static gboolean holds_matrices(const Header *header) {
  return header->element == MI_FLOAT64 && header->shape[2] == 4 &&
         (header->shape[1] == 2 || header->shape[1] == 3);
}

static void copy_transposed_frames(MiArray *array, const guint8 *source) {
  gsize size = mi_element_size(array->element), rows = array->shape[1], columns = array->shape[2];
  guint8 *target = array->values;
  for (gsize frame = 0; frame < array->shape[0]; frame++, source += rows * columns * size)
    for (gsize y = 0; y < rows; y++)
      for (gsize x = 0; x < columns; x++, target += size)
        memcpy(target, source + (x * rows + y) * size, size);
}

static MiArray *read_with_header(const char *path, Header *header, GError **error) {
  g_autoptr(GBytes) file = mi_file_map(path, error);
  if (!file)
    return NULL;
  gsize size = 0;
  const guint8 *bytes = g_bytes_get_data(file, &size);
  if (!parse_header(header, bytes, size, path, error))
    return NULL;
  MiArray *array = mi_array_new(header->element, 3, header->shape, error);
  if (array && header->y_major && !holds_matrices(header))
    copy_transposed_frames(array, bytes + header->length);
  else if (array)
    memcpy(array->values, bytes + header->length, size - header->length);
  return array;
}

MiArray *mi_den_read(const char *path, GError **error) {
  Header header;
  return read_with_header(path, &header, error);
}

gboolean mi_den_write(const char *path, MiElement element, const gsize shape[3], const void *values,
                      gboolean legacy, GError **error) {
  if (legacy && MAX(shape[0], MAX(shape[1], shape[2])) > G_MAXUINT16)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("“%s” cannot be a legacy DEN file, whose sizes end at 65535."), path);
  guint16 code = 0;
  while (code < G_N_ELEMENTS(coded_elements) && coded_elements[code] != element)
    code++;
  g_return_val_if_fail(code < G_N_ELEMENTS(coded_elements), FALSE);
  g_autoptr(MiWriter) writer = mi_writer_new(path, error);
  if (!writer)
    return FALSE;
  if (legacy) {
    mi_writer_put(writer, (guint16[]){shape[1], shape[2], shape[0]}, LEGACY_LENGTH);
  } else {
    guint16 header[EXTENDED_LENGTH / 2] = {0, 3, mi_element_size(element), 0, code};
    memcpy(header + 5, (guint32[]){shape[2], shape[1], shape[0]}, 3 * sizeof(guint32));
    mi_writer_put(writer, header, sizeof header);
  }
  mi_writer_put(writer, values, shape[0] * shape[1] * shape[2] * mi_element_size(element));
  return mi_writer_commit(writer, error);
}

// There is no magic number, but a header that accounts for every byte is as good.
static gboolean recognise(const MiProbe *probe) {
  Header header;
  return !probe->is_folder && parse_header(&header, probe->head, probe->size, probe->path, NULL);
}

static MiHolds holds_in(const MiProbe *probe) {
  Header header;
  if (!parse_header(&header, probe->head, probe->size, probe->path, NULL))
    return mi_format_den.holds;
  return holds_matrices(&header) ? MI_HOLDS_CT_GEOMETRY : MI_HOLDS_IMAGE | MI_HOLDS_CT_DATA;
}

static gboolean describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  Header header;
  g_autoptr(MiArray) array = read_with_header(path, &header, error);
  if (!array)
    return FALSE;
  const char *extended = header.y_major ? "extended, y-major" : "extended";
  mi_facts_add_text(facts, "header", _("Header"),
                    header.length == LEGACY_LENGTH ? "legacy" : extended);
  const gsize *shape = header.shape;
  mi_facts_say(facts, _("Size"), _("%zu × %zu, %zu frames"), shape[2], shape[1], shape[0]);
  mi_facts_put(
      facts, "size",
      json_pack("[III]", (json_int_t)shape[2], (json_int_t)shape[1], (json_int_t)shape[0]));
  mi_facts_add_text(facts, "type", _("Type"), mi_element_name(header.element));
  if (holds_matrices(&header))
    return mi_ct_file_describe(path, facts, task, error);
  g_autoptr(MiArray) floats = mi_array_as_float(array, error);
  if (floats)
    mi_facts_add_values(facts, floats->values, floats->rank, floats->shape);
  return floats != NULL;
}

static MiImage *read_image(const char *path, const MiTask *task, GError **error) {
  g_autoptr(MiArray) array = mi_den_read(path, error);
  return array ? mi_image_from_array(array, path, error) : NULL;
}

static gboolean write_image(const char *path, const MiImage *image, GError **error) {
  const int *size = image->grid.size;
  return mi_den_write(path, MI_FLOAT32, (gsize[]){size[MI_Z], size[MI_Y], size[MI_X]},
                      image->values, FALSE, error);
}

const MiFormat mi_format_den = {
    .name = "den",
    .title = N_("KCT DEN array"),
    .suffixes = ".den .matrices",
    .holds = MI_HOLDS_IMAGE | MI_HOLDS_CT_DATA | MI_HOLDS_CT_GEOMETRY,
    .recognise = recognise,
    .holds_in = holds_in,
    .describe = describe,
    .read_image = read_image,
    .write_image = write_image,
};
