#include "io/header-keys.h"

#include "io/neighbour.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

static char *canonical_key(const char *key) {
  GString *letters = g_string_new("");
  for (; *key; key++)
    if (!strchr(" \t_!%;\u00a0", *key))
      g_string_append_c(letters, g_ascii_tolower(*key));
  return g_string_free(letters, FALSE);
}

MiKeys mi_keys_parse(const char *text, const char *path) {
  MiKeys keys = {g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free), path};
  g_autofree char *copy = g_strdup(text);
  for (char *rest = copy; rest;) {
    char *line = g_strchug(strsep(&rest, "\n"));
    line += g_ascii_strncasecmp(line, MI_OWN_KEY_MARK, strlen(MI_OWN_KEY_MARK)) == 0;
    line[strcspn(line, ";")] = '\0';
    char *sign = strstr(line, ":=");
    if (sign) {
      *sign = '\0';
      g_hash_table_insert(keys.entries, canonical_key(line), g_strdup(g_strstrip(sign + 2)));
    }
  }
  return keys;
}

void mi_keys_clear(MiKeys *keys) {
  g_clear_pointer(&keys->entries, g_hash_table_unref);
  g_clear_error(&keys->error);
}

void mi_keys_fail(MiKeys *keys, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *sentence = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  if (!keys->error)
    g_set_error(&keys->error, MI_ERROR, MI_ERROR_FORMAT, "“%s”: %s", keys->path, sentence);
}

gboolean mi_keys_finish(MiKeys *keys, GError **error) {
  if (!keys->error)
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&keys->error));
  return FALSE;
}

const char *mi_keys_text(const MiKeys *keys, const char *key) {
  g_autofree char *canonical = canonical_key(key);
  g_autofree char *first = g_strconcat(canonical, "[1]", NULL);
  const char *value = g_hash_table_lookup(keys->entries, canonical);
  value = value ? value : g_hash_table_lookup(keys->entries, first);
  return value && *value ? value : NULL;
}

const char *mi_keys_either(const MiKeys *keys, const char *key, const char *other) {
  return !mi_keys_text(keys, key) && mi_keys_text(keys, other) ? other : key;
}

gboolean mi_keys_mention(const MiKeys *keys, const char *key, const char *words) {
  const char *value = mi_keys_text(keys, key);
  return value && strcasestr(value, words);
}

double mi_keys_number(MiKeys *keys, const char *key, double low, double high, double fallback) {
  const char *text = mi_keys_text(keys, key);
  double number = fallback;
  if (text ? mi_text_to_number(text, &number) && number >= low && number <= high : !isnan(number))
    return number;
  if (text)
    mi_keys_fail(keys, _("“%s” must be a number from %.10g to %.10g, not %s."), key, low, high,
                 text);
  else
    mi_keys_fail(keys, _("The key “%s” is missing."), key);
  return low;
}

int mi_keys_integer(MiKeys *keys, const char *key, int low, int high, double fallback) {
  double number = mi_keys_number(keys, key, low, high, fallback);
  if (number != floor(number))
    mi_keys_fail(keys, _("“%s” must be a whole number, not %s."), key, mi_keys_text(keys, key));
  return (int)number;
}

GArray *mi_keys_list(MiKeys *keys, const char *key) {
  GArray *list = g_array_new(FALSE, FALSE, sizeof(int));
  const char *text = mi_keys_text(keys, key);
  g_auto(GStrv) fields = g_strsplit_set(text ? text : "", "{}, \t", -1);
  for (char **field = fields; *field; field++) {
    gint64 number = 0;
    if (g_ascii_string_to_signed(*field, 10, -G_MAXINT16, G_MAXINT16, &number, NULL))
      g_array_append_vals(list, &(int){(int)number}, 1);
    else if (**field)
      mi_keys_fail(keys, _("“%s” must be a list of whole numbers, but has %s."), key, *field);
  }
  return list;
}

MiElement mi_keys_element(MiKeys *keys) {
  static const char format[] = "number format";
  gsize size = mi_keys_integer(keys, "number of bytes per pixel", 1, 8, NAN);
  for (MiElement element = 0; element <= MI_FLOAT64; element++) {
    const char *name = mi_element_name(element);
    gboolean fits = *name == 'f' ? mi_keys_mention(keys, format, "float")
                                 : mi_keys_mention(keys, format, "integer") &&
                                       mi_keys_mention(keys, format, "unsigned") == (*name == 'u');
    if (fits && mi_element_size(element) == size)
      return element;
  }
  mi_keys_fail(keys, _("“%s” must be an integer of 1, 2, 4 or 8 bytes, or a float of 4 or 8."),
               format);
  return MI_FLOAT32;
}

gboolean mi_keys_check_name(const char *path, GError **error) {
  g_autofree char *name = g_path_get_basename(path);
  return (!strpbrk(name, ";\r\n") && !g_ascii_isspace(*name)) ||
         mi_fail(error, MI_ERROR_SETTING,
                 _("“%s” cannot be written: a header cannot hold a name with a semicolon or a "
                   "leading blank."),
                 path);
}

char *mi_keys_file(MiKeys *keys, const char *key) {
  const char *name = mi_keys_text(keys, key);
  if (!name) {
    mi_keys_fail(keys, _("The key “%s” is missing."), key);
    return NULL;
  }
  g_autofree char *path = mi_path_named_in(keys->path, name);
  if (g_file_test(path, G_FILE_TEST_EXISTS))
    return g_steal_pointer(&path);
  mi_keys_fail(keys, _("It names the file “%s”, which does not exist."), name);
  return NULL;
}
