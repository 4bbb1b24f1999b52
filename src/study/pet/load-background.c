// Randoms and scatter: estimated from delayeds and labelled events, or refined from their files.
#include "pet/corrections/planes.h"
#include "pet/corrections/tails.h"
#include "pet/randoms.h"
#include "study/pet/load.h"

#define MOST_SMOOTHED_BINS 3.2e7
#define LEAST_EVENTS_PER_SQUARE 20

static double count_bins(const MiSinogramLayout *layout) {
  return (double)mi_sinogram_n_planes(layout) * mi_sinogram_n_views(layout) * layout->radial_bins;
}

// In the scan's own sinogram. Lines that have none are summed with a span large enough to bound the
// memory and, for events, to leave some in every square.
static MiLineValues *smooth(const MiPetScan *scan, MiLineCounts counts, MiLineValues *pattern,
                            int width, GError **error) {
  MiSinogramLayout layout = scan->map ? scan->map->layout : mi_sinogram_layout_full(scan->scanner);
  double most = scan->map ? G_MAXDOUBLE : MOST_SMOOTHED_BINS;
  if (counts.events && width > 1)
    most = MIN(most, (double)counts.events->count * width * width / LEAST_EVENTS_PER_SQUARE);
  while (count_bins(&layout) > most && layout.span < 2 * layout.max_ring_difference)
    layout.span += 2;
  g_autoptr(MiSinogramMap) map = mi_sinogram_map_new(&layout, scan->binning, error);
  return map ? mi_smooth_counts(counts, pattern, map, width, error) : NULL;
}

static MiLineValues *as_counted(const MiPetScan *scan, MiLineCounts counts, GError **error) {
  if (!counts.events)
    return mi_line_values_ref((MiLineValues *)counts.values);
  if (scan->map)
    return smooth(scan, counts, NULL, 1, error);
  g_autoptr(MiHistogram) histogram =
      mi_events_to_histogram(counts.events, scan->binning, NULL, error);
  return histogram ? mi_line_values_of_histogram(histogram) : NULL;
}

static gpointer estimate_randoms(const char *path, gconstpointer context, const MiTask *task,
                                 GError **error) {
  const MiPetLoad *load = context;
  const MiPetScan *scan = load->scan;
  g_auto(MiPetCounts) own = {0};
  if (!scan->randoms.lines && !mi_pet_scan_counts(&own, scan, error))
    return NULL;
  MiLineCounts counts =
      scan->randoms.lines ? (MiLineCounts){NULL, scan->randoms.lines} : own.delayeds;
  MiRandomsMethod method = mi_settings_choice(load->settings, &mi_pet_randoms_method);
  if (method == MI_RANDOMS_RAW)
    return as_counted(scan, counts, error);
  g_autoptr(MiLineValues) pattern = NULL;
  if (method & MI_RANDOMS_FAN_SUM) {
    g_auto(MiLineSums) sums = mi_line_sums(counts, NULL, scan->binning);
    pattern = mi_line_values_indexed(NULL, MI_BY_CRYSTAL,
                                     mi_randoms_from_fans(sums.crystals, scan->binning));
  }
  if (!(method & MI_RANDOMS_SMOOTHED))
    return g_steal_pointer(&pattern);
  return smooth(scan, counts, pattern ? pattern : scan->normalisation.lines,
                mi_settings_integer(load->settings, &mi_pet_randoms_smoothing), error);
}

static gboolean replace(const MiPetLoad *load, MiPetTerm *term, const MiCacheKind *kind,
                        GError **error) {
  MiLineValues *lines = mi_pet_load_cached(
      load, kind, mi_settings_path(load->settings, &mi_setting_data), NULL, error);
  mi_line_values_unref(term->lines);
  return (term->lines = lines) != NULL;
}

gboolean mi_pet_load_randoms(const MiPetLoad *load, GError **error) {
  static const MiCacheKind kind = {"randoms", estimate_randoms,
                                   (gpointer(*)(gpointer))mi_line_values_ref,
                                   (GDestroyNotify)mi_line_values_unref};
  MiPetScan *scan = load->scan;
  gboolean pre = scan->precorrected & MI_CORRECT_RANDOMS, from_file = scan->randoms.lines != NULL;
  gboolean own_background = scan->events && scan->events->background && !scan->map;
  if (scan->randoms.listed || (own_background && !from_file)) {
    mi_pet_record_correction(load, "randoms", _("Randoms"), pre,
                             mi_phrase_new(N_("given for each line")));
    return TRUE;
  }
  if (!from_file &&
      !(mi_pet_scan_has_delayeds(scan) && mi_settings_switch(load->settings, &mi_pet_delayeds))) {
    if (scan->events && scan->events->background)
      mi_task_note(load->task, _("A sinogram cannot use the randoms estimate of each event."));
    return TRUE;
  }
  mi_scan_suggest(&scan->parent, &mi_pet_randoms_method, from_file ? "raw" : "fan-sum");
  mi_pet_record_correction(load, "randoms", _("Randoms"), pre,
                           mi_phrase_new(from_file ? N_("as given (%s)") : N_("from delayeds (%s)"),
                                         mi_settings_text(load->settings, &mi_pet_randoms_method)));
  return replace(load, &scan->randoms, &kind, error);
}

