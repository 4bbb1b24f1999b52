#include "study/pet/example.h"
#include "study/pet/load.h"
#include "study/pet/work.h"

void mi_pet_load_lacks(const MiPetLoad *load, const char *sentence) {
  if (!load->scan->parent.missing)
    load->scan->parent.missing = g_strdup(sentence);
}

static gboolean load_scan(MiScan *parent, MiCache *cache, const MiTask *task, GError **error) {
  MiPetScan *scan = (MiPetScan *)parent;
  MiPetLoad load = {scan, parent->settings, cache, task};
  parent->unit = "counts/mm";
  scan->compat = mi_settings_choice(parent->settings, &mi_pet_compat) > 0;
  if (!mi_pet_load_data(&load, error) || !mi_pet_load_tof(&load, error) ||
      !mi_pet_load_grid(&load, error) || !mi_pet_load_corrections(&load, error))
    return FALSE;
  mi_pet_load_method(&load);
  return TRUE;
}

static void clear_scan(MiScan *parent) {
  MiPetScan *scan = (MiPetScan *)parent;
  MiPetTerm *terms[] = {&scan->acf, &scan->normalisation, &scan->randoms, &scan->scatter};
  for (gsize i = 0; i < G_N_ELEMENTS(terms); i++) {
    g_clear_pointer(&terms[i]->histogram, mi_histogram_unref);
    g_clear_pointer(&terms[i]->listed, mi_array_unref);
  }
  MiArray **arrays[] = {&scan->tof_histogram, &scan->line_values, &scan->tof_bins,
                        &scan->tof_fwhms,     &scan->tof_offsets, &scan->delayed_factors};
  for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
    g_clear_pointer(arrays[i], mi_array_unref);
  g_clear_pointer(&scan->scanner, mi_scanner_unref);
  g_clear_pointer(&scan->binning, mi_binning_unref);
  g_clear_pointer(&scan->histogram, mi_histogram_unref);
  g_clear_pointer(&scan->events, mi_events_unref);
  g_clear_pointer(&scan->attenuation, mi_image_unref);
  g_clear_pointer(&scan->sensitivity, mi_image_unref);
  g_clear_pointer(&scan->psf, mi_psf_unref);
}

const MiModality mi_modality_pet = {
    .choice = {"pet", N_("PET")},
    .noise = MI_NOISE_POISSON,
    .scan_size = sizeof(MiPetScan),
    .examples = mi_pet_examples,
    .list_settings = mi_pet_list_settings,
    .setting_for_file = mi_pet_setting_for_file,
    .load = load_scan,
    .clear = clear_scan,
    .prepare = mi_pet_prepare,
    .project = mi_pet_project,
    .backproject = mi_pet_backproject,
    .convert = mi_pet_convert,
};
