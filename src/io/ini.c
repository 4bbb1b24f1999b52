#include "io/ini.h"

#include "io/text.h"

#include <math.h>
#include <string.h>

struct MiIni {
  char *path;
  GHashTable *values;    // by key in lower case
  GHashTable *ambiguous; // keys that were given twice, with different values
  GError *error;
};

static void add_line(MiIni *ini, char *line) {
  char *value = strchr(line, '=');
  if (!value || *line == ';' || *line == '#')
    return;
  *value++ = '\0';
  g_strstrip(value);
  gsize length = strlen(value);
  gboolean quoted = length >= 2 && value[0] == '"' && value[length - 1] == '"';
  char *key = g_ascii_strdown(g_strstrip(line), -1);
  char *kept = quoted ? g_strndup(value + 1, length - 2) : g_strdup(value);
  const char *earlier = g_hash_table_lookup(ini->values, key);
  if (earlier && !g_str_equal(earlier, kept))
    g_hash_table_add(ini->ambiguous, g_strdup(key));
  g_hash_table_replace(ini->values, key, kept);
}

MiIni *mi_ini_parse(const char *text, const char *path, const char *section) {
  MiIni *ini = g_new(MiIni, 1);
  *ini = (MiIni){g_strdup(path), g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
                 g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  gboolean inside = *section == '\0';
  for (char **line = lines; *line; line++) {
    g_strstrip(*line);
    if (**line == '[')
      inside = g_ascii_strcasecmp(g_strstrip(g_strdelimit(*line, "[]", ' ')), section) == 0;
    else if (inside)
      add_line(ini, *line);
  }
  return ini;
}

void mi_ini_free(MiIni *ini) {
  g_free(ini->path);
  g_hash_table_unref(ini->values);
  g_hash_table_unref(ini->ambiguous);
  g_clear_error(&ini->error);
  g_free(ini);
}

static GError **first_error(MiIni *ini) {
  return ini->error ? NULL : &ini->error;
}

const char *mi_ini_text(MiIni *ini, const char *key, const char *fallback) {
  g_autofree char *lower = g_ascii_strdown(key, -1);
  if (g_hash_table_contains(ini->ambiguous, lower))
    g_set_error(first_error(ini), MI_ERROR, MI_ERROR_FORMAT,
                _("“%s” gives “%s” twice, with different values."), ini->path, key);
  const char *text = g_hash_table_lookup(ini->values, lower);
  return text && *text ? text : fallback;
}

static double refuse(MiIni *ini, const char *key, const char *expected) {
  const char *text = mi_ini_text(ini, key, NULL);
  if (text)
    g_set_error(first_error(ini), MI_ERROR, MI_ERROR_FORMAT,
                _("For “%s” in “%s”, %s was expected, but “%s” was found."), key, ini->path,
                expected, text);
  else
    g_set_error(first_error(ini), MI_ERROR, MI_ERROR_FORMAT,
                _("“%s” is cut short or incomplete: a line “%s=” with %s was expected."), ini->path,
                key, expected);
  return 1;
}

double mi_ini_number(MiIni *ini, const char *key, double fallback) {
  const char *text = mi_ini_text(ini, key, NULL);
  double number = fallback;
  return (!text || mi_text_to_number(text, &number)) && isfinite(number)
             ? number
             : refuse(ini, key, _("a number"));
}

double mi_ini_positive(MiIni *ini, const char *key, double fallback) {
  double number = mi_ini_number(ini, key, fallback);
  return number > 0 || number == fallback ? number : refuse(ini, key, _("a positive number"));
}

int mi_ini_count(MiIni *ini, const char *key, int most, double fallback) {
  double number = mi_ini_positive(ini, key, fallback);
  g_autofree char *expected = g_strdup_printf(_("a whole number up to %d"), most);
  return (int)(number == floor(number) && number <= most ? number : refuse(ini, key, expected));
}

gboolean mi_ini_finish(MiIni *ini, GError **error) {
  if (!ini->error)
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&ini->error));
  return FALSE;
}

double mi_length_unit_in_mm(const char *unit) {
  static const struct {
    const char *names;
    double mm;
  } units[] = {
      {" m metre metres meter meters ", 1000},
      {" cm ", 10},
      {" mm millimetre millimetres millimeter millimeters ", 1},
      {" um µm μm \\u00b5m micron microns micrometre micrometer ", 1e-3},
      {" nm ", 1e-6},
  };
  g_autofree char *word = g_strdup_printf(" %s ", unit);
  for (gsize i = 0; i < G_N_ELEMENTS(units); i++)
    if (strcasestr(units[i].names, word))
      return units[i].mm;
  return 0;
}
