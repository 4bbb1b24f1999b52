// Attenuation, normalisation, randoms, scatter and the point spread function.
#include "io/npy.h"
#include "io/pet/psf-file.h"
#include "pet/randoms.h"
#include "study/pet/load.h"

#include <string.h>

// Tungsten has 0.26 /mm at 511 keV.
#define DENSEST_PER_MM 0.5

static gboolean load_attenuation(const MiPetLoad *load, const char *path, GError **error) {
  MiPetScan *scan = load->scan;
  const MiImage *map = scan->attenuation = mi_study_read_image(
      path, scan->parent.has_grid ? &scan->parent.grid : NULL, load->cache, load->task, error);
  if (!map)
    return FALSE;
  mi_scan_suggest(&scan->parent, &mi_pet_attenuation_unit,
                  g_strcmp0(map->unit, "1/mm") == 0 ? "1/mm" : "1/cm");
  scan->attenuation_per_mm =
      mi_settings_choice(load->settings, &mi_pet_attenuation_unit) == 0 ? 0.1 : 1;
  float least = 0, greatest = 0;
  for (gsize i = 0; i < mi_grid_count(&map->grid); i++) {
    least = MIN(least, map->values[i]);
    greatest = MAX(greatest, map->values[i]);
  }
  if (greatest * scan->attenuation_per_mm > DENSEST_PER_MM || -least > greatest)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” runs from %g to %g, which is no attenuation map in %s; water has 0.096 "
                     "/cm. A CT in Hounsfield units must be converted first."),
                   path, least, greatest,
                   mi_settings_text(load->settings, &mi_pet_attenuation_unit));
  return TRUE;
}

static gboolean load_term(const MiPetLoad *load, const MiSetting *setting, MiPetTerm *term,
                          GError **error) {
  const char *path = mi_settings_path(load->settings, setting);
  const MiPetScan *scan = load->scan;
  if (!path || (!scan->scanner && !(scan->events && scan->events->ends)))
    return TRUE;
  gboolean free_lines = scan->events && scan->events->ends;
  if (!free_lines && !(scan->events && mi_npy_rank(path) == 1))
    return (term->histogram = mi_pet_load_histogram(load, path, error)) &&
           mi_histogram_check_values(term->histogram, FALSE, path, NULL, error);
  if (!mi_pet_load_line_array(load, setting, &term->listed, error))
    return FALSE;
  for (gsize i = 0; i < term->listed->count; i++)
    if (mi_array_get(term->listed, i) < 0)
      return mi_fail(error, MI_ERROR_FORMAT, _("“%s” holds the negative value %g for line %zu."),
                     path, mi_array_get(term->listed, i), i);
  return TRUE;
}

// Many programs store 1 / survival under the same name. Such factors are never below 1.
static void detect_reciprocal_acf(const MiPetLoad *load, MiPetTerm *acf) {
  const float *values = acf->histogram ? acf->histogram->values : acf->listed->values;
  gsize count = acf->histogram ? acf->histogram->count : acf->listed->count, above = 0, below = 0;
  for (gsize i = 0; i < count; i++) {
    above += values[i] > 1.01F;
    below += values[i] > 0 && values[i] < 0.99F;
  }
  acf->invert = above > 10 * below;
  if (acf->invert)
    mi_task_note(load->task,
                 _("The attenuation factors in “%s” exceed 1, so their reciprocals are "
                   "used."),
                 mi_settings_path(load->settings, &mi_pet_acf));
}

static gboolean estimate_randoms(MiPetScan *scan, GError **error) {
  gsize count = scan->scanner->n_detectors;
  if (!(scan->delayed_factors = mi_array_new(MI_FLOAT32, 1, &count, error)))
    return FALSE;
  g_autofree float *factors = mi_randoms_from_delayeds(scan->events->delayeds, scan->binning);
  memcpy(scan->delayed_factors->values, factors, count * sizeof *factors);
  return TRUE;
}

static gboolean is_set(const MiPetTerm *term) {
  return term->histogram || term->listed;
}

// YRT-PET calls the normalisation a sensitivity histogram, so one may come under either flag.
static const MiSetting *normalisation_setting(const MiPetLoad *load) {
  gboolean as_sensitivity =
      !load->scan->sensitivity && !mi_settings_path(load->settings, &mi_pet_normalisation);
  return as_sensitivity ? &mi_pet_sensitivity : &mi_pet_normalisation;
}

gboolean mi_pet_load_corrections(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  const char *map = mi_settings_path(load->settings, &mi_pet_attenuation);
  const char *psf = mi_settings_path(load->settings, &mi_pet_psf);
  if ((map && !load_attenuation(load, map, error)) ||
      (psf && !(scan->psf = mi_psf_read(psf, error))) ||
      !load_term(load, &mi_pet_acf, &scan->acf, error) ||
      !load_term(load, normalisation_setting(load), &scan->normalisation, error) ||
      !load_term(load, &mi_pet_randoms, &scan->randoms, error) ||
      !load_term(load, &mi_pet_scatter, &scan->scatter, error))
    return FALSE;
  scan->normalisation.invert = mi_settings_switch(load->settings, &mi_pet_invert_normalisation);
  if (is_set(&scan->acf))
    detect_reciprocal_acf(load, &scan->acf);
  if (is_set(&scan->acf) && scan->attenuation) {
    mi_task_note(load->task, _("The attenuation factors are used, and not the attenuation map."));
    g_clear_pointer(&scan->attenuation, mi_image_unref);
  }
  const MiEvents *events = scan->events;
  if (events && events->pairs && !scan->sensitivity &&
      (scan->acf.listed || scan->normalisation.listed))
    mi_pet_load_lacks(load, _("Factors for each event say nothing of the lines without events, so "
                              "a sensitivity image is needed too (--sensitivity)."));
  gboolean from_delayeds = events && events->delayeds && !events->background && scan->binning &&
                           !is_set(&scan->randoms) &&
                           mi_settings_switch(load->settings, &mi_pet_delayeds);
  return !from_delayeds || estimate_randoms(scan, error);
}
