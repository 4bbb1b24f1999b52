// The sinogram that is reconstructed: as read, or formed from the data.
#include "study/pet/load.h"

// Up to this many lines, a sinogram file is also spread over a histogram, for inspection.
#define MOST_SPREAD_LINES 100000000

gboolean mi_pet_asks_for_sinogram(const MiSettings *settings) {
  return mi_pet_is_given(settings, &mi_pet_span) ||
         mi_pet_is_given(settings, &mi_pet_max_ring_difference) ||
         mi_pet_is_given(settings, &mi_pet_mash) ||
         mi_pet_is_given(settings, &mi_pet_radial_bins) ||
         mi_settings_switch(settings, &mi_pet_arc_correct);
}

static void override(int *value, const MiSettings *settings, const MiSetting *setting) {
  if (mi_pet_is_given(settings, setting))
    *value = mi_settings_integer(settings, setting);
}

gboolean mi_pet_choose_layout(MiSinogramLayout *layout, const MiSinogramLayout *own,
                              const MiScanner *scanner, const MiSettings *settings,
                              GError **error) {
  *layout = own->span > 0 ? *own : mi_sinogram_layout_full(scanner);
  gboolean arc = mi_settings_switch(settings, &mi_pet_arc_correct);
  if (mi_pet_is_given(settings, &mi_pet_arc_correct) && arc != (layout->bin_size > 0))
    *layout = mi_sinogram_layout_resampled(layout, scanner,
                                           arc ? mi_sinogram_central_bin_size(scanner) : 0);
  override(&layout->span, settings, &mi_pet_span);
  override(&layout->max_ring_difference, settings, &mi_pet_max_ring_difference);
  override(&layout->mashing, settings, &mi_pet_mash);
  override(&layout->radial_bins, settings, &mi_pet_radial_bins);
  override(&layout->tof_bins, settings, &mi_pet_tof_bins);
  if (mi_pet_is_given(settings, &mi_pet_tof_bin_width))
    layout->tof_bin_width = mi_settings_number(settings, &mi_pet_tof_bin_width);
  if (layout->max_ring_difference > scanner->layout.max_ring_difference)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("The maximum ring difference (“--max-ring-difference”) is %d, but the scanner "
                     "“%s” records none above %d."),
                   layout->max_ring_difference, scanner->name, scanner->layout.max_ring_difference);
  return mi_sinogram_layout_check(layout, error);
}

static MiSinogram *from_tof_histogram(const MiPetScan *scan, GError **error) {
  const MiSinogramMap *map = scan->map;
  const MiBinning *binning = scan->binning;
  gsize n_bins = scan->tof_histogram->shape[3];
  if (n_bins != (gsize)map->layout.tof_bins)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("The histogram has %zu TOF bins, and its sinogram can only have as many, "
                          "or 1."),
                        n_bins);
  MiSinogram *sinogram = mi_sinogram_new(&map->layout, error);
  const float *line = scan->tof_histogram->values;
  for (gsize pair = 0; sinogram && pair < binning->n_ring_pairs; pair++)
    for (gsize chord = 0; chord < binning->n_chords; chord++, line += n_bins) {
      guint32 ids[2];
      gsize bin = mi_binning_usable_ends(binning, pair, chord, ids)
                      ? mi_sinogram_map_bin(map, pair, chord)
                      : MI_NO_BIN;
      for (gsize i = 0; bin != MI_NO_BIN && i < n_bins; i++)
        sinogram->values[i * map->n_planes * map->n_cells + bin] +=
            line[map->chord_reversed[chord] ? n_bins - 1 - i : i];
    }
  return sinogram;
}

static gpointer form(const char *path, gconstpointer context, const MiTask *task, GError **error) {
  const MiPetScan *scan = ((const MiPetLoad *)context)->scan;
  MiSinogram *read = scan->file ? scan->file->data->sinogram : NULL;
  if (read && mi_sinogram_layout_equal(&read->layout, &scan->map->layout))
    return mi_sinogram_ref(read);
  if (scan->tof_histogram && scan->map->layout.tof_bins > 1)
    return from_tof_histogram(scan, error);
  MiEvents prompts = scan->events ? *scan->events : (MiEvents){0};
  prompts.delayeds = NULL;
  MiPetData data = {scan->histogram, scan->events ? &prompts : NULL, scan->scanner, read};
  g_autoptr(MiPetData) formed =
      mi_pet_data_form_sinograms(&data, &scan->map->layout, FALSE, task, error);
  return formed ? mi_sinogram_ref(formed->sinogram) : NULL;
}

gboolean mi_pet_form_sinogram(const MiPetLoad *load, GError **error) {
  static const MiCacheKind kind = {"sinogram", form, (gpointer(*)(gpointer))mi_sinogram_ref,
                                   (GDestroyNotify)mi_sinogram_unref};
  const MiSetting *const depends[] = {&mi_pet_span,          &mi_pet_max_ring_difference,
                                      &mi_pet_mash,          &mi_pet_radial_bins,
                                      &mi_pet_arc_correct,   &mi_pet_tof_bins,
                                      &mi_pet_tof_bin_width, NULL};
  load->scan->sinogram = mi_pet_load_cached(
      load, &kind, mi_settings_path(load->settings, &mi_setting_data), depends, error);
  return load->scan->sinogram != NULL;
}

