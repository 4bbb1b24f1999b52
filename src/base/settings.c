#include "base/settings.h"

#include <math.h>
#include <string.h>

struct MiSettings {
  GHashTable *texts;
};

const MiChoice *mi_setting_choice(const MiSetting *setting, guint index) {
  if (setting->choice_at)
    return setting->choice_at(index);
  for (const MiChoice *choice = setting->choices; choice && choice->name; choice++)
    if (index-- == 0)
      return choice;
  return NULL;
}

int mi_setting_find_choice(const MiSetting *setting, const char *text) {
  const MiChoice *choice = NULL;
  for (int i = 0; text && (choice = mi_setting_choice(setting, i)); i++)
    if (g_ascii_strcasecmp(choice->name, text) == 0)
      return i;
  return -1;
}

static guint number_count(const MiSetting *setting) {
  return MAX(setting->count, 1);
}

static gboolean is_keyword(const MiSetting *setting, const char *text) {
  return text && setting->keyword && g_ascii_strcasecmp(text, setting->keyword) == 0;
}

static gboolean parse_numbers(const MiSetting *setting, const char *text, double *numbers) {
  g_auto(GStrv) parts = g_strsplit(text ? text : "", ",", -1);
  guint count = number_count(setting);
  if (g_strv_length(parts) != count)
    return FALSE;
  double parsed[MI_SETTING_MAX_COUNT];
  for (guint i = 0; i < count; i++) {
    char *start = g_strstrip(parts[i]), *end = NULL;
    parsed[i] = g_ascii_strtod(start, &end);
    if (end == start || *end != '\0' || !(parsed[i] >= setting->low && parsed[i] <= setting->high))
      return FALSE;
    if (setting->kind == MI_SETTING_INTEGER && parsed[i] != floor(parsed[i]))
      return FALSE;
  }
  memcpy(numbers, parsed, count * sizeof *parsed);
  return TRUE;
}

static gboolean is_valid(const MiSetting *setting, const char *text) {
  double numbers[MI_SETTING_MAX_COUNT];
  switch (setting->kind) {
  case MI_SETTING_SWITCH:
    return g_ascii_strcasecmp(text, "true") == 0 || g_ascii_strcasecmp(text, "false") == 0;
  case MI_SETTING_INTEGER:
  case MI_SETTING_NUMBER:
    return is_keyword(setting, text) || parse_numbers(setting, text, numbers);
  case MI_SETTING_CHOICE:
    return mi_setting_find_choice(setting, text) >= 0;
  default:
    return *text != '\0';
  }
}

static char *describe_numbers(const MiSetting *setting) {
  gboolean whole = setting->kind == MI_SETTING_INTEGER;
  guint count = number_count(setting);
  g_autofree char *low = g_strdup_printf("%.9g", setting->low);
  g_autofree char *high =
      g_strdup_printf(setting->unit ? "%.9g %s" : "%.9g", setting->high, setting->unit);
  if (count == 1)
    return g_strdup_printf(whole ? _("a whole number from %s to %s") : _("a number from %s to %s"),
                           low, high);
  return g_strdup_printf(whole ? ngettext("%u whole number from %s to %s",
                                          "%u whole numbers, separated by commas, from %s to %s",
                                          count)
                               : ngettext("%u number from %s to %s",
                                          "%u numbers, separated by commas, from %s to %s", count),
                         count, low, high);
}

// "1,500" could be either, so neither is guessed.
static gboolean has_spare_commas(const MiSetting *setting, const char *text) {
  guint parts = 1;
  for (; *text; text++)
    parts += *text == ',';
  return parts > number_count(setting);
}

gboolean mi_setting_check(const MiSetting *setting, const char *text, GError **error) {
  if (is_valid(setting, text))
    return TRUE;
  g_autofree char *name = g_strdup_printf("%s (--%s)", _(setting->label), setting->key);
  if (setting->kind == MI_SETTING_SWITCH)
    return mi_fail(error, MI_ERROR_SETTING, _("%s must be true or false, not “%s”."), name, text);
  if (setting->kind == MI_SETTING_CHOICE) {
    g_autoptr(GString) choices = g_string_new("");
    const MiChoice *choice = NULL;
    for (guint i = 0; (choice = mi_setting_choice(setting, i)); i++)
      g_string_append_printf(choices, i == 0 ? "%s" : ", %s", choice->name);
    return mi_fail(error, MI_ERROR_SETTING, _("%s must be one of %s, not “%s”."), name,
                   choices->str, text);
  }
  if (setting->kind == MI_SETTING_TEXT || setting->kind == MI_SETTING_FILE)
    return mi_fail(error, MI_ERROR_SETTING, _("%s must be given, and not be empty."), name);
  g_autofree char *numbers = describe_numbers(setting);
  g_autofree char *fault =
      setting->keyword ? g_strdup_printf(_("%s must be “%s” or %s, not “%s”."), name,
                                         setting->keyword, numbers, text)
                       : g_strdup_printf(_("%s must be %s, not “%s”."), name, numbers, text);
  return mi_fail(error, MI_ERROR_SETTING,
                 has_spare_commas(setting, text)
                     ? _("%s Write decimals with a point, and thousands without a mark.")
                     : "%s",
                 fault);
}

