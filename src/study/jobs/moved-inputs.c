#include "study/jobs/moved-inputs.h"

#include "io/file.h"
#include "study/study.h"

#include <string.h>

GPtrArray *mi_inputs_missing(const MiSettings *settings) {
  g_autoptr(GPtrArray) known = mi_study_all_settings(NULL);
  GPtrArray *missing = g_ptr_array_new();
  for (guint i = 0; i < known->len; i++) {
    const MiSetting *setting = known->pdata[i];
    const char *path = mi_settings_path(settings, setting);
    if (path && !g_file_test(path, G_FILE_TEST_EXISTS))
      g_ptr_array_insert(missing, setting == &mi_setting_data ? 0 : -1, (gpointer)setting);
  }
  return missing;
}

static gboolean try_path(MiSettings *settings, const MiSetting *setting, const char *relative,
                         const char *folder) {
  g_autofree char *base = g_canonicalize_filename(folder, NULL);
  g_autofree char *path = g_canonicalize_filename(relative, base);
  gboolean exists = g_file_test(path, G_FILE_TEST_EXISTS);
  if (exists)
    mi_settings_set(settings, setting->key, path);
  return exists;
}

void mi_inputs_find_in(MiSettings *settings, const char *folder) {
  g_autoptr(GPtrArray) missing = mi_inputs_missing(settings);
  for (guint i = 0; i < missing->len; i++) {
    g_autofree char *old =
        g_canonicalize_filename(mi_settings_path(settings, missing->pdata[i]), NULL);
    const char *slash = old;
    while (slash && !try_path(settings, missing->pdata[i], slash + 1, folder))
      slash = strchr(slash + 1, '/');
  }
}

void mi_inputs_locate(MiSettings *settings, const MiSetting *setting, const char *path) {
  const char *old = mi_settings_path(settings, setting);
  g_autofree char *old_folder = g_path_get_dirname(old ? old : path);
  g_autofree char *folder = g_path_get_dirname(path);
  mi_settings_set(settings, setting->key, path);
  g_autoptr(GPtrArray) missing = mi_inputs_missing(settings);
  for (guint i = 0; i < missing->len; i++) {
    g_autofree char *relative =
        mi_path_relative(mi_settings_path(settings, missing->pdata[i]), old_folder);
    try_path(settings, missing->pdata[i], relative, folder);
  }
  mi_inputs_find_in(settings, folder);
}
