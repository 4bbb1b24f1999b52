// GATE's ASCII coincidences: a line of numbers for each, without a header. Files run to gigabytes,
// so they are scanned in place and not through io/table.h.
#include "io/file.h"
#include "io/pet/gate-mask.h"
#include "io/table.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

#define SAMPLED_LINES 64
#define PROBED_BYTES 4096
#define LONG_NUMBER 14
#define MAX_POWER 22
#define FEW_COLUMNS 12

typedef struct {
  const char *next, *end;
} Text;

static inline gboolean is_digit(char c) {
  return (guchar)(c - '0') < 10;
}

static inline gboolean is_blank(char c) {
  return c == ' ' || c == '\t';
}

// Lines end with LF, CR LF or CR.
static Text take_line(Text *text) {
  Text line = {text->next, text->next};
  for (const char *stop = line.end; line.end == stop && stop < text->end;) {
    stop += MIN(text->end - stop, PROBED_BYTES);
    const char *feed = memchr(line.end, '\n', stop - line.end);
    const char *carriage = memchr(line.end, '\r', (feed ? feed : stop) - line.end);
    line.end = carriage ? carriage : feed ? feed : stop;
  }
  gboolean pair = text->end - line.end >= 2 && line.end[0] == '\r' && line.end[1] == '\n';
  text->next = line.end + (line.end < text->end) + pair;
  return line;
}

static inline gboolean skip_blanks(Text *line) {
  while (line->next < line->end && is_blank(*line->next))
    line->next++;
  return line->next < line->end;
}

static inline gboolean take_sign(Text *line) {
  gboolean negative = line->next < line->end && *line->next == '-';
  line->next += negative || (line->next < line->end && *line->next == '+');
  return negative;
}

// Appends the digits that fit to `number`. Returns how many there were, and counts those left out.
static inline int take_digits(Text *line, guint64 *number, int *left_out) {
  const char *first = line->next;
  for (; line->next < line->end && is_digit(*line->next); line->next++)
    if (*number < G_GUINT64_CONSTANT(1000000000000000000))
      *number = *number * 10 + (*line->next - '0');
    else
      ++*left_out;
  return (int)MIN(line->next - first, G_MAXINT16);
}

