#include "io/header-keys.h"

#include "io/file.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

static char *canonical_key(const char *key) {
  GString *letters = g_string_new("");
  for (; *key; key++)
    if (!strchr(" \t_!%;", *key))
      g_string_append_c(letters, g_ascii_tolower(*key));
  return g_string_free(letters, FALSE);
}

MiKeys mi_keys_parse(const char *text, const char *path) {
  MiKeys keys = {g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free), path};
  g_autofree char *copy = g_strdup(text);
  for (char *rest = copy; rest;) {
    char *line = g_strchug(strsep(&rest, "\n"));
    line += g_str_has_prefix(line, MI_OWN_KEY_MARK);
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

// Headers often keep the path that the file had on the scanner's console.
char *mi_keys_file(MiKeys *keys, const char *key) {
  const char *name = mi_keys_text(keys, key), *slash = NULL;
  if (!name) {
    mi_keys_fail(keys, _("The key “%s” is missing."), key);
    return NULL;
  }
  do {
    name = slash ? slash + 1 : name;
    g_autofree char *path = mi_path_beside(keys->path, name);
    if (g_file_test(path, G_FILE_TEST_EXISTS))
      return g_steal_pointer(&path);
  } while ((slash = strpbrk(name, "/\\")));
  mi_keys_fail(keys, _("It names the file “%s”, which does not exist."), mi_keys_text(keys, key));
  return NULL;
}
