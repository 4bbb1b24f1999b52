// Rows of numbers in text, as people and spreadsheets save them: separated by commas, semicolons,
// tabs, bars or blanks, with decimal points or commas, quotes, blank rows, "#" comments, and title
// lines above the numbers.
#pragma once

#include "base/error.h"

typedef struct {
  guint line; // in the file, from 1
  guint length;
  gsize first; // in `numbers`
} MiTableRow;

typedef struct {
  // The names above the columns, or else the last title, in lower case; or NULL. A row of units
  // is joined to them: "t1 [ns]".
  GStrv header;
  gboolean header_is_comment;
  char separator;  // ' ' for blanks
  GArray *rows;    // of MiTableRow, which may differ in length
  GArray *numbers; // of double, all finite
} MiTable;

// Named columns of words are left out. Any other field that is no number is an error naming its
// line. So are a title that could be a damaged row, and a mark that could set thousands apart.
MiTable *mi_table_read(const char *path, GError **error);
// `path` is only named in errors.
MiTable *mi_table_parse(const char *text, const char *path, GError **error);
void mi_table_free(MiTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiTable, mi_table_free)

static inline const MiTableRow *mi_table_row(const MiTable *table, guint row) {
  return &g_array_index(table->rows, MiTableRow, row);
}

static inline const double *mi_table_numbers(const MiTable *table, guint row) {
  return &g_array_index(table->numbers, double, mi_table_row(table, row)->first);
}

// Rewrites the rows in `text` with blanks between their fields and with decimal points, for a
// reader that scans them itself. `row` is one that is sound.
void mi_table_make_plain(char *text, const char *row);

// Appends one CSV field. Text is quoted, and kept from being taken for a spreadsheet formula.
void mi_csv_append_text(GString *csv, const char *text);
void mi_csv_append_number(GString *csv, double number);
