#include "io/pet/crystal-map.h"

#include "io/pet/probe-table.h"
#include "io/pet/scanner-file.h"

#include <math.h>

#define MAX_INDEX 16384
#define FEW_ROWS 4

enum {
  RING,
  CRYSTAL,
  LAYER,
};

static gboolean read_indices(int indices[3], const MiTable *table, guint row) {
  guint length = mi_table_row(table, row)->length;
  const double *numbers = mi_table_numbers(table, row);
  if ((length != 5 && length != 6) || length != mi_table_row(table, 0)->length)
    return FALSE;
  for (guint i = 0; i < 3; i++) {
    double index = i + 3 < length ? numbers[i] : 0;
    if (index < 0 || index > MAX_INDEX || index != floor(index))
      return FALSE;
    indices[i] = (int)index;
  }
  return TRUE;
}

// The first row that is no crystal, or the number of rows.
static guint find_ranges(int first[3], int counts[3], const MiTable *table) {
  int indices[3], last[3] = {0};
  first[RING] = first[CRYSTAL] = first[LAYER] = 1; // some tables count from 1
  guint row = 0;
  for (; row < table->rows->len && read_indices(indices, table, row); row++)
    for (int i = 0; i < 3; i++) {
      first[i] = MIN(first[i], indices[i]);
      last[i] = MAX(last[i], indices[i]);
      counts[i] = last[i] - first[i] + 1;
    }
  return row;
}

MiScanner *mi_crystal_map_read(const char *path, GError **error) {
  g_autoptr(MiTable) table = mi_table_read(path, error);
  if (!table)
    return NULL;
  int first[3], counts[3] = {0}, at[3];
  guint rows = table->rows->len, sound = find_ranges(first, counts, table);
  if (sound < rows || rows == 0)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("Line %u of “%s” is no row of a crystal map: ring, crystal, perhaps a "
                          "layer, and then x, y, z."),
                        rows ? mi_table_row(table, sound)->line : 1, path);
  if ((gsize)counts[RING] * counts[CRYSTAL] * counts[LAYER] != rows)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” has %u crystals, but numbers them as %d rings × %d crystals × %d "
                          "layers. Each must be listed once."),
                        path, rows, counts[RING], counts[CRYSTAL], counts[LAYER]);
  g_autofree float *positions = g_new0(float, 3 * (gsize)rows);
  g_autofree guint *lines = g_new0(guint, rows);
  for (guint row = 0; row < rows && read_indices(at, table, row); row++) {
    const MiTableRow *entry = mi_table_row(table, row);
    gsize ring = at[RING] - first[RING] + (gsize)counts[RING] * (at[LAYER] - first[LAYER]);
    gsize id = at[CRYSTAL] - first[CRYSTAL] + ring * counts[CRYSTAL];
    if (lines[id])
      return mi_fail_null(error, MI_ERROR_FORMAT,
                          _("Lines %u and %u of “%s” give the same crystal."), lines[id],
                          entry->line, path);
    lines[id] = entry->line;
    for (int axis = 0; axis < 3; axis++)
      positions[3 * id + axis] = (float)mi_table_numbers(table, row)[entry->length - 3 + axis];
  }
  g_autofree char *name = g_filename_display_basename(path);
  MiScannerLayout layout = {counts[CRYSTAL], counts[RING], counts[LAYER]};
  MiScanner *scanner = mi_scanner_from_positions(name, layout, positions, error);
  if (!scanner)
    g_prefix_error(error, "“%s”: ", path);
  return scanner;
}

static gboolean recognise(const MiProbe *probe) {
  g_autoptr(MiTable) table = mi_probe_table(probe);
  int first[3], counts[3] = {0};
  guint rows = table ? table->rows->len : 0;
  if (rows < FEW_ROWS || find_ranges(first, counts, table) < rows)
    return FALSE;
  // Events with whole coordinates would be far too few to fill their ranges.
  return probe->size > probe->head_length ||
         (double)counts[RING] * counts[CRYSTAL] * counts[LAYER] <= 2.0 * rows;
}

const MiFormat mi_format_crystal_map = {
    .name = "crystal-map",
    .title = N_("Crystal map (text)"),
    .holds = MI_HOLDS_PET_SCANNER,
    .recognise = recognise,
    .describe = mi_scanner_file_describe,
};
