#include "app/remember/preferences.h"

#include "app/remember/schema-resource.h"

#define G_SETTINGS_ENABLE_BACKEND
#include <gio/gsettingsbackend.h>
#include <glib/gstdio.h>

// Dragging an edge changes a key many times a second.
#define STORE_DELAY_MS 500

static const char *const keys[MI_N_PREFERENCES] = {
    [MI_PREFERENCE_WIDTH] = "window-width",
    [MI_PREFERENCE_HEIGHT] = "window-height",
    [MI_PREFERENCE_MAXIMIZED] = "window-maximized",
    [MI_PREFERENCE_SIDEBAR] = "show-sidebar",
    [MI_PREFERENCE_CONVERGENCE] = "show-convergence",
    [MI_PREFERENCE_UNFOLDED] = "unfolded-sections",
    [MI_PREFERENCE_SINOGRAM_WIDTH] = "sinogram-width",
    [MI_PREFERENCE_SINOGRAM_HEIGHT] = "sinogram-height",
    [MI_PREFERENCE_FOLDER] = "last-folder",
    [MI_PREFERENCE_RECENT] = "recent-files",
};

static GSettings *store;
static guint store_timer;

// GSettings aborts at a key that its schema lacks, as that of an older installation may.
static GSettingsSchema *find_schema(GSettingsSchemaSource *source) {
  g_autoptr(GSettingsSchema) schema =
      source ? g_settings_schema_source_lookup(source, MI_APP_ID, TRUE) : NULL;
  for (MiPreference i = 0; schema && i < MI_N_PREFERENCES; i++)
    if (!g_settings_schema_has_key(schema, keys[i]))
      return NULL;
  return g_steal_pointer(&schema);
}

// GLib takes schemas only from a folder. It maps the file, which can then go.
static GSettingsSchema *unpack_schema(void) {
  g_autofree char *folder = g_dir_make_tmp("michelo-XXXXXX", NULL);
  if (!folder)
    return NULL;
  g_autofree char *path = g_build_filename(folder, "gschemas.compiled", NULL);
  g_autoptr(GBytes) compiled =
      g_resource_lookup_data(mi_schema_get_resource(), "/gschemas.compiled", 0, NULL);
  g_autoptr(GSettingsSchemaSource) source = NULL;
  if (g_file_set_contents_full(path, g_bytes_get_data(compiled, NULL),
                               (gssize)g_bytes_get_size(compiled), G_FILE_SET_CONTENTS_NONE, 0600,
                               NULL))
    source = g_settings_schema_source_new_from_directory(folder, NULL, TRUE, NULL);
  g_unlink(path);
  g_rmdir(folder);
  return find_schema(source);
}

// dconf cannot write without a session bus, as over ssh, and the memory back end forgets. GLib's
// key file then stands in, unless the user has named a back end.
static GSettingsBackend *choose_backend(void) {
  g_autoptr(GSettingsBackend) usual = g_settings_backend_get_default();
  GApplication *application = g_application_get_default();
  gboolean has_bus = application && g_application_get_dbus_connection(application);
  const char *kind = G_OBJECT_TYPE_NAME(usual);
  gboolean forgets = g_str_equal(kind, "GMemorySettingsBackend") ||
                     (g_str_equal(kind, "DConfSettingsBackend") && !has_bus);
  if (!forgets || g_getenv("GSETTINGS_BACKEND"))
    return g_steal_pointer(&usual);
  g_autofree char *path =
      g_build_filename(g_get_user_config_dir(), "glib-2.0", "settings", "keyfile", NULL);
  return g_keyfile_settings_backend_new(path, "/", NULL);
}

static void on_store_due(gpointer unused) {
  store_timer = 0;
  g_settings_apply(store);
}

static void store_soon(void) {
  g_clear_handle_id(&store_timer, g_source_remove);
  if (g_settings_get_has_unapplied(store))
    store_timer = g_timeout_add_once(STORE_DELAY_MS, on_store_due, NULL);
}

static gboolean open_store(void) {
  static gboolean tried;
  if (tried)
    return store != NULL;
  tried = TRUE;
  g_autoptr(GSettingsSchema) schema = find_schema(g_settings_schema_source_get_default());
  if (!schema && !(schema = unpack_schema()))
    return FALSE;
  g_autoptr(GSettingsBackend) backend = choose_backend();
  store = g_settings_new_full(schema, backend, NULL);
  g_settings_delay(store);
  g_signal_connect(store, "changed", store_soon, NULL);
  return TRUE;
}

void mi_preference_get(MiPreference preference, const char *format, ...) {
  if (!open_store())
    return;
  g_autoptr(GVariant) value = g_settings_get_value(store, keys[preference]);
  va_list outputs;
  va_start(outputs, format);
  g_variant_get_va(value, format, NULL, &outputs);
  va_end(outputs);
}

void mi_preference_set(MiPreference preference, const char *format, ...) {
  va_list inputs;
  va_start(inputs, format);
  g_autoptr(GVariant) value = g_variant_ref_sink(g_variant_new_va(format, NULL, &inputs));
  va_end(inputs);
  if (!open_store())
    return;
  g_autoptr(GVariant) before = g_settings_get_user_value(store, keys[preference]);
  if (!before || !g_variant_equal(before, value))
    g_settings_set_value(store, keys[preference], value);
}

gboolean mi_preference_is_set(MiPreference preference) {
  g_autoptr(GVariant) value =
      open_store() ? g_settings_get_user_value(store, keys[preference]) : NULL;
  return value != NULL;
}

// Another window's changes are not followed, or resizing one would resize all.
void mi_preference_bind(MiPreference preference, gpointer object, const char *property) {
  if (open_store())
    g_settings_bind(store, keys[preference], object, property,
                    G_SETTINGS_BIND_GET | G_SETTINGS_BIND_GET_NO_CHANGES | G_SETTINGS_BIND_SET |
                        G_SETTINGS_BIND_NO_SENSITIVITY);
}

void mi_preference_follow(MiPreference preference, GCallback handler, gpointer object) {
  g_autofree char *signal = g_strconcat("changed::", keys[preference], NULL);
  if (open_store())
    g_signal_connect_object(store, signal, handler, object, G_CONNECT_SWAPPED);
}

void mi_preferences_flush(void) {
  if (!store)
    return;
  g_settings_apply(store);
  g_settings_sync();
}
