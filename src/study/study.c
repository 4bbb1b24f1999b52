#include "study/study.h"

#include "io/file.h"
#include "io/npy.h"
#include "io/study-file.h"
#include "study/jobs/checkpoints.h"
#include "study/simulate/settings.h"

const MiModality *mi_modality_at(guint index) {
  static const MiModality *const modalities[] = {&mi_modality_pet, &mi_modality_ct};
  return index < G_N_ELEMENTS(modalities) ? modalities[index] : NULL;
}

static void list_settings(GPtrArray *list, const MiModality *modality, const MiScan *scan) {
  mi_solver_list_settings(list, modality->noise, scan ? scan->settings : NULL);
  modality->list_settings(list, scan);
  mi_simulation_list_settings(list, modality, scan);
  MI_SETTING_LIST_ADD(list, &mi_setting_size, &mi_setting_voxel, &mi_setting_post_filter,
                      &mi_setting_centre, &mi_setting_grid);
  if (!scan || !mi_algorithm_chosen(scan->settings, modality->noise)->analytic)
    MI_SETTING_LIST_ADD(list, &mi_setting_initial);
  MI_SETTING_LIST_ADD(list, &mi_setting_modality, &mi_setting_device, &mi_setting_max_memory,
                      &mi_setting_shape, &mi_setting_atomics, &mi_setting_checkpoint_every);
}

GPtrArray *mi_study_all_settings(const MiModality *modality) {
  GPtrArray *list = g_ptr_array_new();
  for (guint i = 0; mi_modality_at(i); i++)
    if (!modality || modality == mi_modality_at(i))
      list_settings(list, mi_modality_at(i), NULL);
  return list;
}

GPtrArray *mi_study_active_settings(const MiScan *scan) {
  GPtrArray *list = g_ptr_array_new();
  list_settings(list, scan->modality, scan);
  return list;
}

// The modality that alone can use such a file, or NULL.
static const MiModality *modality_of_file(MiHolds holds) {
  gboolean pet = (holds & (MI_HOLDS_PET_SCANNER | MI_HOLDS_PET_LUT | MI_HOLDS_PET_MASK |
                           MI_HOLDS_PET_DATA | MI_HOLDS_PSF)) != 0;
  gboolean ct = (holds & (MI_HOLDS_CT_GEOMETRY | MI_HOLDS_CT_DATA)) != 0;
  return pet == ct ? NULL : pet ? &mi_modality_pet : &mi_modality_ct;
}

// How well the settings fit a modality. A file speaks louder than any number of other settings.
static int count_fitting(const MiSettings *settings, const MiModality *modality) {
  g_autoptr(GPtrArray) list = mi_study_all_settings(modality);
  int score = 0;
  for (guint i = 0; i < list->len; i++) {
    const MiSetting *setting = list->pdata[i];
    const char *text = mi_settings_lookup(settings, setting->key);
    if (text && mi_setting_check(setting, text, NULL))
      score += setting->kind == MI_SETTING_FILE ? 1000 : 1;
  }
  return score;
}

static const MiModality *evident_modality(const MiSettings *settings) {
  int chosen = mi_settings_choice(settings, &mi_setting_modality);
  if (chosen >= 0)
    return mi_modality_at(chosen);
  const char *data = mi_settings_text(settings, &mi_setting_data);
  MiHolds holds = 0;
  if (data && mi_format_recognise(data, &holds, NULL) && modality_of_file(holds))
    return modality_of_file(holds);
  int lead = count_fitting(settings, &mi_modality_pet) - count_fitting(settings, &mi_modality_ct);
  return lead > 0 ? &mi_modality_pet : lead < 0 ? &mi_modality_ct : NULL;
}

const MiModality *mi_study_modality(const MiSettings *settings) {
  const MiModality *modality = evident_modality(settings);
  const char *data = mi_settings_text(settings, &mi_setting_data);
  // A bare stack of three axes is more likely projections than a histogram.
  return modality ? modality : data && mi_npy_rank(data) == 3 ? &mi_modality_ct : &mi_modality_pet;
}

