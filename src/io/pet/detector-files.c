#include "io/pet/detector-files.h"

#include "io/byte-order.h"
#include "io/file.h"

#include <math.h>

#define LUT_RECORD (6 * sizeof(float))

GBytes *mi_lut_map(const char *path, gsize *count, GError **error) {
  g_autoptr(GBytes) file = mi_file_map(path, error);
  g_autoptr(GBytes) bytes = file ? mi_floats_in_host_order(file, error) : NULL;
  if (!bytes)
    return NULL;
  gsize size = 0;
  const float *values = g_bytes_get_data(bytes, &size);
  if (size % LUT_RECORD != 0)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” is cut short or no look-up table: its %zu bytes are not a whole "
                          "number of detectors of %zu bytes."),
                        path, size, LUT_RECORD);
  *count = size / LUT_RECORD;
  for (gsize i = 0; i < 6 * *count; i++)
    if (!isfinite(values[i]))
      return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” holds %g for detector %zu."), path,
                          values[i], i / 6);
  return g_steal_pointer(&bytes);
}

GBytes *mi_mask_map(const char *path, GError **error) {
  g_autoptr(GBytes) bytes = mi_file_map(path, error);
  gsize size = 0;
  const guint8 *mask = bytes ? g_bytes_get_data(bytes, &size) : NULL;
  for (gsize id = 0; id < size; id++)
    if (mask[id] > 1)
      return mi_fail_null(error, MI_ERROR_FORMAT,
                          _("“%s” is no detector mask: byte %zu is %d, where a mask has 1 for on "
                            "and 0 for off."),
                          path, id, mask[id]);
  return g_steal_pointer(&bytes);
}

MiScanner *mi_scanner_read_lut(const MiScanner *scanner, const char *path, GError **error) {
  gsize count = 0;
  g_autoptr(GBytes) bytes = mi_lut_map(path, &count, error);
  if (!bytes)
    return NULL;
  MiScanner *placed = mi_scanner_with_lut(scanner, g_bytes_get_data(bytes, NULL), count, error);
  mi_error_name_file(error, path);
  return placed;
}

MiScanner *mi_scanner_read_mask(const MiScanner *scanner, const char *path, GError **error) {
  g_autoptr(GBytes) bytes = mi_mask_map(path, error);
  if (!bytes)
    return NULL;
  gsize count = 0;
  const guint8 *mask = g_bytes_get_data(bytes, &count);
  MiScanner *masked = mi_scanner_with_mask(scanner, mask, count, error);
  mi_error_name_file(error, path);
  return masked;
}

gboolean mi_lut_write(const char *path, const MiScanner *scanner, GError **error) {
  g_autofree float *lut = g_malloc_n(scanner->n_detectors, LUT_RECORD);
  for (gsize id = 0; id < scanner->n_detectors; id++)
    for (int axis = 0; axis < 3; axis++) {
      lut[6 * id + axis] = scanner->positions[3 * id + axis];
      lut[6 * id + 3 + axis] = scanner->directions[3 * id + axis];
    }
  return mi_file_write(path, lut, scanner->n_detectors * LUT_RECORD, error);
}

gboolean mi_mask_write(const char *path, const MiScanner *scanner, GError **error) {
  return mi_file_write(path, scanner->active, scanner->n_detectors, error);
}

static gboolean describe_lut(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  gsize count = 0;
  g_autoptr(GBytes) bytes = mi_lut_map(path, &count, error);
  if (!bytes)
    return FALSE;
  const float *lut = g_bytes_get_data(bytes, NULL);
  double radii[2] = {INFINITY, 0}, heights[2] = {INFINITY, -INFINITY};
  for (const float *place = lut; place < lut + 6 * count; place += 6) {
    radii[0] = MIN(radii[0], hypot(place[MI_X], place[MI_Y]));
    radii[1] = MAX(radii[1], hypot(place[MI_X], place[MI_Y]));
    heights[0] = MIN(heights[0], place[MI_Z]);
    heights[1] = MAX(heights[1], place[MI_Z]);
  }
  mi_facts_add_number(facts, "detectors", _("Detectors"), (double)count, NULL);
  mi_facts_say(facts, _("From the axis"), _("%g to %g mm"), radii[0], radii[1]);
  mi_facts_say(facts, _("Along the axis"), _("%g to %g mm"), heights[0], heights[1]);
  mi_facts_put(facts, "radius_range", mi_json_numbers(radii, 2));
  mi_facts_put(facts, "z_range", mi_json_numbers(heights, 2));
  return TRUE;
}

static gboolean describe_mask(const char *path, MiFacts *facts, const MiTask *task,
                              GError **error) {
  g_autoptr(GBytes) bytes = mi_mask_map(path, error);
  if (!bytes)
    return FALSE;
  gsize count = 0, masked = 0;
  const guint8 *mask = g_bytes_get_data(bytes, &count);
  for (gsize id = 0; id < count; id++)
    masked += !mask[id];
  mi_facts_add_number(facts, "detectors", _("Detectors"), (double)count, NULL);
  mi_facts_add_number(facts, "masked", _("Switched off"), (double)masked, NULL);
  return TRUE;
}

const MiFormat mi_format_lut = {
    .name = "lut",
    .title = N_("YRT-PET detector look-up table"),
    .suffixes = ".lut",
    .holds = MI_HOLDS_PET_LUT,
    .describe = describe_lut,
};

const MiFormat mi_format_mask = {
    .name = "mask",
    .title = N_("YRT-PET detector mask"),
    .suffixes = ".mask",
    .holds = MI_HOLDS_PET_MASK,
    .describe = describe_mask,
};
