// Which settings matter for a scan, and which one an opened file is for.
#include "study/pet/settings.h"

#include "study/pet/load.h"
#include "study/pet/store.h"

#include <string.h>

// With no scan, every setting is listed.
#define ADD_IF(condition, ...) \
  if (!scan || (condition)) \
  MI_SETTING_LIST_ADD(list, __VA_ARGS__)

static gboolean is_given(const MiPetScan *scan, const MiSetting *setting) {
  return mi_pet_is_given(scan->parent.settings, setting);
}

static void list_line_settings(GPtrArray *list, const MiPetScan *scan) {
  const MiEvents *events = scan ? scan->events : NULL;
  gboolean free_lines = events && events->ends;
  MI_SETTING_LIST_ADD(list, &mi_setting_data, &mi_pet_lors, &mi_pet_scanner);
  ADD_IF((events && events->times) || is_given(scan, &mi_setting_record_layout),
         &mi_setting_record_layout);
  if (!scan || scan->file)
    mi_setting_list_add(list, scan ? (const MiSetting *const *)scan->file->settings->pdata
                                   : mi_pet_read_settings);
  ADD_IF(scan->scanner || is_given(scan, &mi_pet_lut) || is_given(scan, &mi_pet_mask), &mi_pet_lut,
         &mi_pet_mask, &mi_pet_masked_detectors);
  ADD_IF(free_lines && mi_pet_scan_is_list_mode(scan) && !scan->scanner && !scan->sensitivity,
         &mi_pet_cylinder_radius, &mi_pet_cylinder_length);

  gboolean tof = scan && scan->tof.kind != MI_TOF_NONE;
  gboolean binned = scan && is_given(scan, &mi_pet_tof_bins);
  ADD_IF(tof || binned || free_lines || (events && events->tof), &mi_pet_tof_fwhm,
         &mi_pet_tof_bins);
  ADD_IF(binned, &mi_pet_tof_bin_width);
  ADD_IF(tof || (events && events->tof), &mi_pet_tof_flip);
  ADD_IF(tof, &mi_pet_tof_sigmas);
  ADD_IF(mi_pet_scan_is_listed(scan) && binned, &mi_pet_tof_bin_index);
  ADD_IF(mi_pet_scan_is_listed(scan) && (tof || free_lines), &mi_pet_tof_line_fwhm,
         &mi_pet_tof_offsets);
  ADD_IF(scan->tof.kind == MI_TOF_CONTINUOUS && !scan->compat, &mi_pet_tof_window);
}

static gboolean is_on(const MiPetScan *scan, const MiSetting *setting) {
  return mi_settings_switch(scan->parent.settings, setting);
}

static gboolean has_choice(const MiPetScan *scan, const MiSetting *setting, int choice) {
  return mi_settings_choice(scan->parent.settings, setting) == choice;
}

static void list_form_settings(GPtrArray *list, const MiPetScan *scan) {
  ADD_IF(mi_pet_scan_has_quantity(scan, MI_PET_PROMPTS) || is_given(scan, &mi_pet_span),
         &mi_pet_span);
  ADD_IF(scan->map, &mi_pet_max_ring_difference, &mi_pet_mash, &mi_pet_radial_bins,
         &mi_pet_arc_correct);
  ADD_IF(scan->map && scan->file && scan->file->data->sinogram, &mi_pet_bins_are_means);
  ADD_IF(scan->events && scan->events->times, &mi_pet_frames);
  ADD_IF(scan->events && scan->events->times && !is_given(scan, &mi_pet_frames),
         &mi_pet_frame_length);
  ADD_IF(is_given(scan, &mi_pet_quantity_setting), &mi_pet_quantity_setting);
}

