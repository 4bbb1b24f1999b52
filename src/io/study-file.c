#include "io/study-file.h"

#include "io/file.h"
#include "io/neighbour.h"

#define VERSION 1

static gboolean append_value(GString *text, const json_t *value) {
  char digits[G_ASCII_DTOSTR_BUF_SIZE];
  if (json_is_number(value))
    g_string_append(text,
                    g_ascii_formatd(digits, sizeof digits, "%.15g", json_number_value(value)));
  else if (json_is_boolean(value))
    g_string_append(text, json_is_true(value) ? "true" : "false");
  else if (json_is_string(value))
    g_string_append(text, json_string_value(value));
  else
    return FALSE;
  return TRUE;
}

// As it would be typed on the command line, or NULL.
static char *value_to_text(const json_t *value) {
  g_autoptr(GString) text = g_string_new("");
  gsize count = json_is_array(value) ? json_array_size(value) : 1;
  for (gsize i = 0; i < count; i++)
    if (!append_value(g_string_append(text, i > 0 ? "," : ""),
                      json_is_array(value) ? json_array_get(value, i) : value))
      return NULL;
  return g_strdup(text->str);
}

static gboolean read_section(MiSettings *settings, const MiJsonReader *reader, const char *section,
                             gboolean holds_paths, GError **error) {
  json_t *members = mi_json_member(reader, section);
  if (members && !json_is_object(members))
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s”: “%s” must be an object, “{ … }”."),
                   reader->path, section);
  for (void *iter = json_object_iter(members); iter; iter = json_object_iter_next(members, iter)) {
    g_autofree char *key = g_ascii_strdown(json_object_iter_key(iter), -1);
    g_autofree char *text = value_to_text(json_object_iter_value(iter));
    if (!text)
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("“%s”: “%s” must be text, true, false, a number or a list of numbers."),
                     reader->path, key);
    g_autofree char *stated = holds_paths ? mi_path_beside(reader->path, text) : NULL;
    g_autofree char *resolved = stated ? mi_path_as_stored(stated) : NULL;
    mi_settings_set(settings, key, resolved ? resolved : text);
  }
  return TRUE;
}

gboolean mi_study_check_version(const json_t *root, const char *path, GError **error) {
  MiJsonReader reader = {root, path};
  int version = mi_json_get_integer(&reader, "michelo", 1, G_MAXINT);
  if (!mi_json_finish(&reader, error))
    return FALSE;
  return version <= VERSION ||
         mi_fail(error, MI_ERROR_FORMAT,
                 _("“%s” is a study of version %d, and this Michelo reads up to version %d. "
                   "Update Michelo to open it."),
                 path, version, VERSION);
}

MiSettings *mi_study_from_json(const json_t *object, const char *path, GError **error) {
  MiJsonReader reader = {object, path};
  g_autoptr(MiSettings) settings = mi_settings_new();
  if (!read_section(settings, &reader, "settings", FALSE, error) ||
      !read_section(settings, &reader, "files", TRUE, error))
    return NULL;
  return g_steal_pointer(&settings);
}

MiSettings *mi_study_file_read(const char *path, GError **error) {
  g_autoptr(json_t) root = mi_json_read(path, error);
  return root && mi_study_check_version(root, path, error) ? mi_study_from_json(root, path, error)
                                                           : NULL;
}

static json_t *typed_value(const MiSettings *settings, const MiSetting *setting, const char *text) {
  double numbers[MI_SETTING_MAX_COUNT];
  MiSettingKind kind = setting ? setting->kind : MI_SETTING_TEXT;
  if (kind == MI_SETTING_SWITCH)
    return json_boolean(mi_settings_switch(settings, setting));
  if ((kind == MI_SETTING_INTEGER || kind == MI_SETTING_NUMBER) &&
      mi_settings_numbers(settings, setting, numbers))
    return setting->count > 1 ? mi_json_numbers(numbers, setting->count)
                              : mi_json_number(numbers[0]);
  return mi_json_string(text);
}

json_t *mi_study_to_json(const char *path, const MiSettings *settings, const GPtrArray *known,
                         GError **error) {
  g_autoptr(json_t) root = json_pack("{si s{} s{}}", "michelo", VERSION, "files", "settings");
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(GPtrArray) keys = mi_settings_keys(settings);
  for (guint i = 0; i < keys->len; i++) {
    const char *key = keys->pdata[i], *text = mi_settings_lookup(settings, key);
    const MiSetting *setting = mi_setting_list_find(known, key);
    if (!setting || !mi_settings_path(settings, setting)) {
      json_object_set_new(json_object_get(root, "settings"), key,
                          typed_value(settings, setting, text));
      continue;
    }
    g_autofree char *relative = mi_path_relative(text, folder);
    if (json_object_set_new(json_object_get(root, "files"), key, json_string(relative)) != 0)
      return mi_fail_null(
          error, MI_ERROR_SETTING,
          _("“%s” cannot be written: the name of the file for “%s” is not valid UTF-8. "
            "Rename that file."),
          path, key);
  }
  return g_steal_pointer(&root);
}

gboolean mi_study_file_write(const char *path, const MiSettings *settings, const GPtrArray *known,
                             GError **error) {
  g_autoptr(json_t) root = mi_study_to_json(path, settings, known, error);
  return root && mi_json_write(path, root, error);
}

static gboolean recognise(const MiProbe *probe) {
  return mi_probe_has_json_key(probe, "michelo") &&
         (mi_probe_has_json_key(probe, "files") || mi_probe_has_json_key(probe, "settings"));
}

static gboolean describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  g_autoptr(MiSettings) settings = mi_study_file_read(path, error);
  if (!settings)
    return FALSE;
  json_t *members = json_object();
  g_autoptr(GPtrArray) keys = mi_settings_keys(settings);
  for (guint i = 0; i < keys->len; i++) {
    const char *key = keys->pdata[i], *text = mi_settings_lookup(settings, key);
    mi_facts_say(facts, key, "%s", text);
    json_object_set_new(members, key, mi_json_string(text));
  }
  mi_facts_put(facts, "settings", members);
  return TRUE;
}

const MiFormat mi_format_study = {
    .name = "study",
    .title = N_("Michelo study"),
    .suffixes = ".michelo",
    .holds = MI_HOLDS_STUDY,
    .recognise = recognise,
    .describe = describe,
};
