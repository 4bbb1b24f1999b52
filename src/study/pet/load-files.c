// Files of PET data through the cache, and their counts on the scanner's lines.
#include "io/npy.h"
#include "pet/corrections/planes.h"
#include "study/pet/load.h"

#include <math.h>

MiPetFile *mi_pet_file_ref(MiPetFile *file) {
  return g_atomic_rc_box_acquire(file);
}

static void clear_file(gpointer file) {
  mi_pet_data_free(((MiPetFile *)file)->data);
  g_ptr_array_unref(((MiPetFile *)file)->settings);
}

void mi_pet_file_unref(MiPetFile *file) {
  g_atomic_rc_box_release_full(file, clear_file);
}

static gboolean survey_sinogram(MiPetFile *file, const MiSinogram *sinogram, const char *path,
                                GError **error) {
  file->layout = sinogram->layout;
  file->total = mi_sinogram_total(sinogram);
  file->has_means = mi_planes_are_means(sinogram);
  file->has_negatives = !mi_sinogram_check_values(sinogram, FALSE, path, NULL);
  return !file->has_negatives || mi_sinogram_check_values(sinogram, TRUE, path, error);
}

static gpointer read_file(const char *path, gconstpointer options, const MiTask *task,
                          GError **error) {
  g_autoptr(MiPetData) data = mi_pet_data_read(path, options, task, error);
  if (!data)
    return NULL;
  MiPetFile file = {.total = data->events ? mi_events_total(data->events) : 0,
                    .layout = data->layout};
  if ((data->sinogram && !survey_sinogram(&file, data->sinogram, path, error)) ||
      (data->histogram &&
       !mi_histogram_check_values(data->histogram, TRUE, path, &file.total, error)))
    return NULL;
  file.data = g_steal_pointer(&data);
  file.settings = g_ptr_array_new();
  mi_pet_file_list_settings(path, file.settings);
  g_ptr_array_add(file.settings, NULL);
  return g_atomic_rc_box_dup(sizeof file, &file);
}

static void spell_out(GString *variant, const MiSettings *settings, const MiSetting *setting) {
  const char *text = mi_settings_lookup(settings, setting->key);
  g_autofree char *value =
      setting->kind == MI_SETTING_FILE ? mi_cache_stamp(text) : g_strdup(text ? text : "");
  g_string_append_printf(variant, "%s=%s\n", setting->key, value);
}

static void spell_out_all(GString *variant, const MiSettings *settings,
                          const MiSetting *const *table) {
  for (; *table; table++)
    spell_out(variant, settings, *table);
}

MiPetFile *mi_pet_load_file(const MiPetLoad *load, const char *path, gboolean as_data,
                            GError **error) {
  static const MiCacheKind kind = {"PET data", read_file, (gpointer(*)(gpointer))mi_pet_file_ref,
                                   (GDestroyNotify)mi_pet_file_unref};
  g_autoptr(MiSettings) settings = mi_settings_copy(load->settings);
  const MiSetting *of_data[] = {&mi_setting_record_layout, &mi_setting_events,
                                &mi_setting_time_window};
  for (gsize i = 0; !as_data && i < G_N_ELEMENTS(of_data); i++)
    mi_settings_set(settings, of_data[i]->key, NULL);
  g_autoptr(GString) variant = g_string_new("");
  spell_out(variant, settings, &mi_pet_scanner);
  spell_out_all(variant, settings, mi_pet_read_settings);
  MiPetReadOptions options = {load->scan->scanner,
                              mi_settings_text(settings, &mi_setting_record_layout), settings};
  return mi_cache_get(load->cache, &kind, path, variant->str, &options, load->task, error);
}

gpointer mi_pet_load_cached(const MiPetLoad *load, const MiCacheKind *kind, const char *path,
                            const MiSetting *const *depends, GError **error) {
  g_autoptr(GString) variant = g_string_new(load->scan->scanner->name);
  g_autoptr(GPtrArray) all = g_ptr_array_new();
  mi_pet_list_settings(all, NULL);
  // The map is dragged about, and nothing cached follows it but the tails.
  if (!mi_settings_switch(load->settings, &mi_pet_tail_fit))
    g_ptr_array_remove(all, (gpointer)&mi_pet_attenuation_shift);
  for (guint i = 0; i < all->len; i++) {
    const MiSetting *setting = all->pdata[i];
    if (depends ? setting->section == MI_SECTION_GEOMETRY
                : setting->section <= MI_SECTION_CORRECTIONS)
      spell_out(variant, load->settings, setting);
  }
  if (depends) {
    spell_out_all(variant, load->settings, mi_pet_read_settings);
    spell_out_all(variant, load->settings, depends);
  }
  return mi_cache_get(path ? load->cache : NULL, kind, path, variant->str, load, load->task, error);
}

