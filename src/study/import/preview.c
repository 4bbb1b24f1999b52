#include "study/import/preview.h"

#include "io/pet/scanner-file.h"
#include "pet/inspect/fans.h"
#include "study/pet/settings.h"

#include <math.h>

// Neighbouring steps are merged until each has about this many counts, or few are left.
#define COUNTS_PER_POINT 2500
#define FEWEST_POINTS 24
#define MOST_POINTS 256

MiSettings *mi_preview_settings(const MiSettings *settings) {
  g_autoptr(GPtrArray) list = g_ptr_array_new();
  MI_SETTING_LIST_ADD(list, &mi_setting_data, &mi_pet_scanner);
  mi_setting_list_add(list, mi_pet_read_settings);
  MiSettings *part = mi_settings_new();
  for (guint i = 0; i < list->len; i++) {
    const MiSetting *setting = list->pdata[i];
    mi_settings_set(part, setting->key, mi_settings_lookup(settings, setting->key));
  }
  return part;
}

MiPetSurvey *mi_preview_survey(const MiSettings *settings, gboolean counts_only, const MiTask *task,
                               GError **error) {
  for (const MiSetting *const *setting = mi_pet_read_settings; *setting; setting++) {
    const char *text = mi_settings_lookup(settings, (*setting)->key);
    if (text && !mi_setting_check(*setting, text, error))
      return NULL;
  }
  const char *source = mi_settings_text(settings, &mi_pet_scanner);
  g_autoptr(MiScanner) scanner = NULL;
  if (source && !(scanner = mi_scanner_read(source, error)))
    return NULL;
  MiPetReadOptions options = {.scanner = scanner, .settings = settings, .counts_only = counts_only};
  return mi_pet_survey(mi_settings_text(settings, &mi_setting_data), &options, task, error);
}

static void add_rates(MiPlot *plot, const char *name, const MiPetSurvey *survey,
                      const double *rates) {
  guint wanted = CLAMP(survey->prompts / COUNTS_PER_POINT, FEWEST_POINTS, MOST_POINTS);
  guint count = survey->n_steps / ((survey->n_steps + wanted - 1) / wanted);
  double times[MOST_POINTS], means[MOST_POINTS];
  for (guint point = 0; point < count; point++) {
    guint first = point * survey->n_steps / count, end = (point + 1) * survey->n_steps / count;
    times[point] = (first + end) / 2.0 * survey->step;
    means[point] = 0;
    for (guint step = first; step < end; step++)
      means[point] += rates[step] / (end - first);
  }
  mi_plot_add(plot, name, MI_SERIES_LINE, times, means, count);
}

// Each frame is an arch over its stretch of time, so that pauses between frames show.
static void add_frames(MiPlot *plot, const GArray *frames) {
  const gsize corners = 5;
  g_autofree double *x = g_new(double, corners * frames->len);
  g_autofree double *y = g_new(double, corners * frames->len);
  double top = 1.05 * plot->y.end;
  for (guint i = 0; i < frames->len; i++) {
    MiTimeSpan span = g_array_index(frames, MiTimeSpan, i);
    for (gsize corner = 0; corner < corners; corner++) {
      x[corners * i + corner] = corner < 2 ? span.start : span.end;
      y[corners * i + corner] = (double[]){0, top, top, 0, NAN}[corner];
    }
  }
  mi_plot_add(plot, _("Frames"), MI_SERIES_GUIDE, x, y, corners * frames->len);
}

MiPlot *mi_preview_rates(const MiPetSurvey *survey, const GArray *frames) {
  if (survey->n_steps == 0)
    return NULL;
  MiPlot *plot = mi_plot_new(_("Count rate"), _("Time"), _("Counts"));
  plot->x.unit = "s";
  plot->y.unit = "1/s";
  add_rates(plot, _("Prompts"), survey, survey->prompt_rates);
  if (survey->delayeds > 0)
    add_rates(plot, _("Delayeds"), survey, survey->delayed_rates);
  if (frames && frames->len > 0)
    add_frames(plot, frames);
  plot->x.start = plot->y.start = 0;
  return plot;
}

MiPlane *mi_preview_detectors(const MiPetSurvey *survey) {
  if (!survey->fan_sums)
    return NULL;
  const MiScanner *scanner = survey->stream->scanner;
  guint32 per_layer = scanner->n_detectors / scanner->layout.layers;
  g_autofree float *sums = g_new0(float, per_layer);
  for (guint32 id = 0; id < scanner->n_detectors; id++)
    sums[id % per_layer] += (float)survey->fan_sums[id];
  MiPlane *map = mi_detector_map(scanner, sums, 0);
  map->unit = _("counts");
  return map;
}
