#include "study/context.h"
#include "study/simulate/simulation.h"
#include "study/study.h"

MiScan *mi_scan_new(const MiModality *modality, const MiSettings *settings) {
  MiScan *scan = g_atomic_rc_box_alloc0(modality->scan_size);
  scan->modality = modality;
  scan->settings = mi_settings_copy(settings);
  scan->facts = mi_facts_new();
  scan->advice = g_ptr_array_new_with_free_func(g_free);
  return scan;
}

MiScan *mi_scan_ref(MiScan *scan) {
  return g_atomic_rc_box_acquire(scan);
}

static void clear_scan(gpointer data) {
  MiScan *scan = data;
  scan->modality->clear(scan);
  mi_settings_free(scan->settings);
  mi_facts_free(scan->facts);
  g_ptr_array_unref(scan->advice);
  g_free(scan->missing);
  g_clear_pointer(&scan->inputs, mi_input_files_unref);
  g_clear_pointer(&scan->frames, g_array_unref);
  g_clear_pointer(&scan->initial, mi_image_unref);
  g_clear_pointer(&scan->anatomy, mi_image_unref);
  g_clear_pointer(&scan->truth, mi_image_unref);
}

void mi_scan_unref(MiScan *scan) {
  g_atomic_rc_box_release_full(scan, clear_scan);
}

void mi_scan_give_advice(const MiScan *scan, const MiTask *task) {
  for (guint i = 0; i < scan->advice->len; i++)
    mi_task_note(task, "%s", (const char *)scan->advice->pdata[i]);
}

void mi_scan_suggest(MiScan *scan, const MiSetting *setting, const char *text) {
  if (!mi_settings_lookup(scan->settings, setting->key))
    mi_settings_set(scan->settings, setting->key, text);
}

void mi_scan_suggest_number(MiScan *scan, const MiSetting *setting, double number) {
  if (!mi_settings_lookup(scan->settings, setting->key))
    mi_settings_set_number(scan->settings, setting, number);
}

static gboolean load_on_grid(MiScan *scan, const char *path, MiImage **target, MiCache *cache,
                             const MiTask *task, GError **error) {
  if (!path || !scan->has_grid)
    return TRUE;
  g_autoptr(MiImage) image = mi_study_read_image(path, &scan->grid, cache, task, error);
  if (!image)
    return FALSE;
  *target = mi_grid_equal(&image->grid, &scan->grid) ? mi_image_ref(image)
                                                     : mi_image_resample(image, &scan->grid, error);
  return *target != NULL;
}

static gboolean load_method(MiScan *scan, MiCache *cache, const MiTask *task, GError **error) {
  g_autoptr(GPtrArray) active = mi_study_active_settings(scan);
  const MiSetting *anatomy = mi_setting_list_find(active, mi_setting_anatomy.key);
  const char *anatomy_path = anatomy ? mi_settings_path(scan->settings, anatomy) : NULL;
  if (anatomy && !anatomy_path && !scan->missing)
    scan->missing = g_strdup(_("This prior needs an anatomical image (--anatomy)."));
  return load_on_grid(scan, anatomy_path, &scan->anatomy, cache, task, error) &&
         load_on_grid(scan, mi_settings_path(scan->settings, &mi_setting_initial), &scan->initial,
                      cache, task, error);
}

MiScan *mi_scan_load(const MiSettings *settings, MiCache *cache, const MiTask *task,
                     GError **error) {
  const MiModality *modality = mi_study_modality(settings);
  if (!mi_study_check(settings, modality, error) || !mi_study_check_memory(settings, error))
    return NULL;
  g_autoptr(MiScan) scan = mi_scan_new(modality, settings);
  scan->inputs = mi_input_files_begin();
  mi_scan_suggest(scan, &mi_setting_modality, modality->choice.name);
  mi_facts_put(scan->facts, "modality", json_string(modality->choice.name));
  if (!(mi_study_is_simulated(settings) ? mi_simulation_load : modality->load)(scan, cache, task,
                                                                               error))
    return NULL;
  mi_scan_suggest_number(scan, &mi_setting_iterations,
                         mi_algorithm_chosen(scan->settings, modality->noise)->default_iterations);
  if (!load_method(scan, cache, task, error))
    return NULL;
  mi_input_files_end(scan->inputs);
  return g_steal_pointer(&scan);
}