static gpointer read_floats(const char *path, gconstpointer unused, const MiTask *task,
                            GError **error) {
  g_autoptr(MiArray) stored = mi_npy_read(path, error);
  g_autoptr(MiArray) array = stored ? mi_array_as_float(stored, error) : NULL;
  for (gsize i = 0; array && i < array->count; i++)
    if (!isfinite(((const float *)array->values)[i]))
      return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” holds %g as its value number %zu."), path,
                          mi_array_get(array, i), i);
  return g_steal_pointer(&array);
}

MiArray *mi_pet_load_array(const MiPetLoad *load, const char *path, GError **error) {
  static const MiCacheKind kind = {"floats", read_floats, (gpointer(*)(gpointer))mi_array_ref,
                                   (GDestroyNotify)mi_array_unref};
  return mi_cache_get(load->cache, &kind, path, NULL, NULL, load->task, error);
}

gboolean mi_pet_fail_on_shape(const MiArray *array, const char *path, const char *wanted,
                              GError **error) {
  g_autofree char *shape = mi_shape_describe(array->rank, array->shape);
  return mi_fail(error, MI_ERROR_MISMATCH, _("“%s” has the shape %s, where %s is needed."), path,
                 shape, wanted);
}

gboolean mi_pet_load_line_array(const MiPetLoad *load, const MiSetting *setting, MiArray **array,
                                GError **error) {
  const char *path = mi_settings_path(load->settings, setting);
  const MiEvents *events = load->scan->events;
  if (!path || !events)
    return TRUE;
  if (load->scan->map || load->scan->parent.frames)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” has a value for each event, which neither a sinogram nor time frames "
                     "can use."),
                   path);
  if (!(*array = mi_pet_load_array(load, path, error)))
    return FALSE;
  g_autofree char *wanted = g_strdup_printf(_("one value for each of %zu lines"), events->count);
  return (*array)->count == events->count || mi_pet_fail_on_shape(*array, path, wanted, error);
}

MiLineValues *mi_pet_spread_sinogram(MiSinogram *sinogram, MiBinning *binning, gboolean counts,
                                     GError **error) {
  g_autoptr(MiSinogram) summed = mi_sinogram_without_tof(sinogram, error);
  g_autoptr(MiSinogram) plain = !summed ? NULL
                                : summed->layout.bin_size > 0
                                    ? mi_sinogram_resample(summed, binning->scanner, 0, 0, error)
                                    : mi_sinogram_ref(summed);
  g_autoptr(MiSinogramMap) map = plain ? mi_sinogram_map_new(&plain->layout, binning, error) : NULL;
  if (!map)
    return NULL;
  return counts ? mi_line_values_by_bin(mi_line_values_shares(map), plain, map)
                : mi_line_values_scaled(mi_line_values_by_bin(NULL, plain, map),
                                        1.0 / sinogram->layout.tof_bins);
}

void mi_pet_counts_clear(MiPetCounts *counts) {
  g_clear_pointer(&counts->file, mi_pet_file_unref);
  mi_line_values_unref((MiLineValues *)counts->prompts.values);
  mi_line_values_unref((MiLineValues *)counts->delayeds.values);
  mi_line_values_unref((MiLineValues *)counts->scattered.values);
}

static gboolean spread(MiLineCounts *counts, MiSinogram *sinogram, MiBinning *binning,
                       GError **error) {
  return !sinogram || (counts->values = mi_pet_spread_sinogram(sinogram, binning, TRUE, error));
}

static gboolean take_counts(MiPetCounts *counts, const MiPetData *data, MiBinning *binning,
                            GError **error) {
  counts->prompts.events = data->events;
  counts->delayeds.events = data->events ? data->events->delayeds : NULL;
  if (data->histogram)
    counts->prompts.values = mi_line_values_of_histogram(data->histogram);
  return spread(&counts->prompts, data->sinogram, binning, error) &&
         spread(&counts->delayeds, data->delayeds, binning, error) &&
         spread(&counts->scattered, data->labelled[MI_LABEL_SCATTER], binning, error);
}

gboolean mi_pet_scan_counts(MiPetCounts *counts, const MiPetScan *scan, GError **error) {
  gboolean is_sinogram = scan->file && scan->file->data->sinogram;
  return take_counts(counts,
                     is_sinogram ? scan->file->data : &(MiPetData){scan->histogram, scan->events},
                     scan->binning, error);
}

gboolean mi_pet_load_counts(MiPetCounts *counts, const MiPetLoad *load, const char *path,
                            GError **error) {
  if (!(counts->file = mi_pet_load_file(load, path, FALSE, error)))
    return FALSE;
  const MiPetData *data = counts->file->data;
  if (data->events && !data->events->pairs)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” holds events with free coordinates, not detector pairs."), path);
  return mi_pet_data_check_fit(data, load->scan->scanner, path, error) &&
         (!data->histogram ||
          mi_histogram_check_values(data->histogram, FALSE, path, NULL, error)) &&
         (!counts->file->has_negatives ||
          mi_sinogram_check_values(data->sinogram, FALSE, path, error)) &&
         take_counts(counts, data, load->scan->binning, error);
}
