// Events with free coordinates as rows of text or of a NumPy array.
#include "io/file.h"
#include "io/npy.h"
#include "io/pet/coordinates.h"
#include "io/pet/probe-table.h"
#include "io/pet/psf-file.h"

#define BYTES_PER_WRITE (1 << 16)

// NULL where the line above the numbers is only a title.
static const char *const *column_names(const MiTable *table) {
  const char *const *header = (const char *const *)table->header;
  return header && mi_columns_name_events(header) ? header : NULL;
}

gboolean mi_event_csv_read(MiPetData *data, const MiPetSource *source, GError **error) {
  g_autoptr(MiTable) table = mi_table_read(source->path, error);
  if (!table)
    return FALSE;
  const char *const *names = column_names(table);
  guint width = names ? g_strv_length(table->header) : mi_table_row(table, 0)->length;
  for (guint row = 0; row < table->rows->len; row++)
    if (mi_table_row(table, row)->length != width)
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("“%s”, line %u, has %u numbers, but the first line has %u columns."),
                     source->path, mi_table_row(table, row)->line, mi_table_row(table, row)->length,
                     width);
  MiArray numbers = {
      MI_FLOAT64, 2, {table->rows->len, width}, table->numbers->len, table->numbers->data};
  return (data->events = mi_events_from_table(&numbers, names, source, error)) != NULL;
}

gboolean mi_event_csv_write(const char *path, const MiPetData *data, GError **error) {
  g_auto(GStrv) names = NULL;
  g_autoptr(MiArray) table = mi_events_to_table(data, &names, error);
  g_autoptr(MiWriter) writer = table ? mi_writer_new(path, error) : NULL;
  if (!writer)
    return FALSE;
  g_autoptr(GString) csv = g_string_new("");
  for (guint i = 0; names[i]; i++)
    g_string_append_printf(csv, "%s%c", names[i], names[i + 1] ? ',' : '\n');
  for (gsize i = 0; i < table->count; i++) {
    mi_csv_append_number(csv, mi_array_get(table, i));
    g_string_append_c(csv, (i + 1) % table->shape[1] ? ',' : '\n');
    if (csv->len >= BYTES_PER_WRITE || i + 1 == table->count) {
      mi_writer_put(writer, csv->str, csv->len);
      g_string_truncate(csv, 0);
    }
  }
  return mi_writer_commit(writer, error);
}

gboolean mi_event_npy_write(const char *path, const MiPetData *data, GError **error) {
  g_auto(GStrv) names = NULL;
  g_autoptr(MiArray) table = mi_events_to_table(data, &names, error);
  return table && mi_npy_write(path, table->element, 2, table->shape, table->values, error);
}

static gboolean recognise(const MiProbe *probe) {
  g_autoptr(MiTable) table = mi_probe_table(probe);
  if (!table || column_names(table))
    return table != NULL;
  for (guint row = 0; row < table->rows->len; row++)
    if (!mi_is_event_width(mi_table_row(table, row)->length))
      return FALSE;
  return !mi_format_psf.recognise(probe);
}

const MiFormat mi_format_event_csv = {
    .name = "event-csv",
    .title = N_("PET events with coordinates (CSV)"),
    .suffixes = ".csv",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise,
    .describe = mi_pet_file_describe,
};