static inline double times_power_of_ten(double number, int power) {
  static const double powers[MAX_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                               1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (ABS(power) > MAX_POWER)
    return number * pow(10, power);
  return power < 0 ? number / powers[-power] : number * powers[power];
}

// A finite number that a blank or the line's end follows. `value` may be NULL.
static inline gboolean take_number(Text *line, double *value) {
  guint64 digits = 0, exponent = 0;
  int power = 0;
  gboolean negative = take_sign(line);
  int count = take_digits(line, &digits, &power);
  if (line->next < line->end && *line->next == '.') {
    line->next++;
    int decimals = take_digits(line, &digits, &power);
    count += decimals;
    power -= decimals;
  }
  if (line->next < line->end && (*line->next | ' ') == 'e') {
    line->next++;
    int sign = take_sign(line) ? -1 : 1;
    if (!take_digits(line, &exponent, &(int){0}))
      return FALSE;
    power += sign * (int)MIN(exponent, G_MAXINT16);
  }
  if (value)
    *value = times_power_of_ten(negative ? -(double)digits : (double)digits, power);
  return count > 0 && (line->next == line->end || is_blank(*line->next)) &&
         (!value || fabs(*value) <= G_MAXFLOAT);
}

// Empty where the line is not all numbers.
static MiGateLooks looks_of(Text line) {
  MiGateLooks looks = {0};
  for (int column = 0; skip_blanks(&line); column++) {
    const char *first = line.next;
    if (column == MI_GATE_MAX_COLUMNS || !take_number(&line, NULL))
      return (MiGateLooks){0};
    gsize length = line.next - first;
    gboolean whole =
        !memchr(first, '.', length) && !memchr(first, 'e', length) && !memchr(first, 'E', length);
    looks.looks[column] = (char)(whole ? 'i' : length > LONG_NUMBER ? 't' : 'f');
  }
  return looks;
}

// Those of the first lines that are the most frequent, since any one may be damaged.
static MiGateLooks usual_looks(Text text) {
  MiGateLooks seen[SAMPLED_LINES], best = {0};
  int best_votes = 0;
  for (int i = 0; i < SAMPLED_LINES; i++) {
    seen[i] = looks_of(take_line(&text));
    int votes = 0;
    for (int earlier = 0; earlier <= i && seen[i].looks[0]; earlier++)
      votes += g_str_equal(seen[earlier].looks, seen[i].looks);
    if (votes > best_votes || (votes == best_votes && strlen(seen[i].looks) > strlen(best.looks))) {
      best = seen[i];
      best_votes = votes;
    }
  }
  return best;
}

typedef struct {
  MiGateTable table;
  GBytes *bytes;
  Text text;
  MiGateColumns columns;
} Ascii;

static MiGateStatus next_row(MiGateTable *table, MiGateRow *row, GError **error) {
  Ascii *file = (Ascii *)table;
  Text line = {0};
  do {
    if (file->text.next == file->text.end)
      return MI_GATE_END;
    line = take_line(&file->text);
    table->number++;
  } while (!skip_blanks(&line) || *line.next == '#');
  table->fraction =
      1 - (double)(file->text.end - file->text.next) / (double)g_bytes_get_size(file->bytes);
  for (guint column = 0; column < file->columns.count; column++) {
    int target = file->columns.targets[column];
    skip_blanks(&line);
    if (!take_number(&line,
                     target < 0
                         ? NULL
                         : &row->photons[target / MI_GATE_N_FIELDS][target % MI_GATE_N_FIELDS]))
      return MI_GATE_DAMAGED;
  }
  return skip_blanks(&line) ? MI_GATE_DAMAGED : MI_GATE_SOUND;
}

static void free_ascii(MiGateTable *table) {
  g_bytes_unref(((Ascii *)table)->bytes);
  g_free(table);
}

static Text text_of(const guint8 *bytes, gsize length) {
  gboolean marked = length >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0;
  return (Text){(const char *)bytes + (marked ? 3 : 0), (const char *)bytes + length};
}

// The line with the most digits among the first, which is no title.
static char *find_row(Text text) {
  Text best = {text.next, text.next};
  for (int i = 0, most = 0; i < SAMPLED_LINES; i++) {
    Text line = take_line(&text);
    int digits = 0;
    for (const char *letter = line.next; letter < line.end; letter++)
      digits += is_digit(*letter);
    best = digits > most ? line : best;
    most = MAX(most, digits);
  }
  return g_strndup(best.next, best.end - best.next);
}

// What an editor or a spreadsheet saved in a form of its own, as GATE would have written it. NULL
// where the bytes are in that form already, or are not text.
static GBytes *rewrite_plainly(const guint8 *bytes, gsize length) {
  gsize head = MIN(length, SAMPLED_LINES * PROBED_BYTES);
  char *text =
      strlen(usual_looks(text_of(bytes, head)).looks) < 2 ? mi_text_decode(bytes, length) : NULL;
  if (!text)
    return NULL;
  g_autofree char *row = find_row(text_of((const guint8 *)text, strlen(text)));
  mi_table_make_plain(text, row);
  return g_bytes_new_take(text, strlen(text));
}

// A line above the first row is a title if it does not start with a number.
static void skip_titles(Ascii *file) {
  for (Text rest = file->text; rest.next < rest.end && file->table.number < SAMPLED_LINES;
       file->text = rest) {
    Text line = take_line(&rest);
    if (skip_blanks(&line) && take_number(&line, NULL))
      return;
    file->table.number++;
  }
}

static MiGateTable *open_ascii(const char *path, gboolean inner_delayeds,
                               const MiSettings *settings, const MiTask *task, GError **error) {
  g_autoptr(GBytes) bytes = inner_delayeds ? NULL : mi_file_map(path, error);
  if (!bytes)
    return NULL;
  gsize length = 0;
  const guint8 *data = g_bytes_get_data(bytes, &length);
  Ascii file = {{.unit = _("line"), .mapped = bytes, .next = next_row, .free = free_ascii}};
  GBytes *rewritten = rewrite_plainly(data, length);
  if (rewritten) {
    g_bytes_unref(bytes);
    bytes = rewritten;
    file.table.mapped = NULL;
  }
  file.text = text_of(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
  MiGateLooks looks = usual_looks(file.text);
  if (!looks.looks[0])
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” holds no ASCII coincidences of GATE: none of its first lines is a "
                          "row of up to %d numbers."),
                        path, MI_GATE_MAX_COLUMNS);
  if (!mi_gate_find_columns(&file.columns, &looks,
                            mi_settings_text(settings, &mi_setting_gate_mask), path, task, error))
    return NULL;
  skip_titles(&file);
  file.table.fields = file.columns.fields;
  file.bytes = g_steal_pointer(&bytes);
  return g_memdup2(&file, sizeof file);
}

gboolean mi_gate_ascii_open(MiPetFeed *feed, GError **error) {
  return mi_gate_open(feed, open_ascii, error);
}

// Two like halves with runs of ids, and long times or the name that GATE gives.
static gboolean recognise(const MiProbe *probe) {
  if (probe->is_folder)
    return FALSE;
  g_autoptr(GBytes) plain = probe->text ? rewrite_plainly(probe->head, probe->head_length) : NULL;
  MiGateLooks looks =
      usual_looks(plain ? text_of(g_bytes_get_data(plain, NULL), g_bytes_get_size(plain))
                        : text_of(probe->head, probe->head_length));
  gsize half = strlen(looks.looks) / 2;
  return 2 * half >= FEW_COLUMNS && strlen(looks.looks) == 2 * half &&
         memcmp(looks.looks, looks.looks + half, half) == 0 && strstr(looks.looks, "iii") &&
         (strchr(looks.looks, 't') || strcasestr(probe->path, "Coincidences"));
}

const MiFormat mi_format_gate_ascii = {
    .name = "gate-ascii",
    .title = N_("GATE coincidences (ASCII)"),
    .suffixes = ".dat",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise,
    .describe = mi_pet_file_describe,
};