MiSettings *mi_settings_new(void) {
  MiSettings *settings = g_new(MiSettings, 1);
  settings->texts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  return settings;
}

void mi_settings_fill_from(MiSettings *settings, const MiSettings *base) {
  GHashTableIter iter;
  g_hash_table_iter_init(&iter, base->texts);
  for (gpointer key, text; g_hash_table_iter_next(&iter, &key, &text);)
    if (!mi_settings_lookup(settings, key))
      mi_settings_set(settings, key, text);
}

void mi_settings_clear(MiSettings *settings) {
  g_hash_table_remove_all(settings->texts);
}

MiSettings *mi_settings_copy(const MiSettings *settings) {
  MiSettings *copy = mi_settings_new();
  mi_settings_fill_from(copy, settings);
  return copy;
}

void mi_settings_free(MiSettings *settings) {
  g_hash_table_unref(settings->texts);
  g_free(settings);
}

gboolean mi_settings_equal(const MiSettings *a, const MiSettings *b) {
  GHashTableIter iter;
  g_hash_table_iter_init(&iter, a->texts);
  for (gpointer key, text; g_hash_table_iter_next(&iter, &key, &text);)
    if (g_strcmp0(text, mi_settings_lookup(b, key)) != 0)
      return FALSE;
  return g_hash_table_size(a->texts) == g_hash_table_size(b->texts);
}

void mi_settings_set(MiSettings *settings, const char *key, const char *text) {
  if (text)
    g_hash_table_replace(settings->texts, g_strdup(key), g_strdup(text));
  else
    g_hash_table_remove(settings->texts, key);
}

void mi_settings_set_numbers(MiSettings *settings, const MiSetting *setting,
                             const double *numbers) {
  g_autoptr(GString) text = g_string_new("");
  for (guint i = 0; i < number_count(setting); i++) {
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(digits, sizeof digits, "%.10g", numbers[i]);
    g_string_append_printf(text, i == 0 ? "%s" : ",%s", digits);
  }
  mi_settings_set(settings, setting->key, text->str);
}

void mi_settings_set_number(MiSettings *settings, const MiSetting *setting, double number) {
  g_return_if_fail(number_count(setting) == 1);
  mi_settings_set_numbers(settings, setting, (double[MI_SETTING_MAX_COUNT]){number});
}

const char *mi_settings_lookup(const MiSettings *settings, const char *key) {
  return g_hash_table_lookup(settings->texts, key);
}

static int compare_keys(gconstpointer a, gconstpointer b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

GPtrArray *mi_settings_keys(const MiSettings *settings) {
  GPtrArray *keys = g_ptr_array_new();
  GHashTableIter iter;
  g_hash_table_iter_init(&iter, settings->texts);
  for (gpointer key; g_hash_table_iter_next(&iter, &key, NULL);)
    g_ptr_array_add(keys, key);
  g_ptr_array_sort(keys, compare_keys);
  return keys;
}

const char *mi_settings_text(const MiSettings *settings, const MiSetting *setting) {
  const char *text = mi_settings_lookup(settings, setting->key);
  return text ? text : setting->fallback;
}

gboolean mi_settings_switch(const MiSettings *settings, const MiSetting *setting) {
  const char *text = mi_settings_text(settings, setting);
  return text && g_ascii_strcasecmp(text, "true") == 0;
}

int mi_settings_choice(const MiSettings *settings, const MiSetting *setting) {
  return mi_setting_find_choice(setting, mi_settings_text(settings, setting));
}

const char *mi_settings_path(const MiSettings *settings, const MiSetting *setting) {
  gboolean is_path = setting->kind == MI_SETTING_FILE && mi_settings_choice(settings, setting) < 0;
  return is_path ? mi_settings_text(settings, setting) : NULL;
}

gboolean mi_settings_numbers(const MiSettings *settings, const MiSetting *setting,
                             double *numbers) {
  return parse_numbers(setting, mi_settings_text(settings, setting), numbers);
}

double mi_settings_number(const MiSettings *settings, const MiSetting *setting) {
  double numbers[MI_SETTING_MAX_COUNT] = {NAN};
  mi_settings_numbers(settings, setting, numbers);
  return numbers[0];
}

int mi_settings_integer(const MiSettings *settings, const MiSetting *setting) {
  double number = mi_settings_number(settings, setting);
  return isnan(number) ? 0 : (int)number;
}

gboolean mi_settings_is_keyword(const MiSettings *settings, const MiSetting *setting) {
  return is_keyword(setting, mi_settings_text(settings, setting));
}

void mi_setting_list_add(GPtrArray *list, const MiSetting *const *table) {
  for (; table && *table; table++)
    if (!mi_setting_list_find(list, (*table)->key))
      g_ptr_array_add(list, (gpointer)*table);
}

const MiSetting *mi_setting_list_find(const GPtrArray *list, const char *key) {
  for (guint i = 0; i < list->len; i++) {
    const MiSetting *setting = g_ptr_array_index(list, i);
    if (g_str_equal(setting->key, key))
      return setting;
  }
  return NULL;
}
