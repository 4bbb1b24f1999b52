#include "io/table.h"

#include "io/text.h"

#include <math.h>
#include <string.h>

#define BLANKS " \t"
#define DIGITS "0123456789"

static gboolean starts_with_number(const char *line) {
  line += strspn(line, BLANKS "\"");
  if (g_str_has_prefix(line, "\u2212"))
    line += strlen("\u2212");
  return g_ascii_isdigit(line[strspn(line, "+-.")]);
}

// Judged on a row of numbers. A comma separates only where nothing else does, since beside another
// separator it is a decimal mark.
static char detect_separator(const char *line) {
  for (const char *candidate = ";|\t"; *candidate; candidate++)
    if (strchr(line, *candidate))
      return *candidate;
  for (const char *blank = strchr(line, ' '); blank; blank = strchr(blank + 1, ' '))
    if (blank > line && g_ascii_isdigit(blank[-1]) && starts_with_number(blank))
      return ' ';
  return strchr(line, ',') ? ',' : ' ';
}

// Cuts `line` in place. Empty fields at its end are dropped.
static void split_fields(GPtrArray *fields, char *line, char separator) {
  g_ptr_array_set_size(fields, 0);
  const char *stops = separator == ' ' ? BLANKS : (char[]){separator, '\0'};
  for (char *field = line; field;) {
    field += strspn(field, separator == ' ' ? BLANKS : " ");
    char *closing = *field == '"' ? strchr(field + 1, '"') : NULL;
    char *end = strpbrk(closing ? closing : field, stops);
    if (end)
      *end++ = '\0';
    if (closing) {
      *closing = ' ';
      field++;
    }
    g_ptr_array_add(fields, g_strstrip(field));
    field = end;
  }
  while (fields->len > 0 && *(char *)fields->pdata[fields->len - 1] == '\0')
    g_ptr_array_set_size(fields, (int)fields->len - 1);
}

static gboolean is_blank_row(const char *line) {
  return line[strspn(line, BLANKS ",;|\"")] == '\0';
}

// What spreadsheets and data frames put in a cell that has no number.
static gboolean starts_with_missing_value(const char *line) {
  static const char *const marks[] = {"#n/a",  "#nv",   "#value!", "#wert!", "#div/0!",
                                      "#num!", "#ref!", "#name?",  "n/a",    "na",
                                      "null",  "none",  "-",       "--",     "?"};
  line += strspn(line, BLANKS "\"");
  gsize length = strcspn(line, "\t,;|\"");
  for (gsize i = 0; i < G_N_ELEMENTS(marks); i++)
    if (strlen(marks[i]) == length && g_ascii_strncasecmp(line, marks[i], length) == 0)
      return TRUE;
  return FALSE;
}

static gboolean is_comment(const char *line) {
  return line[strspn(line, BLANKS)] == '#' && !starts_with_missing_value(line);
}

// For the line above a single column, where no other field shows whether it is a row.
static gboolean could_be_a_value(const char *title) {
  return starts_with_missing_value(title) ||
         g_regex_match_simple("^[\\s\"]*([-+.]*\\d[^\\s,]*(,\\d\\S*)?$|[-+]?\\d+[.,]\\d+\\s|[^#\\s]"
                              "[.,]?\\d+([.,]\\d+)?\"?$)",
                              title, 0, 0);
}

static gboolean holds_only_numbers(const char *line, GPtrArray *fields) {
  g_autofree char *copy = g_strdup(line);
  split_fields(fields, copy, detect_separator(line));
  guint numbers = 0;
  double number = 0;
  for (guint i = 0; i < fields->len; i++)
    numbers += mi_text_to_number(fields->pdata[i], &number);
  // A damaged first row must be reported, not taken for a title.
  return numbers == fields->len ||
         (2 * numbers > fields->len &&
          (starts_with_number(line) || (numbers >= 3 && !g_str_has_prefix(line, "# "))));
}

static GStrv parse_header(char *line, char separator, GPtrArray *fields) {
  split_fields(fields, line + strspn(line, "#"), separator);
  GStrv names = g_new0(char *, fields->len + 1);
  for (guint i = 0; i < fields->len; i++)
    names[i] = g_utf8_strdown(fields->pdata[i], -1);
  return names;
}

