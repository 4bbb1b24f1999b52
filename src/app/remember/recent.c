#include "app/remember/recent.h"

#include "app/remember/preferences.h"
#include "study/study.h"

#define MOST_KEPT 10
#define STUDY_TYPE "application/x-michelo-study"
#define FOLLOWER_KEY "mi-recent"

static void free_file(gpointer data) {
  MiRecentFile *file = data;
  g_free(file->path);
  mi_settings_free(file->companions);
  g_free(file);
}

static MiRecentFile *append_file(GPtrArray *files, const char *path) {
  MiRecentFile *file = g_new(MiRecentFile, 1);
  *file = (MiRecentFile){g_strdup(path), mi_settings_new()};
  g_ptr_array_add(files, file);
  return file;
}

static int newest_first(gconstpointer a, gconstpointer b) {
  return g_date_time_compare(gtk_recent_info_get_modified((GtkRecentInfo *)b),
                             gtk_recent_info_get_modified((GtkRecentInfo *)a));
}

// Before there was a list of its own, Michelo kept its studies on the desktop's alone.
static void append_desktop_studies(GPtrArray *files) {
  GList *items =
      g_list_sort(gtk_recent_manager_get_items(gtk_recent_manager_get_default()), newest_first);
  for (const GList *link = items; link && files->len < MOST_KEPT; link = link->next) {
    g_autofree char *path = g_filename_from_uri(gtk_recent_info_get_uri(link->data), NULL, NULL);
    if (path && g_strcmp0(gtk_recent_info_get_mime_type(link->data), STUDY_TYPE) == 0)
      append_file(files, path);
  }
  g_list_free_full(items, (GDestroyNotify)gtk_recent_info_unref);
}

// The desktop's switch for the history of files, which is a matter of privacy.
static gboolean is_allowed(void) {
  gboolean allowed = TRUE;
  g_object_get(gtk_settings_get_default(), "gtk-recent-files-enabled", &allowed, NULL);
  return allowed;
}

GPtrArray *mi_recent_files(void) {
  GPtrArray *files = g_ptr_array_new_with_free_func(free_file);
  if (!is_allowed())
    return files;
  if (!mi_preference_is_set(MI_PREFERENCE_RECENT)) {
    append_desktop_studies(files);
    return files;
  }
  g_autoptr(GVariantIter) entries = NULL;
  mi_preference_get(MI_PREFERENCE_RECENT, "a(aya{say})", &entries);
  GVariantIter *companions = NULL;
  const char *path = NULL, *key = NULL, *text = NULL;
  while (g_variant_iter_next(entries, "(^&aya{say})", &path, &companions)) {
    MiRecentFile *file = append_file(files, path);
    while (g_variant_iter_next(companions, "{&s^&ay}", &key, &text))
      mi_settings_set(file->companions, key, text);
    g_variant_iter_free(companions);
  }
  return files;
}

static void add_entry(GVariantBuilder *entries, const char *path, const MiSettings *companions) {
  g_auto(GVariantBuilder) pairs = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a{say}"));
  g_autoptr(GPtrArray) keys = companions ? mi_settings_keys(companions) : g_ptr_array_new();
  for (guint i = 0; i < keys->len; i++)
    g_variant_builder_add(&pairs, "{s^ay}", keys->pdata[i],
                          mi_settings_lookup(companions, keys->pdata[i]));
  g_variant_builder_add(entries, "(^aya{say})", path, &pairs);
}

// Stores `entries`, followed by the `room` newest files other than `path`.
static void store_with_others(GVariantBuilder *entries, const char *path, guint room) {
  g_autoptr(GPtrArray) files = mi_recent_files();
  for (guint i = 0; i < files->len && room > 0; i++) {
    const MiRecentFile *file = files->pdata[i];
    if (g_strcmp0(file->path, path) != 0) {
      add_entry(entries, file->path, file->companions);
      room--;
    }
  }
  mi_preference_set(MI_PREFERENCE_RECENT, "a(aya{say})", entries);
}

void mi_recent_forget(const char *path) {
  g_auto(GVariantBuilder) entries = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(aya{say})"));
  store_with_others(&entries, path, MOST_KEPT);
}

static void remember(const char *path, const MiSettings *companions) {
  if (!is_allowed())
    return;
  g_auto(GVariantBuilder) entries = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(aya{say})"));
  add_entry(&entries, path, companions);
  store_with_others(&entries, path, MOST_KEPT - 1);
}

static void remember_study(const char *path) {
  remember(path, NULL);
  g_autofree char *uri = g_filename_to_uri(path, NULL, NULL);
  GtkRecentData data = {.mime_type = (char *)STUDY_TYPE,
                        .app_name = (char *)"Michelo",
                        .app_exec = (char *)"michelo %f"};
  if (uri)
    gtk_recent_manager_add_full(gtk_recent_manager_get_default(), uri, &data);
}

typedef struct {
  char *study;
  GStrv expected;
} Follower;

static void free_follower(gpointer data) {
  Follower *follower = data;
  g_free(follower->study);
  g_strfreev(follower->expected);
  g_free(follower);
}

static void on_state_changed(MiDocument *document, Follower *follower) {
  const char *study = mi_document_get_state(document)->study_path;
  if (g_strcmp0(study, follower->study) == 0)
    return;
  g_free(follower->study);
  follower->study = g_strdup(study);
  if (study)
    remember_study(study);
}

static void on_scan_changed(MiDocument *document) {
  const MiDocumentState *state = mi_document_get_state(document);
  const MiSettings *chosen = mi_document_get_settings(document);
  const MiScan *scan = mi_document_get_scan(document);
  const char *data = mi_settings_path(chosen, &mi_setting_data);
  g_autofree char *examples = g_build_filename(g_get_user_data_dir(), "michelo", "examples", NULL);
  if (!scan || !data || state->study_path || state->load_failure ||
      g_str_has_prefix(data, examples))
    return;
  g_autoptr(GPtrArray) known = mi_study_all_settings(scan->modality);
  g_autoptr(MiSettings) companions = mi_settings_new();
  for (guint i = 0; i < known->len; i++) {
    const MiSetting *setting = known->pdata[i];
    if (setting->kind == MI_SETTING_FILE && setting != &mi_setting_data)
      mi_settings_set(companions, setting->key, mi_settings_lookup(chosen, setting->key));
  }
  remember(data, companions);
}

// An opened image is a result that bears its file's name.
static void on_volume_changed(MiDocument *document, Follower *follower) {
  const MiResult *result = mi_document_get_result(document);
  for (char **path = follower->expected; result && path && *path; path++) {
    g_autofree char *name = g_filename_display_basename(*path);
    if (g_str_equal(name, result->title))
      remember(*path, NULL);
  }
}

void mi_recent_follow(MiDocument *document) {
  Follower *follower = g_new0(Follower, 1);
  g_object_set_data_full(G_OBJECT(document), FOLLOWER_KEY, follower, free_follower);
  g_signal_connect(document, "state-changed", G_CALLBACK(on_state_changed), follower);
  g_signal_connect(document, "scan-changed", G_CALLBACK(on_scan_changed), NULL);
  g_signal_connect(document, "volume-changed", G_CALLBACK(on_volume_changed), follower);
}

void mi_recent_expect(MiDocument *document, const char *const *paths) {
  Follower *follower = g_object_get_data(G_OBJECT(document), FOLLOWER_KEY);
  g_strfreev(follower->expected);
  follower->expected = g_strdupv((GStrv)paths);
}
