#include "study/jobs/identity.h"

#include "base/digest.h"
#include "io/file.h"
#include "study/study.h"

// The digest of each input, by its path.
static GHashTable *digest_inputs(const MiScan *scan, GError **error) {
  g_autoptr(GPtrArray) paths = mi_input_files_list(scan->inputs, error);
  if (!paths)
    return NULL;
  GHashTable *digests = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
  for (guint i = 0; i < paths->len; i++) {
    g_autoptr(GBytes) bytes = mi_file_peek(paths->pdata[i], NULL);
    g_autoptr(MiDigest) digest = mi_digest_new();
    if (bytes)
      mi_digest_add(digest, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    g_hash_table_insert(digests, paths->pdata[i], g_strdup(mi_digest_finish(digest)));
  }
  return digests;
}

static json_t *digest_all(GHashTable *digests) {
  g_autoptr(GList) sorted = g_list_sort(g_hash_table_get_values(digests), (GCompareFunc)g_strcmp0);
  g_autoptr(MiDigest) digest = mi_digest_new();
  for (const GList *link = sorted; link; link = link->next)
    mi_digest_add_text(digest, link->data);
  return json_string(mi_digest_finish(digest));
}

static gboolean is_file(gpointer input, gpointer digest, gpointer path) {
  return mi_path_same_file(input, path);
}

// One spelling for each value, so that "3" and "3.0" agree, and a typed default with none.
static char *spell_value(const MiSettings *settings, const MiSetting *setting) {
  double numbers[MI_SETTING_MAX_COUNT];
  int choice = mi_settings_choice(settings, setting);
  if (choice >= 0)
    return g_strdup(mi_setting_choice(setting, choice)->name);
  if ((setting->kind != MI_SETTING_INTEGER && setting->kind != MI_SETTING_NUMBER) ||
      !mi_settings_numbers(settings, setting, numbers))
    return g_strdup(mi_settings_text(settings, setting));
  g_autoptr(MiSettings) spelt = mi_settings_new();
  mi_settings_set_numbers(spelt, setting, numbers);
  return g_strdup(mi_settings_text(spelt, setting));
}

json_t *mi_identity_of(const MiScan *scan, GError **error) {
  g_autoptr(GHashTable) digests = digest_inputs(scan, error);
  if (!digests)
    return NULL;
  json_t *values = json_object(), *files = json_object();
  g_autoptr(GPtrArray) active = mi_study_active_settings(scan);
  for (guint i = 0; i < active->len; i++) {
    const MiSetting *setting = active->pdata[i];
    const char *path = mi_settings_path(scan->settings, setting);
    g_autofree char *text = spell_value(scan->settings, setting);
    if (path) {
      const char *digest = g_hash_table_find(digests, is_file, (gpointer)path);
      json_object_set_new(files, setting->key, json_string(digest ? digest : "folder"));
    } else if (text && setting->section != MI_SECTION_COMPUTE) {
      json_object_set_new(values, setting->key, mi_json_string(text));
    }
  }
  return json_pack("{ss so so so}", "version", MI_VERSION, "settings", values, "files", files,
                   "all_files", digest_all(digests));
}

// The first key of either object whose values differ, or NULL.
static const char *find_difference(json_t *a, json_t *b, const char *ignored) {
  json_t *objects[] = {a, b};
  for (gsize i = 0; i < G_N_ELEMENTS(objects); i++)
    for (void *at = json_object_iter(objects[i]); at; at = json_object_iter_next(objects[i], at)) {
      const char *key = json_object_iter_key(at);
      if (g_strcmp0(key, ignored) != 0 &&
          !json_equal(json_object_get(a, key), json_object_get(b, key)))
        return key;
    }
  return NULL;
}

static const char *text_of(const json_t *object, const char *key) {
  const char *text = json_string_value(json_object_get(object, key));
  return text ? text : _("not set");
}

char *mi_identity_compare(const json_t *other, const json_t *own, const MiSetting *ignored) {
  if (!json_equal(json_object_get(other, "version"), json_object_get(own, "version")))
    return g_strdup_printf(_("It was made by Michelo %s, not %s."), text_of(other, "version"),
                           text_of(own, "version"));
  const char *key =
      find_difference(json_object_get(other, "files"), json_object_get(own, "files"), NULL);
  if (key)
    return g_strdup_printf(_("It was made with another file for --%s, or with other contents."),
                           key);
  json_t *theirs = json_object_get(other, "settings"), *ours = json_object_get(own, "settings");
  if ((key = find_difference(theirs, ours, ignored ? ignored->key : NULL)))
    return g_strdup_printf(_("It was made with --%s %s, as against %s."), key, text_of(theirs, key),
                           text_of(ours, key));
  if (!json_equal(json_object_get(other, "all_files"), json_object_get(own, "all_files")))
    return g_strdup(_("A file that its inputs refer to had other contents."));
  return NULL;
}
