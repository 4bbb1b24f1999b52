#include "io/image/metaimage.h"

#include "io/file.h"
#include "io/image/orientation.h"
#include "io/image/stored-values.h"
#include "io/ini.h"
#include "io/neighbour.h"
#include "io/table.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

#define LAST_KEY "ElementDataFile"
#define MAX_HEADER 65536

static const char *const element_types[] = {
    [MI_UINT8] = "MET_UCHAR",       [MI_INT8] = "MET_CHAR",       [MI_UINT16] = "MET_USHORT",
    [MI_INT16] = "MET_SHORT",       [MI_UINT32] = "MET_UINT",     [MI_INT32] = "MET_INT",
    [MI_UINT64] = "MET_ULONG_LONG", [MI_INT64] = "MET_LONG_LONG", [MI_FLOAT32] = "MET_FLOAT",
    [MI_FLOAT64] = "MET_DOUBLE",
};

// The header as text, and its length in the file. Values may follow its last line.
static char *decode_header(const guint8 *bytes, gsize length, gsize *header_length) {
  length = MIN(length, MAX_HEADER);
  g_autofree char *start = g_strndup((const char *)bytes, length);
  const char *found = strcasestr(start, LAST_KEY);
  const guint8 *key = found ? bytes + (found - start) : NULL;
  const guint8 *end = key ? memchr(key, '\n', length - (key - bytes)) : NULL;
  *header_length = end ? (gsize)(end + 1 - bytes) : length;
  return mi_text_decode(bytes, *header_length);
}

static gboolean recognise(const MiProbe *probe) {
  gsize length = 0;
  g_autofree char *text =
      probe->is_folder ? NULL : decode_header(probe->head, probe->head_length, &length);
  return text && strcasestr(text, LAST_KEY) && strcasestr(text, "DimSize");
}

typedef struct {
  MiIni *keys;
  const char *path;
  int dimensions;
} Header;

// The first of `names` that is there must hold `count` numbers. Otherwise `numbers` is left alone.
static gboolean read_numbers(const Header *header, const char *const *names, int count,
                             double *numbers, GError **error) {
  while (names[1] && !mi_ini_text(header->keys, *names, NULL))
    names++;
  const char *text = mi_ini_text(header->keys, *names, NULL);
  g_autoptr(MiTable) table = text ? mi_table_parse(text, header->path, NULL) : NULL;
  if (text && (!table || table->numbers->len != (guint)count))
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s”: %s must be %d numbers, not “%s”."),
                   header->path, *names, count, text);
  if (table)
    memcpy(numbers, table->numbers->data, count * sizeof *numbers);
  return TRUE;
}

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static gboolean is_true(const Header *header, const char *key) {
  return strspn(mi_ini_text(header->keys, key, ""), "Tt1") > 0;
}

static gboolean read_storage(const Header *header, MiStoredValues *stored, GError **error) {
  double size[3] = {0, 0, 1};
  if (!read_numbers(header, NAMES("DimSize"), header->dimensions, size, error))
    return FALSE;
  for (int axis = 0; axis < 3; axis++) {
    if (size[axis] < 1 || size[axis] > MI_GRID_MAX_SIZE || size[axis] != floor(size[axis]))
      return mi_fail(error, MI_ERROR_FORMAT, _("“%s”: DimSize must be whole numbers from 1 to %d."),
                     header->path, MI_GRID_MAX_SIZE);
    stored->size[axis] = (int)size[axis];
  }
  stored->big_endian =
      is_true(header, "BinaryDataByteOrderMSB") || is_true(header, "ElementByteOrderMSB");
  stored->deflated = is_true(header, "CompressedData");
  const char *type = mi_ini_text(header->keys, "ElementType", "");
  for (stored->element = 0; stored->element < G_N_ELEMENTS(element_types); stored->element++)
    if (g_ascii_strcasecmp(type, element_types[stored->element]) == 0 &&
        mi_ini_number(header->keys, "ElementNumberOfChannels", 1) == 1)
      return TRUE;
  return mi_fail(error, MI_ERROR_FORMAT,
                 _("“%s” does not hold one plain number a voxel (ElementType “%s”)."), header->path,
                 type);
}