static void list_factor_settings(GPtrArray *list, const MiPetScan *scan) {
  MI_SETTING_LIST_ADD(list, &mi_pet_attenuation);
  ADD_IF(has_choice(scan, &mi_pet_attenuation_unit, MI_MAP_HOUNSFIELD), &mi_pet_ct_kvp,
         &mi_pet_ct_water);
  ADD_IF(scan->attenuation, &mi_pet_attenuation_shift);
  ADD_IF(is_given(scan, &mi_pet_attenuation), &mi_pet_attenuation_unit);
  gboolean can_transmit = scan && scan->binning && !is_given(scan, &mi_pet_attenuation);
  ADD_IF(can_transmit, &mi_pet_transmission);
  ADD_IF(can_transmit && (is_given(scan, &mi_pet_transmission) || is_given(scan, &mi_pet_blank)),
         &mi_pet_blank, &mi_pet_transmission_energy);
  MI_SETTING_LIST_ADD(list, &mi_pet_acf, &mi_pet_normalisation);
  gboolean can_normalise =
      scan && mi_pet_scan_has_ring_lines(scan) && !is_given(scan, &mi_pet_normalisation);
  gboolean normalises = can_normalise && is_given(scan, &mi_pet_normalisation_scan);
  ADD_IF(is_given(scan, &mi_pet_normalisation) ||
             (is_given(scan, &mi_pet_sensitivity) && !scan->sensitivity),
         &mi_pet_invert_normalisation);
  ADD_IF(can_normalise, &mi_pet_normalisation_scan);
  ADD_IF(normalises, &mi_pet_normalisation_source);
}

static void list_background_settings(GPtrArray *list, const MiPetScan *scan) {
  ADD_IF(mi_pet_scan_has_delayeds(scan) && !is_given(scan, &mi_pet_randoms) &&
             !(mi_pet_scan_is_listed(scan) && scan->events->background),
         &mi_pet_delayeds);
  MI_SETTING_LIST_ADD(list, &mi_pet_randoms);
  ADD_IF(scan->randoms.lines, &mi_pet_randoms_method);
  ADD_IF(scan->randoms.lines &&
             (has_choice(scan, &mi_pet_randoms_method, MI_RANDOMS_SMOOTHED) ||
              has_choice(scan, &mi_pet_randoms_method, MI_RANDOMS_FAN_SUM_SMOOTHED)),
         &mi_pet_randoms_smoothing);
  ADD_IF(mi_pet_scan_has_labels(scan) && !is_given(scan, &mi_pet_scatter),
         &mi_pet_labelled_scatter);
  MI_SETTING_LIST_ADD(list, &mi_pet_scatter);
  ADD_IF(is_given(scan, &mi_pet_scatter) && scan->normalisation.lines, &mi_pet_scatter_normalised);
  ADD_IF(scan->scatter.lines, &mi_pet_scatter_smoothing, &mi_pet_tail_fit);
  ADD_IF(scan->scatter.lines && is_on(scan, &mi_pet_tail_fit), &mi_pet_tail_radius);
}

static void list_scale_settings(GPtrArray *list, const MiPetScan *scan) {
  ADD_IF(!is_given(scan, &mi_pet_half_life), &mi_pet_isotope);
  ADD_IF(is_given(scan, &mi_pet_half_life) || scan->half_life == 0, &mi_pet_half_life);
  ADD_IF(scan->half_life > 0, &mi_pet_decay_delay);
  ADD_IF(is_given(scan, &mi_pet_duration) || (scan->half_life > 0 && scan->span.end == 0),
         &mi_pet_duration);
  MI_SETTING_LIST_ADD(list, &mi_pet_global_factor);
  ADD_IF(mi_settings_number(scan->parent.settings, &mi_pet_global_factor) != 1,
         &mi_pet_calibrated_unit);
}

// The single switches appear once the data are corrected first in any way.
static void list_order_settings(GPtrArray *list, const MiPetScan *scan, gboolean analytic) {
  ADD_IF(mi_pet_scan_has_ring_lines(scan), &mi_pet_fill_gaps);
  if (scan && (analytic || is_on(scan, &mi_pet_fill_gaps)))
    return;
  gboolean attenuates = scan && (scan->attenuation || mi_pet_term_is_set(&scan->acf));
  ADD_IF(attenuates || mi_pet_term_is_set(&scan->normalisation) ||
             mi_pet_term_is_set(&scan->randoms) || mi_pet_term_is_set(&scan->scatter),
         &mi_pet_precorrect);
  if (scan && !scan->precorrected && !is_on(scan, &mi_pet_precorrect))
    return;
  ADD_IF(mi_pet_term_is_set(&scan->randoms), &mi_pet_precorrect_randoms);
  ADD_IF(mi_pet_term_is_set(&scan->scatter), &mi_pet_precorrect_scatter);
  ADD_IF(mi_pet_term_is_set(&scan->normalisation), &mi_pet_precorrect_normalisation);
  ADD_IF(attenuates, &mi_pet_precorrect_attenuation);
}

