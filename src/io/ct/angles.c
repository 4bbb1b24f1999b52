#include "base/memory.h"
#include "base/units.h"
#include "io/ct/readers.h"
#include "io/npy.h"
#include "io/table.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

static MiArray *to_radians(const MiArray *angles, double radians_each, const char *path,
                           GError **error) {
  if (angles->count == 0 || angles->count > MI_CT_MAX_VIEWS)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” holds no list of angles."), path);
  g_autoptr(MiArray) radians = mi_array_new(MI_FLOAT64, 1, &angles->count, error);
  for (gsize i = 0; radians && i < angles->count; i++) {
    double angle = mi_array_get(angles, i);
    if (!isfinite(angle))
      return mi_fail_null(error, MI_ERROR_FORMAT,
                          _("The angle of view %zu in “%s” is NaN or infinite."), i, path);
    ((double *)radians->values)[i] = angle * radians_each;
  }
  return g_steal_pointer(&radians);
}

gboolean mi_ct_file_set_angles(MiCtFile *file, const MiArray *angles, double radians_each,
                               GError **error) {
  file->angles = to_radians(angles, radians_each, file->path, error);
  if (!file->angles)
    return FALSE;
  file->orbit.angles = file->angles->values;
  file->orbit.views = (int)file->angles->count;
  return TRUE;
}

// Nikon's lists put a colon after the view's number, and other numbers above the line that names
// the columns. Line breaks are kept, so that errors name the right line.
static void keep_angle_table(char *text) {
  g_strdelimit(text, ":", ' ');
  const char *heading = strcasestr(text, "angle");
  const char *line = heading ? memrchr(text, '\n', heading - text) : NULL;
  for (char *place = text; line && place < line; place++)
    if (*place != '\n')
      *place = ' ';
}

// The column headed "angle"; without such a heading, the only one or the second.
static guint find_angle_column(const MiTable *table, guint width) {
  guint headings = table->header ? g_strv_length(table->header) : 0;
  for (guint column = 0; headings == width && column < headings; column++)
    if (g_str_has_prefix(table->header[column], "angle"))
      return column;
  return width > 1;
}

// Where the angles follow the views' numbers, those show whether a line was lost.
static gboolean check_line(const MiTable *table, guint row, guint column, const char *path,
                           GError **error) {
  const MiTableRow *line = mi_table_row(table, row);
  guint width = mi_table_row(table, 0)->length;
  if (line->length != width)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("Line %u of “%s” has %u numbers, where %u were expected."), line->line, path,
                   line->length, width);
  guint expected = row + (mi_table_numbers(table, 0)[0] != 0);
  return column == 0 || mi_table_numbers(table, row)[0] == expected ||
         mi_fail(error, MI_ERROR_FORMAT,
                 _("In line %u of “%s”, the view number %u was expected before the angle, but %g "
                   "was found."),
                 line->line, path, expected, mi_table_numbers(table, row)[0]);
}

// A first line such as "0,n/a" passes for a heading, but holds the number of the view before.
static gboolean check_heading(const MiTable *table, const char *path, GError **error) {
  double view = 0;
  gboolean is_view = table->header && table->header[0] && table->header[1] &&
                     mi_text_to_number(table->header[0], &view) &&
                     view + 1 == mi_table_numbers(table, 0)[0];
  return !is_view || mi_fail(error, MI_ERROR_FORMAT,
                             _("For view %g in “%s”, an angle was expected, but “%s” was found."),
                             view, path, table->header[1]);
}

// The views' numbers must not pass for angles where the column of those is empty or lost.
static gboolean check_has_angles(const MiTable *table, guint width, const char *path,
                                 GError **error) {
  guint headings = table->header ? g_strv_length(table->header) : 0;
  gboolean lost =
      headings == 1 && g_regex_match_simple("^(view|proj|index|frame)$", table->header[0], 0, 0);
  for (guint column = width; table->separator != ' ' && column < headings; column++)
    lost |= g_str_has_prefix(table->header[column], "angle");
  return !lost || mi_fail(error, MI_ERROR_FORMAT,
                          _("In line %u of “%s”, an angle was expected after the view’s number."),
                          mi_table_row(table, 0)->line, path);
}

