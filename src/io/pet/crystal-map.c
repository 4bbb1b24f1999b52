#include "io/pet/crystal-map.h"

#include "io/pet/probe-table.h"
#include "io/pet/scanner-file.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

#define MAX_INDEX 16384
#define FEW_ROWS 4

enum {
  RING,
  CRYSTAL,
  LAYER,
  FIRST_AXIS,
  N_FIELDS = FIRST_AXIS + 3,
};

typedef struct {
  guint length;
  int of[N_FIELDS]; // -1 for a layer that is not given
} Columns;

static int field_named(const char *name) {
  static const struct {
    const char *stem;
    int field;
  } stems[] = {{"ring", RING}, {"crystal", CRYSTAL}, {"det", CRYSTAL}, {"layer", LAYER}};
  for (gsize i = 0; i < G_N_ELEMENTS(stems); i++)
    if (g_str_has_prefix(name, stems[i].stem))
      return stems[i].field;
  return *name >= 'x' && *name <= 'z' && !g_ascii_isalpha(name[1]) ? FIRST_AXIS + *name - 'x' : -1;
}

// From the first line of `text`, which may be a comment. Units in brackets are passed over.
static gboolean find_named_columns(Columns *columns, const char *text) {
  g_autofree char *line = g_ascii_strdown(text, (gssize)strcspn(text, "\n"));
  g_auto(GStrv) names = g_strsplit_set(line, "#\"\t ,;|", -1);
  Columns found = {0, {-1, -1, -1, -1, -1, -1}};
  for (char **name = names; *name; name++) {
    if (!g_ascii_isalnum(**name))
      continue;
    if (field_named(*name) >= 0)
      found.of[field_named(*name)] = (int)found.length;
    found.length++;
  }
  for (int field = 0; field < N_FIELDS; field++)
    if (found.of[field] < 0 && field != LAYER)
      return FALSE;
  *columns = found;
  return TRUE;
}

static Columns find_columns(const MiTable *table, const char *text) {
  guint length = mi_table_row(table, 0)->length;
  g_autofree char *header = table->header ? g_strjoinv(" ", table->header) : g_strdup("");
  Columns columns;
  if ((find_named_columns(&columns, header) || find_named_columns(&columns, text)) &&
      columns.length == length)
    return columns;
  return length == 5 ? (Columns){5, {0, 1, -1, 2, 3, 4}} : (Columns){6, {0, 1, 2, 3, 4, 5}};
}

static gboolean read_indices(int indices[3], const MiTable *table, const Columns *columns,
                             guint row) {
  if (mi_table_row(table, row)->length != columns->length)
    return FALSE;
  for (int i = 0; i < 3; i++) {
    double index = columns->of[i] < 0 ? 0 : mi_table_numbers(table, row)[columns->of[i]];
    if (index < 0 || index > MAX_INDEX || index != floor(index))
      return FALSE;
    indices[i] = (int)index;
  }
  return TRUE;
}

// Returns the first row that is no crystal, or the number of rows.
static guint find_ranges(int first[3], int counts[3], const MiTable *table,
                         const Columns *columns) {
  int indices[3], last[3] = {0};
  first[RING] = first[CRYSTAL] = first[LAYER] = 1; // some tables count from 1
  guint row = 0;
  for (; row < table->rows->len && read_indices(indices, table, columns, row); row++)
    for (int i = 0; i < 3; i++) {
      first[i] = MIN(first[i], indices[i]);
      last[i] = MAX(last[i], indices[i]);
      counts[i] = last[i] - first[i] + 1;
    }
  return row;
}

MiScanner *mi_crystal_map_read(const char *path, GError **error) {
  g_autofree char *text = mi_text_read(path, error);
  g_autoptr(MiTable) table = text ? mi_table_parse(text, path, error) : NULL;
  if (!table)
    return NULL;
  Columns columns = find_columns(table, text);
  int first[3], counts[3] = {0}, at[3];
  guint rows = table->rows->len, sound = find_ranges(first, counts, table, &columns);
  if (sound < rows)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("Line %u of “%s” is no row of a crystal map: ring, crystal, perhaps a "
                          "layer, and then x, y, z."),
                        mi_table_row(table, sound)->line, path);
  if ((gsize)counts[RING] * counts[CRYSTAL] * counts[LAYER] != rows)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” has %u crystals, but numbers them as %d rings × %d crystals × %d "
                          "layers. Each must be listed once."),
                        path, rows, counts[RING], counts[CRYSTAL], counts[LAYER]);
  g_autofree float *positions = g_new0(float, 3 * (gsize)rows);
  g_autofree guint *lines = g_new0(guint, rows);
  for (guint row = 0; row < rows && read_indices(at, table, &columns, row); row++) {
    const MiTableRow *entry = mi_table_row(table, row);
    gsize ring = at[RING] - first[RING] + (gsize)counts[RING] * (at[LAYER] - first[LAYER]);
    gsize id = at[CRYSTAL] - first[CRYSTAL] + ring * counts[CRYSTAL];
    if (lines[id])
      return mi_fail_null(error, MI_ERROR_FORMAT,
                          _("Lines %u and %u of “%s” give the same crystal."), lines[id],
                          entry->line, path);
    lines[id] = entry->line;
    for (int axis = 0; axis < 3; axis++)
      positions[3 * id + axis] = (float)mi_table_numbers(table, row)[columns.of[FIRST_AXIS + axis]];
  }
  g_autofree char *name = g_filename_display_basename(path);
  MiScannerLayout layout = {counts[CRYSTAL], counts[RING], counts[LAYER]};
  MiScanner *scanner = mi_scanner_from_positions(name, layout, positions, error);
  mi_error_name_file(error, path);
  return scanner;
}

static gboolean recognise(const MiProbe *probe) {
  if (probe->text && find_named_columns(&(Columns){0}, probe->text))
    return TRUE;
  g_autoptr(MiTable) table = probe->text ? mi_probe_table(probe) : NULL;
  if (!table || table->rows->len < FEW_ROWS)
    return FALSE;
  Columns columns = find_columns(table, probe->text);
  int first[3], counts[3] = {0};
  guint rows = table->rows->len;
  if (find_ranges(first, counts, table, &columns) < rows)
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
