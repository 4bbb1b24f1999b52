// The files of the corrections, the normalisation, and the point spread function.
#include "io/npy.h"
#include "io/pet/psf-file.h"
#include "pet/corrections/normalise.h"
#include "study/pet/load.h"

#include <math.h>

// With fewer, the crystals' efficiencies are off by more than 3 %.
#define ENOUGH_COUNTS_PER_CRYSTAL 1000

// Many programs store 1 / survival under the same name. Such factors are never below 1.
static gboolean are_reciprocals(const float *values, gsize count) {
  gsize above = 0, below = 0;
  for (gsize i = 0; i < count; i++) {
    above += values[i] > 1.01F;
    below += values[i] > 0 && values[i] < 0.99F;
  }
  return above > 10 * below;
}

static gboolean wants_inverting(const MiPetLoad *load, const MiPetTerm *term, const float *values,
                                gsize count) {
  if (term == &load->scan->normalisation)
    return mi_settings_switch(load->settings, &mi_pet_invert_normalisation);
  if (term != &load->scan->acf || !are_reciprocals(values, count))
    return FALSE;
  mi_task_note(load->task,
               _("The attenuation factors in “%s” exceed 1, so their reciprocals are used."),
               mi_settings_path(load->settings, &mi_pet_acf));
  return TRUE;
}

static gboolean load_lines(const MiPetLoad *load, const char *path, MiPetTerm *term,
                           GError **error) {
  const MiPetScan *scan = load->scan;
  g_auto(MiPetCounts) counts = {0};
  if (!mi_pet_load_counts(&counts, load, path, error))
    return FALSE;
  const MiPetData *data = counts.file->data;
  g_autoptr(MiLineValues) values = NULL;
  gboolean invert = FALSE;
  if (data->sinogram) {
    gboolean are_counts = term == &scan->randoms || term == &scan->scatter;
    values = mi_pet_spread_sinogram(data->sinogram, scan->binning, are_counts, error);
    invert = wants_inverting(load, term, data->sinogram->values, data->sinogram->count);
  } else {
    g_autoptr(MiHistogram) histogram =
        data->histogram ? mi_histogram_ref(data->histogram)
                        : mi_events_to_histogram(data->events, scan->binning, NULL, error);
    values = histogram ? mi_line_values_of_histogram(histogram) : NULL;
    invert = histogram && wants_inverting(load, term, histogram->values, histogram->count);
  }
  term->lines = invert ? mi_line_values_times(NULL, values, TRUE) : mi_line_values_ref(values);
  return values != NULL;
}

static gboolean load_term(const MiPetLoad *load, const MiSetting *setting, MiPetTerm *term,
                          GError **error) {
  const char *path = mi_settings_path(load->settings, setting);
  const MiPetScan *scan = load->scan;
  gboolean free_lines = scan->events && scan->events->ends;
  if (!path || (!scan->scanner && !free_lines))
    return TRUE;
  g_clear_pointer(&term->lines, mi_line_values_unref);
  if (!free_lines && !(scan->events && mi_npy_rank(path) == 1))
    return load_lines(load, path, term, error);
  if (!mi_pet_load_line_array(load, setting, &term->listed, error))
    return FALSE;
  for (gsize i = 0; i < term->listed->count; i++)
    if (mi_array_get(term->listed, i) < 0)
      return mi_fail(error, MI_ERROR_FORMAT, _("“%s” holds the negative value %g for line %zu."),
                     path, mi_array_get(term->listed, i), i);
  term->invert = wants_inverting(load, term, term->listed->values, term->listed->count);
  return TRUE;
}

typedef struct {
  MiLineValues *efficiency;
  MiNormaliseReport report;
} Normalised;

static void clear_normalised(gpointer data) {
  mi_line_values_unref(((Normalised *)data)->efficiency);
}

static void unref_normalised(gpointer data) {
  g_atomic_rc_box_release_full(data, clear_normalised);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Normalised, unref_normalised)

static gpointer normalise(const char *path, gconstpointer context, const MiTask *task,
                          GError **error) {
  const MiPetLoad *load = context;
  g_auto(MiPetCounts) counts = {0};
  if (!mi_pet_load_counts(&counts, load, path, error))
    return NULL;
  Normalised result = {0};
  result.efficiency = mi_normalise(counts.prompts, counts.delayeds,
                                   mi_settings_choice(load->settings, &mi_pet_normalisation_source),
                                   load->scan->binning, &result.report, task, error);
  if (!result.efficiency)
    return NULL;
  if (counts.prompts.events && result.report.counts_per_crystal < ENOUGH_COUNTS_PER_CRYSTAL)
    mi_task_note(task,
                 _("“%s” has only %.0f counts for each crystal, so their efficiencies are "
                   "uncertain by %.0f %%."),
                 path, result.report.counts_per_crystal,
                 100 / sqrt(result.report.counts_per_crystal));
  return g_atomic_rc_box_dup(sizeof result, &result);
}