// Each row of TransformMatrix is the direction of one stored axis.
static gboolean read_placement(const Header *header, MiPlacement *placement, GError **error) {
  int n = header->dimensions;
  double spacing[3] = {1, 1, 1}, origin[3] = {0}, directions[9] = {0};
  for (int axis = 0; axis < n; axis++)
    directions[axis * n + axis] = 1;
  if (!read_numbers(header, NAMES("ElementSpacing", "ElementSize"), n, spacing, error) ||
      !read_numbers(header, NAMES("Offset", "Position", "Origin"), n, origin, error) ||
      !read_numbers(header, NAMES("TransformMatrix", "Rotation", "Orientation"), n * n, directions,
                    error))
    return FALSE;
  for (int axis = 0; axis < 3; axis++) {
    for (int stored = 0; stored < 3; stored++)
      placement->matrix[axis][stored] =
          spacing[stored] *
          (axis < n && stored < n ? directions[stored * n + axis] : axis == stored);
    placement->matrix[axis][3] = origin[axis];
  }
  return TRUE;
}

// "LIST", or "LIST 2D", is followed by a file for each slice.
static gboolean is_list(const char *name) {
  return g_str_has_prefix(name, "LIST") && !strchr(name, '.');
}

static MiImage *read_image(const char *path, const MiTask *task, GError **error) {
  g_autoptr(GBytes) file = mi_file_map(path, error);
  if (!file)
    return NULL;
  gsize length = 0;
  g_autofree char *text =
      decode_header(g_bytes_get_data(file, NULL), g_bytes_get_size(file), &length);
  g_autoptr(MiIni) keys = mi_ini_parse(text ? text : "", path, "");
  Header header = {keys, path, mi_ini_count(keys, "NDims", 3, NAN)};
  const char *name = mi_ini_text(keys, LAST_KEY, NULL);
  double skipped = mi_ini_number(keys, "HeaderSize", 0);
  if (!mi_ini_finish(keys, error))
    return NULL;
  if (header.dimensions < 2 || !name || is_list(name) || !(fabs(skipped) < 1e15))
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” is not a MetaImage of 2 or 3 dimensions with one ElementDataFile."),
                        path);
  gboolean local = g_ascii_strcasecmp(name, "LOCAL") == 0;
  g_autofree char *data_path = local ? g_strdup(path) : mi_path_named_in(path, name);
  MiStoredValues stored = {data_path, local ? (gssize)length : (gssize)skipped};
  MiPlacement placement;
  if (!read_storage(&header, &stored, error) || !read_placement(&header, &placement, error) ||
      !mi_ini_finish(keys, error))
    return NULL;
  g_autoptr(MiImage) values = mi_stored_values_read(&stored, error);
  MiImage *image = values ? mi_image_orient(values, &placement, path, task, error) : NULL;
  if (image)
    image->unit = g_strdup(mi_ini_text(keys, "Unit", NULL));
  return image;
}

static void append_numbers(GString *header, const char *key, const double numbers[3]) {
  g_string_append_printf(header, "%s =", key);
  for (int axis = 0; axis < 3; axis++)
    mi_csv_append_number(g_string_append_c(header, ' '), numbers[axis]);
  g_string_append_c(header, '\n');
}

static gboolean write_image(const char *path, const MiImage *image, GError **error) {
  const MiGrid *grid = &image->grid;
  g_autoptr(GString) header = g_string_new(
      "ObjectType = Image\nNDims = 3\nBinaryData = True\nBinaryDataByteOrderMSB = False\n"
      "CompressedData = False\nTransformMatrix = 1 0 0 0 1 0 0 0 1\n");
  append_numbers(header, "Offset",
                 (double[]){mi_grid_position(grid, MI_X, 0), mi_grid_position(grid, MI_Y, 0),
                            mi_grid_position(grid, MI_Z, 0)});
  append_numbers(header, "ElementSpacing", grid->voxel);
  append_numbers(header, "DimSize",
                 (double[]){grid->size[MI_X], grid->size[MI_Y], grid->size[MI_Z]});
  if (image->unit && !strchr(image->unit, '\n'))
    g_string_append_printf(header, "Unit = %s\n", image->unit);
  // The values keep the header's whole name, so that they replace no other .raw file.
  gboolean local = mi_path_has_suffix(path, ".mha");
  g_autofree char *data_path = g_strconcat(path, local ? "" : ".raw", NULL);
  g_autofree char *name = g_path_get_basename(data_path);
  g_string_append_printf(header, "ElementType = MET_FLOAT\n" LAST_KEY " = %s\n",
                         local ? "LOCAL" : name);
  return mi_stored_values_write(path, header->str, data_path, image, error);
}

const MiFormat mi_format_metaimage = {
    .name = "metaimage",
    .title = N_("MetaImage"),
    .suffixes = ".mha .mhd",
    .holds = MI_HOLDS_IMAGE | MI_HOLDS_GRID,
    .recognise = recognise,
    .read_image = read_image,
    .write_image = write_image,
};