static gpointer spread(const char *path, gconstpointer context, const MiTask *task,
                       GError **error) {
  const MiPetScan *scan = ((const MiPetLoad *)context)->scan;
  g_auto(MiPetCounts) counts = {0};
  MiHistogram *histogram =
      mi_pet_scan_counts(&counts, scan, error) ? mi_histogram_new(scan->binning, error) : NULL;
  if (histogram)
    mi_line_counts_gather(counts.prompts, scan->binning, NULL, NULL, 0, histogram->values);
  return histogram;
}

static gboolean spread_for_inspection(const MiPetLoad *load, GError **error) {
  static const MiCacheKind kind = {"spread sinogram", spread,
                                   (gpointer(*)(gpointer))mi_histogram_ref,
                                   (GDestroyNotify)mi_histogram_unref};
  MiPetScan *scan = load->scan;
  if (scan->histogram || scan->events || scan->binning->n_bins > MOST_SPREAD_LINES)
    return TRUE;
  scan->histogram =
      mi_pet_load_cached(load, &kind, mi_settings_path(load->settings, &mi_setting_data),
                         (const MiSetting *const[]){NULL}, error);
  return scan->histogram != NULL;
}

static void choose_precorrections(const MiPetLoad *load) {
  static const MiSetting *const switches[] = {
      &mi_pet_precorrect_randoms, &mi_pet_precorrect_scatter, &mi_pet_precorrect_normalisation,
      &mi_pet_precorrect_attenuation};
  MiPetScan *scan = load->scan;
  for (gsize i = 0; i < G_N_ELEMENTS(switches); i++) {
    mi_scan_suggest(&scan->parent, switches[i],
                    mi_settings_text(load->settings, &mi_pet_precorrect));
    scan->precorrected |= mi_settings_switch(load->settings, switches[i]) << i;
  }
  gboolean free_lines = scan->events && scan->events->ends;
  if (!free_lines && mi_settings_switch(load->settings, &mi_pet_fill_gaps))
    scan->precorrected = MI_CORRECT_ALL;
  if (free_lines && !scan->line_values)
    scan->precorrected &= ~MI_CORRECT_BACKGROUND;
}

// Nothing can be subtracted from single events, or interpolated between them.
static gboolean needs_sinogram(const MiPetLoad *load) {
  const MiPetScan *scan = load->scan;
  const MiEvents *events = scan->events;
  gboolean randoms =
      events && (events->delayeds || mi_pet_is_given(load->settings, &mi_pet_randoms));
  gboolean scatter = events && (events->labels || mi_pet_is_given(load->settings, &mi_pet_scatter));
  return (scan->file && scan->file->data->sinogram) || mi_pet_asks_for_sinogram(load->settings) ||
         mi_settings_switch(load->settings, &mi_pet_fill_gaps) ||
         (randoms && scan->precorrected & MI_CORRECT_RANDOMS) ||
         (scatter && scan->precorrected & MI_CORRECT_SCATTER);
}

static void suggest_layout(MiPetScan *scan) {
  const MiSinogramLayout *layout = &scan->layout;
  MiScan *parent = &scan->parent;
  mi_scan_suggest_number(parent, &mi_pet_span, layout->span);
  mi_scan_suggest_number(parent, &mi_pet_max_ring_difference, layout->max_ring_difference);
  mi_scan_suggest_number(parent, &mi_pet_mash, layout->mashing);
  mi_scan_suggest_number(parent, &mi_pet_radial_bins, layout->radial_bins);
  mi_scan_suggest(parent, &mi_pet_arc_correct, layout->bin_size > 0 ? "true" : "false");
  if (layout->tof_bins > 1) {
    mi_scan_suggest_number(parent, &mi_pet_tof_bins, layout->tof_bins);
    mi_scan_suggest_number(parent, &mi_pet_tof_bin_width, layout->tof_bin_width);
  }
  g_autofree char *text = mi_sinogram_layout_describe(layout);
  mi_facts_put(parent->facts, "sinogram", json_string(text));
  if (!scan->file || !scan->file->data->sinogram ||
      !mi_sinogram_layout_equal(layout, &scan->file->layout))
    mi_facts_say(parent->facts, _("Sinogram"), "%s", text);
}

gboolean mi_pet_load_sinogram(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  choose_precorrections(load);
  if (!scan->binning || (scan->events && scan->events->ends) || !needs_sinogram(load))
    return TRUE;
  if (scan->tof_histogram)
    mi_scan_suggest_number(&scan->parent, &mi_pet_tof_bins, (double)scan->tof_histogram->shape[3]);
  if (!mi_pet_choose_layout(&scan->layout,
                            scan->file ? &scan->file->layout : &(MiSinogramLayout){0},
                            scan->scanner, load->settings, error) ||
      !(scan->map = mi_sinogram_map_new(&scan->layout, scan->binning, error)))
    return FALSE;
  suggest_layout(scan);
  return (!scan->file && !scan->histogram && !scan->events) ||
         (mi_pet_form_sinogram(load, error) && spread_for_inspection(load, error));
}