gboolean mi_study_check(const MiSettings *settings, const MiModality *modality, GError **error) {
  g_autoptr(GPtrArray) list = mi_study_all_settings(modality);
  g_autoptr(GPtrArray) keys = mi_settings_keys(settings);
  for (guint i = 0; i < keys->len; i++) {
    const char *key = keys->pdata[i];
    const MiSetting *setting = mi_setting_list_find(list, key);
    if (!setting)
      return mi_fail(error, MI_ERROR_SETTING, _("A %s study has no setting “%s”."),
                     _(modality->choice.label), key);
    if (!mi_setting_check(setting, mi_settings_lookup(settings, key), error))
      return FALSE;
  }
  return TRUE;
}

static void keep_device_only(MiSettings *settings) {
  g_autofree char *device = g_strdup(mi_settings_lookup(settings, mi_setting_device.key));
  mi_settings_clear(settings);
  mi_settings_set(settings, mi_setting_device.key, device);
}

static gboolean add_file(MiSettings *settings, const char *path, MiHolds holds, GPtrArray *images,
                         GError **error) {
  if (holds & MI_HOLDS_STUDY) {
    g_autoptr(MiSettings) saved = mi_study_file_read(path, error);
    if (!saved)
      return FALSE;
    mi_settings_clear(settings);
    mi_settings_fill_from(settings, saved);
    return TRUE;
  }
  const MiModality *current = evident_modality(settings), *wanted = modality_of_file(holds);
  if (current && wanted && current != wanted)
    keep_device_only(settings);
  const MiModality *modality = wanted ? wanted : mi_study_modality(settings);
  const MiSetting *setting =
      holds == MI_HOLDS_GRID ? &mi_setting_grid : modality->setting_for_file(path, holds, settings);
  if (setting == &mi_setting_data && mi_study_is_simulated(settings))
    keep_device_only(settings);
  if (setting)
    mi_settings_set(settings, setting->key, path);
  else if (holds & MI_HOLDS_IMAGE)
    g_ptr_array_add(images, g_strdup(path));
  else
    return mi_fail(error, MI_ERROR_MISMATCH, _("A %s study has no use for “%s”."),
                   _(modality->choice.label), path);
  return TRUE;
}

// One CT scan's axis, geometry and grid say nothing of the next, whereas a PET scanner stays.
static gboolean replaces_ct_data(const MiSettings *settings, const char *path, MiHolds holds) {
  const char *data = mi_settings_text(settings, &mi_setting_data);
  return data && !g_str_equal(data, path) && evident_modality(settings) == &mi_modality_ct &&
         (holds & MI_HOLDS_CT_DATA) &&
         mi_modality_ct.setting_for_file(path, holds, settings) == &mi_setting_data;
}

// Files that tell most about the study go first, since the role of the others depends on it.
static int opening_turn(MiHolds holds) {
  return holds & MI_HOLDS_STUDY ? 0 : modality_of_file(holds) ? 1 : 2;
}

gboolean mi_study_add_files(MiSettings *settings, const char *const *paths, GPtrArray *images,
                            GError **error) {
  guint count = g_strv_length((GStrv)paths);
  g_autofree MiHolds *holds = g_new(MiHolds, count);
  for (guint i = 0; i < count; i++)
    if (!mi_format_recognise(paths[i], &holds[i], error))
      return FALSE;
  for (guint i = 0; i < count; i++)
    if (replaces_ct_data(settings, paths[i], holds[i]))
      keep_device_only(settings);
  for (int turn = 0; turn < 3; turn++)
    for (guint i = 0; i < count; i++)
      if (opening_turn(holds[i]) == turn && !add_file(settings, paths[i], holds[i], images, error))
        return FALSE;
  return TRUE;
}

gboolean mi_study_check_output(const MiSettings *settings, const char *output, GError **error) {
  g_autoptr(GPtrArray) list = mi_study_all_settings(NULL);
  for (guint i = 0; i < list->len; i++) {
    const MiSetting *setting = list->pdata[i];
    const char *input = mi_settings_path(settings, setting);
    if (input && mi_path_same_file(input, output))
      return mi_fail(error, MI_ERROR_SETTING,
                     _("“%s” is an input of this study (%s), and will not be overwritten."), output,
                     _(setting->label));
  }
  return mi_file_check_writable(output, error);
}

gboolean mi_study_save(const char *path, const MiSettings *settings, GError **error) {
  g_autoptr(GPtrArray) known = mi_study_all_settings(mi_study_modality(settings));
  return mi_study_check_output(settings, path, error) &&
         mi_study_file_write(path, settings, known, error);
}
