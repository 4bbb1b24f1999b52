#include "io/image/interfile.h"

#include "io/header-keys.h"
#include "io/image/orientation.h"
#include "io/image/stored-values.h"
#include "io/neighbour.h"
#include "io/table.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

#define MAX_LENGTH 1e9
#define OUR_SYSTEM "Michelo"

static gboolean recognise(const MiProbe *probe) {
  if (!probe->text || !strcasestr(probe->text, "INTERFILE"))
    return FALSE;
  g_auto(MiKeys) keys = mi_keys_parse(probe->text, probe->path);
  return mi_keys_text(&keys, "scaling factor (mm/pixel) [1]") &&
         !strcasestr(probe->text, "ring difference") && !strcasestr(probe->text, "projections");
}

// Version 3.3 of the standard describes the third axis in words of its own.
static void read_axis(MiKeys *keys, int axis, MiStoredValues *stored, MiPlacement *placement) {
  g_autofree char *size = g_strdup_printf("matrix size [%d]", axis + 1);
  g_autofree char *scale = g_strdup_printf("scaling factor (mm/pixel) [%d]", axis + 1);
  g_autofree char *offset = g_strdup_printf("first pixel offset (mm) [%d]", axis + 1);
  const char *slices = mi_keys_either(keys, "number of slices", "total number of images");
  stored->size[axis] = mi_keys_integer(
      keys, axis == MI_Z ? mi_keys_either(keys, size, slices) : size, 1, MI_GRID_MAX_SIZE, NAN);
  const char *spacing =
      mi_keys_either(keys, "centre-centre slice separation (pixels)", "slice thickness (pixels)");
  double voxel = axis < MI_Z || mi_keys_text(keys, scale)
                     ? mi_keys_number(keys, scale, 1 / MAX_LENGTH, MAX_LENGTH, NAN)
                     : placement->matrix[MI_X][MI_X] *
                           mi_keys_number(keys, spacing, 1 / MAX_LENGTH, MAX_LENGTH, NAN);
  double centred = -voxel * (stored->size[axis] - 1) / 2;
  // STIR counts z from the first ring of a scanner that the header does not describe.
  gboolean placed = axis < MI_Z || mi_keys_mention(keys, "originating system", OUR_SYSTEM);
  placement->matrix[axis][axis] = voxel;
  placement->matrix[axis][3] =
      placed ? mi_keys_number(keys, offset, -MAX_LENGTH, MAX_LENGTH, centred) : centred;
}

static MiImage *read_image(const char *path, const MiTask *task, GError **error) {
  g_autofree char *text = mi_text_read(path, error);
  if (!text)
    return NULL;
  g_auto(MiKeys) keys = mi_keys_parse(text, path);
  g_autofree char *data_path = mi_keys_file(&keys, "name of data file");
  MiStoredValues stored = {
      .path = data_path,
      .offset = (gssize)mi_keys_number(&keys, "data offset in bytes", 0, 1e15, 0),
      .element = mi_keys_element(&keys),
      .big_endian = !mi_keys_mention(&keys, "imagedata byte order", "little"),
  };
  MiPlacement placement = {0};
  for (int axis = 0; axis < 3; axis++)
    read_axis(&keys, axis, &stored, &placement);
  double factor = mi_keys_number(&keys, "image scaling factor [1]", -G_MAXFLOAT, G_MAXFLOAT, 1);
  if (!mi_keys_finish(&keys, error))
    return NULL;
  g_autoptr(MiImage) values = mi_stored_values_read(&stored, error);
  MiImage *image = values ? mi_image_orient(values, &placement, path, task, error) : NULL;
  if (!image)
    return NULL;
  for (gsize i = 0; i < mi_grid_count(&image->grid); i++)
    image->values[i] *= (float)factor;
  image->unit = g_strdup(mi_keys_text(&keys, MI_OWN_KEY_MARK " unit"));
  if (!mi_keys_mention(&keys, "originating system", OUR_SYSTEM))
    mi_task_note(task, _("“%s” was centred on the scanner along z."), path);
  return image;
}

static gboolean write_image(const char *path, const MiImage *image, GError **error) {
  if (!mi_keys_check_name(path, error))
    return FALSE;
  g_autofree char *data_path = mi_path_with_ending(path, ".v");
  g_autofree char *name = g_path_get_basename(data_path);
  g_autoptr(GString) header = g_string_new("");
  g_string_printf(header,
                  "!INTERFILE :=\noriginating system := " OUR_SYSTEM "\nname of data file := %s\n"
                  "!GENERAL DATA :=\n!GENERAL IMAGE DATA :=\n!type of data := PET\n"
                  "imagedata byte order := LITTLEENDIAN\n!PET STUDY (General) :=\n"
                  "!PET data type := Image\nprocess status := Reconstructed\n"
                  "!number format := float\n!number of bytes per pixel := 4\n"
                  "number of dimensions := 3\n",
                  name);
  for (int axis = 0; axis < 3; axis++) {
    g_string_append_printf(header, "matrix axis label [%d] := %c\n!matrix size [%d] := %d\n",
                           axis + 1, "xyz"[axis], axis + 1, image->grid.size[axis]);
    g_string_append_printf(header, "scaling factor (mm/pixel) [%d] := ", axis + 1);
    mi_csv_append_number(header, image->grid.voxel[axis]);
    g_string_append_printf(header, "\nfirst pixel offset (mm) [%d] := ", axis + 1);
    mi_csv_append_number(header, mi_grid_position(&image->grid, axis, 0));
    g_string_append_c(header, '\n');
  }
  if (image->unit && !strchr(image->unit, '\n'))
    g_string_append_printf(header, MI_OWN_KEY_MARK " unit := %s\n", image->unit);
  g_string_append(header, "number of time frames := 1\n!END OF INTERFILE :=\n");
  return mi_stored_values_write(path, header->str, data_path, image, error);
}

const MiFormat mi_format_interfile_image = {
    .name = "interfile-image",
    .title = N_("Interfile image"),
    .suffixes = ".hv .h33",
    .holds = MI_HOLDS_IMAGE | MI_HOLDS_GRID,
    .recognise = recognise,
    .read_image = read_image,
    .write_image = write_image,
};