// Any heading will do for a single column, whose title is cut at its blanks.
static gboolean is_in_radians(const MiTable *table, guint column, guint width) {
  gboolean radians = FALSE;
  for (guint i = 0; table->header && table->header[i]; i++)
    radians |= (i == column || width == 1) &&
               g_regex_match_simple("(^|[^a-z])rad(ians?)?($|[^a-z])", table->header[i], 0, 0);
  return radians;
}

// Above a single column, any word passes for a heading. One that is not known for that, in the
// place where the angle 0 would be, is in doubt.
static gboolean check_lone_heading(const MiTable *table, const char *path, GError **error) {
  const char *word =
      table->header && !table->header_is_comment && table->header[0] && !table->header[1]
          ? table->header[0]
          : NULL;
  if (!word || table->rows->len < 2 ||
      g_regex_match_simple("ang|deg|grad|omega|phi|rot|theta|winkel|[°θφω]", word, 0, 0))
    return TRUE;
  double first = mi_table_numbers(table, 0)[0], step = mi_table_numbers(table, 1)[0] - first;
  return fabs(first - step) >= fabs(step) / 2 ||
         mi_fail(error, MI_ERROR_FORMAT,
                 _("In “%s”, “%s” stands where the angle 0 would be. Correct it, or put “#” before "
                   "it if it is a title."),
                 path, word);
}

// "0,5" is half a degree, or view 0 at five degrees. It is a view and its angle where the first
// numbers count up while the second change, or where the second only rise or only fall.
static gboolean has_decimal_commas(const MiTable *table, const char *text) {
  guint rows = table->rows->len, counting = 1, rising = 1, falling = 1, level = 1;
  if (rows < 2 || mi_table_row(table, 0)->length != 2 ||
      (table->header && table->header[0] && table->header[1]))
    return FALSE;
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_autoptr(GRegex) number = g_regex_new("^\\s*-?\\d+(,\\d+)?\\s*$", 0, 0, NULL);
  for (guint row = 0; row < rows; row++) {
    if (!g_regex_match(number, lines[mi_table_row(table, row)->line - 1], 0, NULL))
      return FALSE;
    if (row == 0)
      continue;
    const double *now = mi_table_numbers(table, row), *before = mi_table_numbers(table, row - 1);
    counting += now[0] == before[0] + 1;
    if (mi_table_row(table, row)->length + mi_table_row(table, row - 1)->length < 4)
      continue;
    rising += now[1] > before[1];
    falling += now[1] < before[1];
    level += now[1] == before[1];
  }
  return (counting < rows || level == rows) && rising < rows && falling < rows;
}

static MiTable *parse_angle_table(char *text, const char *path, GError **error) {
  keep_angle_table(text);
  g_autoptr(MiTable) table = mi_table_parse(text, path, error);
  return table && has_decimal_commas(table, text)
             ? mi_table_parse(g_strdelimit(text, ",", '.'), path, error)
             : g_steal_pointer(&table);
}

static MiArray *read_text(const char *path, GError **error) {
  g_autofree char *text = mi_text_read(path, error);
  g_autoptr(MiTable) table = text ? parse_angle_table(text, path, error) : NULL;
  if (!table)
    return NULL;
  guint rows = table->rows->len, width = mi_table_row(table, 0)->length;
  guint column = find_angle_column(table, width);
  if (!check_has_angles(table, width, path, error) ||
      !(column > 0 ? check_heading : check_lone_heading)(table, path, error))
    return NULL;
  g_autofree double *angles =
      mi_allocate(table->numbers->len, sizeof(double), _("The list of angles"), error);
  if (!angles)
    return NULL;
  MiArray list = {MI_FLOAT64, 1, .values = angles};
  for (guint i = 0; rows == 1 && i < width; i++)
    angles[list.count++] = mi_table_numbers(table, 0)[i];
  for (guint row = 0; rows > 1 && row < rows; row++) {
    if (!check_line(table, row, column, path, error))
      return NULL;
    angles[list.count++] = mi_table_numbers(table, row)[column];
  }
  return to_radians(&list, is_in_radians(table, column, width) ? 1 : mi_radians(1), path, error);
}

MiArray *mi_ct_read_angles(const char *path, GError **error) {
  if (!mi_format_has_suffix(&mi_format_npy, path))
    return read_text(path, error);
  g_autoptr(MiArray) degrees = mi_npy_read(path, error);
  return degrees ? to_radians(degrees, mi_radians(1), path, error) : NULL;
}