static MiEvents *pick_scattered(const MiEvents *events, GError **error) {
  MiEvents *picked = mi_events_new(
      events->count, mi_events_fields(events) & (MI_EVENT_PAIR | MI_EVENT_WEIGHT), error);
  if (!picked)
    return NULL;
  picked->count = 0;
  for (gsize i = 0; i < events->count; i++)
    if (events->labels[i] == MI_LABEL_SCATTER)
      mi_events_copy(picked, picked->count++, events, i, 1);
  return picked;
}

static MiLineValues *shape_scatter(const MiPetLoad *load, MiLineCounts labelled, GError **error) {
  const MiPetScan *scan = load->scan;
  MiLineValues *given = scan->scatter.lines, *efficiency = scan->normalisation.lines;
  g_autoptr(MiEvents) picked = NULL;
  if (!given && scan->events && !(labelled.events = picked = pick_scattered(scan->events, error)))
    return NULL;
  gboolean normalised = given && mi_settings_switch(load->settings, &mi_pet_scatter_normalised);
  g_autoptr(MiLineValues) counted =
      mi_line_values_times(mi_line_values_ref(given), normalised ? efficiency : NULL, FALSE);
  MiLineCounts counts = given ? (MiLineCounts){NULL, counted} : labelled;
  int width = mi_settings_integer(load->settings, &mi_pet_scatter_smoothing);
  return width > 1 ? smooth(scan, counts, efficiency, width, error)
                   : as_counted(scan, counts, error);
}

static gpointer estimate_scatter(const char *path, gconstpointer context, const MiTask *task,
                                 GError **error) {
  const MiPetLoad *load = context;
  const MiPetScan *scan = load->scan;
  g_auto(MiPetCounts) own = {0};
  g_autoptr(MiLineValues) scatter =
      mi_pet_scan_counts(&own, scan, error) ? shape_scatter(load, own.scattered, error) : NULL;
  if (!scatter || !scan->tails)
    return g_steal_pointer(&scatter);
  double scale = 0;
  MiLineValues *fitted = mi_fit_tails(scatter, own.prompts, scan->randoms.lines, scan->tails,
                                      scan->binning, &scale, error);
  if (fitted)
    mi_task_note(task, _("The tails scale the scatter by %.3g."), scale);
  return fitted;
}

static void find_tails(const MiPetLoad *load) {
  MiPetScan *scan = load->scan;
  if (scan->tails || !mi_settings_switch(load->settings, &mi_pet_tail_fit) ||
      !mi_pet_scan_has_quantity(scan, MI_PET_PROMPTS))
    return;
  if (mi_pet_is_given(load->settings, &mi_pet_tail_radius))
    scan->tails =
        mi_tails_beyond(scan->binning, mi_settings_number(load->settings, &mi_pet_tail_radius));
  else if (scan->attenuation)
    scan->tails = mi_tails_around(scan->binning, scan->attenuation, scan->attenuation_per_mm);
  else
    mi_pet_load_lacks(load, _("Fitting the tails needs to know where the object ends: give an "
                              "attenuation map, or a radius (--tail-radius)."));
}

static MiPhrase *describe_scatter(gboolean from_file, gboolean smoothed, gboolean fitted) {
  if (from_file)
    return mi_phrase_new(smoothed && fitted ? N_("as given, smoothed, fitted to the tails")
                         : smoothed         ? N_("as given, smoothed")
                         : fitted           ? N_("as given, fitted to the tails")
                                            : N_("as given"));
  return mi_phrase_new(smoothed && fitted
                           ? N_("from labelled events, smoothed, fitted to the tails")
                       : smoothed ? N_("from labelled events, smoothed")
                       : fitted   ? N_("from labelled events, fitted to the tails")
                                  : N_("from labelled events"));
}

gboolean mi_pet_load_scatter(const MiPetLoad *load, GError **error) {
  static const MiCacheKind kind = {"scatter", estimate_scatter,
                                   (gpointer(*)(gpointer))mi_line_values_ref,
                                   (GDestroyNotify)mi_line_values_unref};
  MiPetScan *scan = load->scan;
  gboolean pre = scan->precorrected & MI_CORRECT_SCATTER, from_file = scan->scatter.lines != NULL;
  if (scan->scatter.listed)
    mi_pet_record_correction(load, "scatter", _("Scatter"), pre,
                             mi_phrase_new(N_("given for each line")));
  if (!from_file && (scan->scatter.listed || !mi_pet_scan_has_labels(scan) ||
                     !mi_settings_switch(load->settings, &mi_pet_labelled_scatter)))
    return TRUE;
  mi_scan_suggest(&scan->parent, &mi_pet_scatter_smoothing, from_file ? "1" : "7");
  find_tails(load);
  gboolean smoothed = mi_settings_integer(load->settings, &mi_pet_scatter_smoothing) > 1;
  mi_pet_record_correction(load, "scatter", _("Scatter"), pre,
                           describe_scatter(from_file, smoothed, scan->tails != NULL));
  return replace(load, &scan->scatter, &kind, error);
}