// The decimal marks of a table: the last line with each, and with one that could set thousands
// apart.
typedef struct {
  guint point, comma, grouped;
} Marks;

static void note_marks(Marks *marks, const char *field, guint line) {
  field += strspn(field, "+-");
  gsize whole = strspn(field, DIGITS);
  if (field[whole] != '.' && field[whole] != ',')
    return;
  *(field[whole] == '.' ? &marks->point : &marks->comma) = line;
  if (whole >= 1 && whole <= 3 && *field != '0' && strspn(field + whole + 1, DIGITS) == 3 &&
      !field[whole + 4])
    marks->grouped = line;
}

static gboolean append_row(MiTable *table, Marks *marks, const GPtrArray *fields, guint line,
                           const char *path, GError **error) {
  MiTableRow row = {.line = line, .length = fields->len, .first = table->numbers->len};
  for (guint i = 0; i < fields->len; i++) {
    double number = 0;
    if (!mi_text_to_number(fields->pdata[i], &number) || !isfinite(number))
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("“%s”, line %u, field %u: “%s” is not a finite number."), path, line, i + 1,
                     (const char *)fields->pdata[i]);
    note_marks(marks, fields->pdata[i], line);
    g_array_append_val(table->numbers, number);
  }
  g_array_append_val(table->rows, row);
  return TRUE;
}

MiTable *mi_table_parse(const char *text, const char *path, GError **error) {
  g_autoptr(MiTable) table = g_new0(MiTable, 1);
  table->rows = g_array_new(FALSE, FALSE, sizeof(MiTableRow));
  table->numbers = g_array_new(FALSE, FALSE, sizeof(double));
  g_autoptr(GPtrArray) fields = g_ptr_array_new();
  g_autofree char *copy = g_strdup(text);
  char *rest = copy, *title = NULL, separator = '\0';
  Marks marks = {0};
  for (guint number = 1, title_number = 0; rest; number++) {
    char *line = g_strchomp(strsep(&rest, "\n"));
    if (is_blank_row(line) || (separator && is_comment(line)))
      continue;
    if (!separator) {
      if (!holds_only_numbers(line, fields)) {
        title = line;
        title_number = number;
        continue;
      }
      if (title && !strpbrk(line + strspn(line, BLANKS), BLANKS ";|") && fields->len <= 2 &&
          could_be_a_value(title))
        return mi_fail_null(error, MI_ERROR_FORMAT,
                            _("“%s”, line %u: “%s” is not a number. Correct it, or put “#” before "
                              "it if it is a title."),
                            path, title_number, title);
      separator = detect_separator(line);
      table->header_is_comment = title && is_comment(title);
      table->header = title ? parse_header(title, separator, fields) : NULL;
    }
    split_fields(fields, line, separator);
    if (!append_row(table, &marks, fields, number, path, error))
      return NULL;
  }
  if (table->rows->len == 0)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” holds no row of numbers."), path);
  if (marks.point && marks.comma && marks.grouped)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” has numbers with a point (line %u) and with a comma (line %u), so "
                          "in line %u the mark could be decimal or set thousands apart. Save it "
                          "with one decimal mark and no other."),
                        path, marks.point, marks.comma, marks.grouped);
  return g_steal_pointer(&table);
}

MiTable *mi_table_read(const char *path, GError **error) {
  g_autofree char *text = mi_text_read(path, error);
  return text ? mi_table_parse(text, path, error) : NULL;
}

void mi_table_free(MiTable *table) {
  g_strfreev(table->header);
  g_array_unref(table->rows);
  g_array_unref(table->numbers);
  g_free(table);
}

void mi_table_make_plain(char *text, const char *row) {
  g_strdelimit(text, ",", detect_separator(row) == ',' ? ' ' : '.');
  g_strdelimit(text, ";|\"", ' ');
}

void mi_csv_append_text(GString *csv, const char *text) {
  g_autoptr(GString) field = g_string_new(text);
  if (*text && strchr("=+-@\t\r", *text))
    g_string_prepend_c(field, '\'');
  g_string_replace(field, "\"", "\"\"", 0);
  g_string_append_printf(csv, "\"%s\"", field->str);
}

void mi_csv_append_number(GString *csv, double number) {
  char digits[G_ASCII_DTOSTR_BUF_SIZE];
  g_string_append(csv, g_ascii_formatd(digits, sizeof digits, "%.9g", number));
}
