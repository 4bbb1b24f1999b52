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
  return numbers == fields->len || (2 * numbers > fields->len &&
                                    (starts_with_number(line) || starts_with_missing_value(line) ||
                                     (numbers >= 3 && !g_str_has_prefix(line, "# "))));
}

static GStrv parse_names(const char *line, char separator) {
  g_autofree char *lower = g_utf8_strdown(line + strspn(line, "#"), -1);
  g_autoptr(GPtrArray) fields = g_ptr_array_new();
  split_fields(fields, lower, separator);
  g_ptr_array_add(fields, NULL);
  return g_strdupv((char **)fields->pdata);
}

// Such as "mm,mm,[ns],-".
static gboolean are_units(GStrv fields) {
  g_autoptr(GRegex) unit =
      g_regex_new("^([[(].*[])]|[cmuµ]?m|[pnm]?s|rad(ians)?|deg(rees)?|°|[km]ev)$", 0, 0, NULL);
  guint count = g_strv_length(fields), units = 0, blanks = 0;
  for (guint i = 0; i < count; i++) {
    units += g_regex_match(unit, fields[i], 0, NULL);
    blanks += fields[i][strspn(fields[i], "-")] == '\0';
  }
  return 2 * (units + blanks) > count && (units > 0 || count > 1);
}

static void append_units(GStrv names, GStrv units) {
  for (guint i = 0; names[i] && units[i]; i++) {
    const char *unit = g_strstrip(g_strdelimit(units[i], "[]()-", ' '));
    g_autofree char *name = names[i];
    names[i] = g_strdup_printf(*unit ? "%s [%s]" : "%s", name, unit);
  }
}

// The last title with a name for each of `width` columns, or else the last of all. Returns whether
// a row of units ends the titles.
static gboolean find_header(MiTable *table, const GPtrArray *titles, guint width) {
  g_auto(GStrv) units = NULL;
  for (guint i = titles->len; i-- > 0;) {
    g_auto(GStrv) names = parse_names(titles->pdata[i], table->separator);
    if (i > 0 && i + 1 == titles->len && are_units(names)) {
      units = g_steal_pointer(&names);
      continue;
    }
    gboolean fits = g_strv_length(names) == width && (width > 1 || !table->header);
    if (fits || !table->header) {
      g_strfreev(table->header);
      table->header = g_steal_pointer(&names);
      table->header_is_comment = is_comment(titles->pdata[i]);
    }
    if (fits)
      break;
  }
  if (units)
    append_units(table->header, units);
  return units != NULL;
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

typedef struct {
  MiTable *table;
  const char *path;
  Marks marks;
  GPtrArray *fields; // of the row in hand
  GPtrArray *words;  // for each column of words, its field in the first row; NULL for the others
} Parser;

// A named column that starts with a word, such as one of remarks, is left out.
static void find_words(Parser *parser) {
  GStrv names = parser->table->header;
  if (!names || g_strv_length(names) != parser->fields->len)
    return;
  guint kept = 0;
  for (guint i = 0; i < parser->fields->len; i++) {
    char *field = parser->fields->pdata[i], *name = g_steal_pointer(&names[i]);
    gboolean is_word = g_ascii_isalpha(*field) && !starts_with_missing_value(field) &&
                       !mi_text_to_number(field, &(double){0});
    g_ptr_array_add(parser->words, is_word ? field : NULL);
    if (is_word)
      g_free(name);
    else
      names[kept++] = name;
  }
}

static gboolean refuse_field(const Parser *parser, guint line, guint column, const char *field,
                             GError **error) {
  return mi_fail(error, MI_ERROR_FORMAT, _("“%s”, line %u, field %u: “%s” is not a finite number."),
                 parser->path, line, column + 1, field);
}

static gboolean append_row(Parser *parser, guint line, GError **error) {
  MiTable *table = parser->table;
  MiTableRow row = {.line = line, .first = table->numbers->len};
  for (guint i = 0; i < parser->fields->len; i++) {
    const char *field = parser->fields->pdata[i];
    const char *word = i < parser->words->len ? parser->words->pdata[i] : NULL;
    double number = 0;
    gboolean is_number = mi_text_to_number(field, &number) && isfinite(number);
    if (word && is_number)
      return refuse_field(parser, mi_table_row(table, 0)->line, i, word, error);
    if (word)
      continue;
    if (!is_number)
      return refuse_field(parser, line, i, field, error);
    note_marks(&parser->marks, field, line);
    g_array_append_val(table->numbers, number);
    row.length++;
  }
  g_array_append_val(table->rows, row);
  return TRUE;
}

// `last_title` is the number of the last line in `titles`.
static gboolean take_first_row(Parser *parser, char *line, const GPtrArray *titles,
                               guint last_title, GError **error) {
  gboolean is_single = !strpbrk(line + strspn(line, BLANKS), BLANKS ";|");
  parser->table->separator = detect_separator(line);
  split_fields(parser->fields, line, parser->table->separator);
  gboolean has_units = find_header(parser->table, titles, parser->fields->len);
  const char *title = titles->len > 0 && !has_units ? titles->pdata[titles->len - 1] : NULL;
  if (title && is_single && parser->fields->len <= 2 && could_be_a_value(title))
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s”, line %u: “%s” is not a number. Correct it, or put “#” before it if it "
                     "is a title."),
                   parser->path, last_title, title);
  find_words(parser);
  return TRUE;
}

MiTable *mi_table_parse(const char *text, const char *path, GError **error) {
  g_autoptr(MiTable) table = g_new0(MiTable, 1);
  table->rows = g_array_new(FALSE, FALSE, sizeof(MiTableRow));
  table->numbers = g_array_new(FALSE, FALSE, sizeof(double));
  g_autoptr(GPtrArray) fields = g_ptr_array_new();
  g_autoptr(GPtrArray) words = g_ptr_array_new();
  g_autoptr(GPtrArray) titles = g_ptr_array_new();
  g_autofree char *copy = g_strdup(text);
  Parser parser = {table, path, .fields = fields, .words = words};
  char *rest = copy;
  for (guint number = 1, last_title = 0; rest; number++) {
    char *line = g_strchomp(strsep(&rest, "\n"));
    if (is_blank_row(line) || (table->separator && is_comment(line)))
      continue;
    if (table->separator) {
      split_fields(fields, line, table->separator);
    } else if (!holds_only_numbers(line, fields)) {
      g_ptr_array_add(titles, line);
      last_title = number;
      continue;
    } else if (!take_first_row(&parser, line, titles, last_title, error)) {
      return NULL;
    }
    if (!append_row(&parser, number, error))
      return NULL;
  }
  if (table->rows->len == 0)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” holds no row of numbers."), path);
  Marks marks = parser.marks;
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
