// Decay, the global factor, and the unit that the image has after them.
#include "pet/corrections/decay.h"
#include "study/pet/load.h"

#include <math.h>

// Headers round the half-lives that they state.
#define HALF_LIFE_TOLERANCE 0.01
// Beyond this factor either way, single precision runs out further on.
#define LARGEST_SCALE 1e15

static double stated_duration(const MiPetScan *scan) {
  const MiSinogram *sinogram = scan->file ? scan->file->data->sinogram : NULL;
  return scan->events ? scan->events->duration : sinogram ? sinogram->duration : 0;
}

static gboolean has_window(const MiPetScan *scan, double window[2]) {
  return mi_settings_numbers(scan->parent.settings, &mi_setting_time_window, window);
}

static MiTimeSpan find_span(const MiPetScan *scan) {
  const MiEvents *events = scan->events;
  double given = mi_settings_number(scan->parent.settings, &mi_pet_duration), window[2];
  if (!events || !events->times || events->count == 0)
    return (MiTimeSpan){0, isnan(given) ? stated_duration(scan) : given};
  guint32 first = G_MAXUINT32, last = 0;
  for (gsize i = 0; i < events->count; i++) {
    first = MIN(first, events->times[i]);
    last = MAX(last, events->times[i]);
  }
  MiTimeSpan span = {first / 1000.0, (last + 1.0) / 1000};
  // A clock that starts with the scan shows a little more than 0 by the first event.
  if (has_window(scan, window))
    span.start = window[0];
  else if (span.start < 0.01 * span.end)
    span.start = 0;
  span.end = isnan(given) ? fmax(span.end, span.start + events->duration) : span.start + given;
  return span;
}

void mi_pet_load_span(const MiPetLoad *load) {
  load->scan->span = find_span(load->scan);
}

double mi_pet_scale_during(const MiPetScan *scan, MiTimeSpan span) {
  const MiSettings *settings = scan->parent.settings;
  double scale = 1 / mi_settings_number(settings, &mi_pet_global_factor), window[2];
  if (scan->half_life <= 0)
    return scale;
  double reference = (has_window(scan, window) ? 0 : scan->span.start) -
                     mi_settings_number(settings, &mi_pet_decay_delay);
  return scale * mi_decay_mean(scan->half_life, span.start - reference, span.end - reference);
}

static void suggest_isotope(MiPetScan *scan) {
  double stated = scan->file && stated_duration(scan) > 0 ? scan->file->data->half_life : 0;
  if (mi_pet_is_given(scan->parent.settings, &mi_pet_isotope) ||
      mi_pet_is_given(scan->parent.settings, &mi_pet_half_life))
    stated = 0;
  int isotope = 0;
  while (mi_isotopes[isotope].name &&
         fabs(mi_isotope_half_life(isotope) - stated) > HALF_LIFE_TOLERANCE * stated)
    isotope++;
  if (!mi_isotopes[isotope].name)
    mi_scan_suggest_number(&scan->parent, &mi_pet_half_life, stated);
  mi_scan_suggest(&scan->parent, &mi_pet_isotope,
                  mi_isotopes[mi_isotopes[isotope].name ? isotope : 0].name);
}

static const char *choose_unit(const MiPetScan *scan) {
  const MiSettings *settings = scan->parent.settings;
  const char *calibrated = mi_settings_text(settings, &mi_pet_calibrated_unit);
  if (mi_settings_number(settings, &mi_pet_global_factor) == 1)
    return scan->parent.frames ? "counts/s/mm" : "counts/mm";
  return calibrated ? g_intern_string(calibrated) : "arbitrary";
}

gboolean mi_pet_load_scale(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  suggest_isotope(scan);
  scan->half_life = mi_pet_is_given(load->settings, &mi_pet_half_life)
                        ? mi_settings_number(load->settings, &mi_pet_half_life)
                        : mi_isotope_half_life(mi_settings_choice(load->settings, &mi_pet_isotope));
  MiTimeSpan span = scan->span;
  double factor = mi_settings_number(load->settings, &mi_pet_global_factor);
  scan->scale = mi_pet_scale_during(scan, span);
  scan->parent.unit = choose_unit(scan);
  if (!(fabs(log(scan->scale)) < log(LARGEST_SCALE)))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("The decay correction and the global factor multiply the image by %g. Check "
                     "the half-life and the time since injection."),
                   1 / scan->scale);
  if (scan->half_life > 0 && span.end <= span.start &&
      !mi_pet_is_given(load->settings, &mi_pet_duration))
    mi_pet_load_lacks(load, _("The decay correction needs the duration of the scan (--duration)."));
  else if (scan->half_life > 0)
    mi_pet_record_correction(
        load, "decay", _("Decay"), FALSE,
        scan->parent.frames ? mi_phrase_new(N_("half-life %g s, frame by frame"), scan->half_life)
                            : mi_phrase_new(N_("half-life %g s, factor %.5g"), scan->half_life,
                                            1 / (scan->scale * factor)));
  if (factor != 1)
    mi_pet_record_correction(load, "global_factor", _("Global factor"), FALSE,
                             mi_phrase_new("%g", factor));
  return TRUE;
}
