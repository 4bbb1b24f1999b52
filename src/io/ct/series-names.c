#include "io/ct/series-names.h"

#include "io/ct/pictures.h"

#include <string.h>

#define DIGITS "0123456789"

MiPictureRole mi_picture_role(const char *path) {
  g_autofree char *name = g_path_get_basename(path);
  static const char *const patterns[] = {
      [MI_ROLE_FLAT] =
          "(^|[^a-z])(flat|white|bright)(s|.?fields?)?([^a-z]|$)|^(ff|io|ob|refHST)[^a-z]",
      [MI_ROLE_DARK] = "(^|[^a-z])dark(s|.?fields?|end|HST)?([^a-z]|$)|^(df|di)[^a-z]",
  };
  static GRegex *compiled[G_N_ELEMENTS(patterns)];
  for (MiPictureRole role = MI_ROLE_FLAT; role <= MI_ROLE_DARK; role++) {
    if (g_once_init_enter(&compiled[role]))
      g_once_init_leave(&compiled[role],
                        g_regex_new(patterns[role], G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL));
    if (g_regex_match(compiled[role], name, 0, NULL))
      return role;
  }
  return MI_ROLE_PROJECTION;
}

// Digits with at most one decimal point; unlike strtod() alone, no exponent and no hexadecimal.
static double take_number(const char **text) {
  gsize length = strspn(*text, DIGITS);
  if ((*text)[length] == '.' && g_ascii_isdigit((*text)[length + 1]))
    length += 1 + strspn(*text + length + 1, DIGITS);
  char digits[G_ASCII_DTOSTR_BUF_SIZE];
  g_strlcpy(digits, *text, MIN(length + 1, sizeof digits));
  *text += length;
  return g_ascii_strtod(digits, NULL);
}

// Numbers compare by value, with their decimals: "view_2.25" comes before "view_2.5".
static int compare_naturally(gconstpointer first, gconstpointer second) {
  const char *a = *(const char *const *)first, *b = *(const char *const *)second;
  while (*a || *b) {
    if (g_ascii_isdigit(*a) && g_ascii_isdigit(*b)) {
      double number_a = take_number(&a), number_b = take_number(&b);
      if (number_a != number_b)
        return number_a < number_b ? -1 : 1;

    } else if (*a++ != *b++) {
      return (guchar)a[-1] - (guchar)b[-1];
    }
  }
  return strcmp(*(const char *const *)first, *(const char *const *)second);
}

GPtrArray *mi_series_list(const char *folder) {
  GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  for (const char *name; listing && (name = g_dir_read_name(listing));)
    if (*name != '.' &&
        (mi_format_has_suffix(&mi_format_tiff, name) || mi_format_has_suffix(&mi_format_png, name)))
      g_ptr_array_add(names, g_strdup(name));
  g_ptr_array_sort(names, compare_naturally);
  return names;
}

// Where the last number before the suffix starts, decimals included; the name's end without one.
static const char *find_last_number(const char *name, const char **end) {
  const char *suffix = strrchr(name, '.'), *start = suffix ? suffix : name + strlen(name);
  while (start > name && !g_ascii_isdigit(start[-1]))
    start--;
  if (start == name)
    return *end = name + strlen(name);
  *end = start;
  while (start > name && (g_ascii_isdigit(start[-1]) ||
                          (start[-1] == '.' && start - 1 > name && g_ascii_isdigit(start[-2]))))
    start--;
  return start;
}

// The name with its last number, or with every number, replaced by a slash.
static char *pattern_of(const char *name, gboolean every_number) {
  const char *end = NULL, *start = find_last_number(name, &end);
  g_autofree char *head = g_strndup(name, start - name);
  g_autofree char *inner = every_number && start < end ? pattern_of(head, TRUE) : NULL;
  return start == end ? g_steal_pointer(&head) : g_strconcat(inner ? inner : head, "/", end, NULL);
}

static GPtrArray *matching(const GPtrArray *names, const char *member, gboolean every_number) {
  GPtrArray *series = g_ptr_array_new();
  g_autofree char *wanted = pattern_of(member, every_number);
  for (guint i = 0; i < names->len; i++) {
    g_autofree char *pattern = pattern_of(names->pdata[i], every_number);
    if (g_str_equal(pattern, wanted))
      g_ptr_array_add(series, names->pdata[i]);
  }
  return series;
}

GPtrArray *mi_series_around(const GPtrArray *names, const char *member) {
  g_autoptr(GPtrArray) series = matching(names, member, FALSE);
  // Names such as "view_0001_12deg.tif" change in more than their last number.
  return series->len > 1 ? g_steal_pointer(&series) : matching(names, member, TRUE);
}

GPtrArray *mi_series_largest(const GPtrArray *names) {
  g_autoptr(GPtrArray) candidates = g_ptr_array_new();
  for (guint i = 0; i < names->len; i++)
    if (mi_picture_role(names->pdata[i]) == MI_ROLE_PROJECTION)
      g_ptr_array_add(candidates, names->pdata[i]);
  if (candidates->len == 0)
    g_ptr_array_extend(candidates, (GPtrArray *)names, NULL, NULL);

  g_autoptr(GHashTable) counts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  const char *best = NULL;
  guint most = 1;
  for (guint i = 0; i < candidates->len; i++) {
    char *pattern = pattern_of(candidates->pdata[i], TRUE);
    guint count = GPOINTER_TO_UINT(g_hash_table_lookup(counts, pattern)) + 1;
    g_hash_table_replace(counts, pattern, GUINT_TO_POINTER(count));
    if (count > most) {
      most = count;
      best = candidates->pdata[i];
    }
  }
  return best ? mi_series_around(candidates, best) : g_steal_pointer(&candidates);
}

GPtrArray *mi_series_with_prefix(const GPtrArray *names, const char *prefix) {
  GPtrArray *series = g_ptr_array_new();
  gsize length = strlen(prefix);
  for (guint i = 0; i < names->len; i++) {
    const char *name = names->pdata[i];
    if (g_ascii_strncasecmp(name, prefix, length) == 0 && g_ascii_isdigit(name[length]) &&
        name + length + strspn(name + length, DIGITS) == strrchr(name, '.'))
      g_ptr_array_add(series, names->pdata[i]);
  }
  return series;
}

static double step_before(const GPtrArray *series, guint index) {
  const char *end = NULL, *before = find_last_number(series->pdata[index - 1], &end);
  const char *here = find_last_number(series->pdata[index], &end);
  return take_number(&here) - take_number(&before);
}

void mi_series_note_gaps(const GPtrArray *series, const MiTask *task) {
  double least = G_MAXDOUBLE;
  for (guint i = 1; i < series->len; i++)
    least = MIN(least, step_before(series, i));
  for (guint i = 1; least > 0 && i < series->len; i++)
    if (step_before(series, i) > 1.9 * least) {
      mi_task_note(task,
                   _("An image seems to be missing between “%s” and “%s”. Unless the angles are "
                     "listed (--angles), the views are taken to be evenly spaced."),
                   (const char *)series->pdata[i - 1], (const char *)series->pdata[i]);
      return;
    }
}