static void list_model_settings(GPtrArray *list, const MiPetScan *scan) {
  const MiAlgorithm *algorithm =
      scan ? mi_algorithm_chosen(scan->parent.settings, MI_NOISE_POISSON) : NULL;
  gboolean analytic = algorithm && algorithm->analytic;
  list_order_settings(list, scan, analytic);
  ADD_IF(analytic, &mi_pet_rebin_difference, &mi_pet_precision);
  if (analytic)
    return;
  ADD_IF(!scan->psf, &mi_pet_psf_fwhm);
  MI_SETTING_LIST_ADD(list, &mi_pet_psf, &mi_pet_sensitivity, &mi_pet_projector);
  ADD_IF(scan->model.kernel == MI_PET_SIDDON, &mi_pet_rays);
  ADD_IF(scan->model.kernel == MI_PET_ORTHOGONAL, &mi_pet_within_slice);
  ADD_IF(scan->model.rays > 1 || scan->model.kernel >= MI_PET_ORTHOGONAL, &mi_pet_tube);
  ADD_IF(algorithm && algorithm->uses_subsets, &mi_pet_subset_scheme);
  MI_SETTING_LIST_ADD(list, &mi_pet_precision, &mi_pet_compat, &mi_setting_cache_size);
}

void mi_pet_list_settings(GPtrArray *list, const MiScan *scan) {
  list_line_settings(list, mi_pet_scan(scan));
  list_form_settings(list, mi_pet_scan(scan));
  list_factor_settings(list, mi_pet_scan(scan));
  list_background_settings(list, mi_pet_scan(scan));
  list_scale_settings(list, mi_pet_scan(scan));
  list_model_settings(list, mi_pet_scan(scan));
}

// Histograms and images look alike whatever they are for, so the words of the name decide.
static const MiSetting *setting_by_name(const char *path, MiHolds holds) {
  static const struct {
    MiHolds holds;
    const char *words;
    const MiSetting *setting;
  } roles[] = {
      {MI_HOLDS_IMAGE, "mu mumap umap attenuation", &mi_pet_attenuation},
      {MI_HOLDS_IMAGE, "sens sensitivity", &mi_pet_sensitivity},
      {MI_HOLDS_PET_DATA, "blank", &mi_pet_blank},
      {MI_HOLDS_PET_DATA, "transmission", &mi_pet_transmission},
      {MI_HOLDS_PET_DATA, "acf acfs", &mi_pet_acf},
      {MI_HOLDS_PET_DATA, "norm normalisation normalization", &mi_pet_normalisation},
      {MI_HOLDS_PET_DATA, "randoms additive", &mi_pet_randoms},
      {MI_HOLDS_PET_DATA, "scatter", &mi_pet_scatter},
  };
  g_autofree char *name = g_path_get_basename(path);
  g_autofree char *lower = g_ascii_strdown(name, -1);
  g_auto(GStrv) words = g_strsplit(g_strcanon(lower, G_CSET_a_2_z, ' '), " ", -1);
  // Events may well be called "with randoms", but they are never a correction.
  if (strstr(lower, "lmdat") || g_str_has_suffix(lower, " l"))
    return NULL;
  for (gsize role = 0; role < G_N_ELEMENTS(roles); role++) {
    g_auto(GStrv) marks = g_strsplit(roles[role].words, " ", -1);
    for (guint i = 0; (holds & roles[role].holds) && words[i]; i++)
      if (g_strv_contains((const char *const *)marks, words[i]))
        return roles[role].setting;
  }
  return NULL;
}

const MiSetting *mi_pet_setting_for_file(const char *path, MiHolds holds,
                                         const MiSettings *settings) {
  const MiSetting *named = setting_by_name(path, holds);
  if (named)
    return named;
  return holds & MI_HOLDS_PET_SCANNER ? &mi_pet_scanner
         : holds & MI_HOLDS_PET_LUT   ? &mi_pet_lut
         : holds & MI_HOLDS_PET_MASK  ? &mi_pet_mask
         : holds & MI_HOLDS_PET_DATA  ? &mi_setting_data
         : holds & MI_HOLDS_PSF       ? &mi_pet_psf
                                      : NULL;
}