static void describe_normalisation(const MiNormaliseReport *report, MiFacts *facts) {
  const MiSource *source = &report->source;
  mi_facts_add_number(facts, "crystal_spread", _("Spread of the crystals"),
                      round(1000 * report->spread) / 10, "%");
  if (source->kind == MI_SOURCE_FLAT)
    return;
  mi_facts_say(facts, _("Normalisation source"), _("radius %.1f mm at x = %.1f, y = %.1f mm"),
               source->radius, source->centre[MI_X], source->centre[MI_Y]);
  mi_facts_put(facts, "source_radius", mi_json_number(source->radius));
  mi_facts_put(facts, "source_centre", mi_json_numbers(source->centre, 2));
}

// YRT-PET calls the normalisation a sensitivity histogram, so one may come under either flag.
static const MiSetting *normalisation_setting(const MiPetLoad *load) {
  gboolean as_sensitivity =
      !load->scan->sensitivity && !mi_settings_path(load->settings, &mi_pet_normalisation);
  return as_sensitivity ? &mi_pet_sensitivity : &mi_pet_normalisation;
}

static gboolean load_normalisation(const MiPetLoad *load, GError **error) {
  static const MiCacheKind kind = {"normalisation", normalise, g_atomic_rc_box_acquire,
                                   unref_normalised};
  MiPetScan *scan = load->scan;
  const char *path = mi_settings_path(load->settings, &mi_pet_normalisation_scan);
  if (!load_term(load, normalisation_setting(load), &scan->normalisation, error))
    return FALSE;
  gboolean from_file = mi_pet_term_is_set(&scan->normalisation);
  if (!from_file && (!path || !mi_pet_scan_has_ring_lines(scan)))
    return TRUE;
  mi_pet_record_correction(
      load, "normalisation", _("Normalisation"), scan->precorrected & MI_CORRECT_NORMALISATION,
      mi_phrase_new(from_file ? N_("from a file") : N_("from a uniform scan")));
  if (from_file)
    return TRUE;
  g_autoptr(Normalised) result = mi_pet_load_cached(
      load, &kind, path, (const MiSetting *const[]){&mi_pet_normalisation_source, NULL}, error);
  if (!result)
    return FALSE;
  scan->normalisation.lines = mi_line_values_ref(result->efficiency);
  describe_normalisation(&result->report, scan->parent.facts);
  return TRUE;
}

// A mean is a sum in which each line has the efficiency 1 / their number.
static gboolean allow_for_means(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  if (!scan->map || !scan->file || !scan->file->data->sinogram)
    return TRUE;
  mi_scan_suggest(&scan->parent, &mi_pet_bins_are_means,
                  scan->file->has_means && !scan->normalisation.lines ? "true" : "false");
  if (!mi_settings_switch(load->settings, &mi_pet_bins_are_means))
    return TRUE;
  g_autoptr(MiSinogramMap) map = mi_sinogram_map_new(&scan->file->layout, scan->binning, error);
  if (!map)
    return FALSE;
  g_autoptr(MiLineValues) shares = mi_line_values_shares(map);
  scan->normalisation.lines = mi_line_values_times(scan->normalisation.lines, shares, FALSE);
  mi_pet_record_correction(load, "bin_means", _("Bin values"), FALSE,
                           mi_phrase_new(N_("means of their lines")));
  return TRUE;
}

gboolean mi_pet_load_corrections(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  const char *psf = mi_settings_path(load->settings, &mi_pet_psf);
  if ((psf && !(scan->psf = mi_psf_read(psf, error))) || !load_normalisation(load, error) ||
      !allow_for_means(load, error) || !mi_pet_load_attenuation(load, error) ||
      !load_term(load, &mi_pet_acf, &scan->acf, error) ||
      !load_term(load, &mi_pet_randoms, &scan->randoms, error) ||
      !load_term(load, &mi_pet_scatter, &scan->scatter, error) ||
      !mi_pet_load_randoms(load, error) || !mi_pet_load_scatter(load, error))
    return FALSE;
  if (mi_pet_term_is_set(&scan->acf)) {
    mi_pet_record_correction(load, "attenuation", _("Attenuation"),
                             scan->precorrected & MI_CORRECT_ATTENUATION,
                             mi_phrase_new(N_("from a file of factors")));
    if (scan->attenuation)
      mi_task_note(load->task, _("The attenuation factors are used, and not the attenuation map."));
    g_clear_pointer(&scan->attenuation, mi_image_unref);
  }
  if (scan->map && mi_settings_switch(load->settings, &mi_pet_fill_gaps))
    mi_pet_record_correction(load, "gaps", _("Gaps"), TRUE, mi_phrase_new(N_("interpolated")));
  const MiEvents *events = scan->events;
  if (events && events->pairs && !scan->sensitivity &&
      (scan->acf.listed || scan->normalisation.listed))
    mi_pet_load_lacks(load, _("Factors for each event say nothing of the lines without events, so "
                              "a sensitivity image is needed too (--sensitivity)."));
  return TRUE;
}

void mi_pet_record_correction(const MiPetLoad *load, const char *name, const char *label,
                              gboolean precorrected, MiPhrase *method) {
  MiFacts *facts = load->scan->parent.facts;
  mi_facts_say(facts, label, precorrected ? _("%s, applied to the data") : "%s", method->shown);
  json_array_append_new(json_object_get(facts->json, "corrections"),
                        json_pack("{ssssss}", "name", name, "method", method->english, "applied_to",
                                  precorrected ? "data" : "model"));
  mi_phrase_free(method);
}
