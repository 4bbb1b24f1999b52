#include "measure/measurement.h"

MiMeasurement *mi_measurement_new(const MiMeasureShape *shape, guint number, const MiImage *image,
                                  const char *image_name, const char *unit) {
  MiMeasurement *measurement = g_new0(MiMeasurement, 1);
  *measurement = (MiMeasurement){*shape, number, g_strdup(image_name), g_strdup(unit)};
  if (mi_measure_is_region(shape->kind))
    measurement->statistics = mi_region_measure(shape, image);
  else if (shape->kind == MI_MEASURE_PROFILE)
    measurement->profile = mi_profile_new(image, shape->from, shape->to);
  return measurement;
}

void mi_measurement_free(MiMeasurement *measurement) {
  g_free(measurement->image_name);
  g_free(measurement->unit);
  g_clear_pointer(&measurement->profile, mi_profile_free);
  g_free(measurement->curve);
  g_free(measurement);
}

char *mi_measurement_title(MiMeasureKind kind, guint number) {
  return g_strdup_printf("%s %u", mi_measure_kind_label(kind), number);
}

// `format` has one %s.
static void append_number(GString *text, const char *format, double number) {
  g_autofree char *digits = mi_format_number(number, 4);
  g_string_append_printf(text, format, digits);
}

static void describe_region(GString *text, const MiRegionStatistics *statistics, const char *unit) {
  if (statistics->voxels == 0) {
    g_string_append(text, _("It holds no voxel’s centre"));
    return;
  }
  append_number(text, _("mean %s"), statistics->mean);
  append_number(text, " ± %s", statistics->deviation);
  if (unit)
    g_string_append_printf(text, " %s", unit);
  append_number(text, _(" · min %s"), statistics->least);
  append_number(text, _(" · max %s"), statistics->greatest);
  append_number(text, ngettext(" · %s voxel", " · %s voxels", statistics->voxels),
                statistics->voxels);
  gboolean large = statistics->volume >= 1000;
  append_number(text, large ? _(", %s ml") : _(", %s mm³"),
                statistics->volume / (large ? 1000 : 1));
  if (statistics->not_finite > 0)
    append_number(text, _(" · %s more without a finite value"), statistics->not_finite);
}

static void describe_profile(GString *text, const MiProfile *profile) {
  if (!profile->peak.found) {
    g_string_append(text, profile->count > 0 ? _(" · no whole peak") : _(" · it meets no voxel"));
    return;
  }
  append_number(text, _(" · FWHM %s mm"), profile->peak.fwhm);
  g_autofree char *height = mi_format_number(profile->peak.height, 4);
  g_autofree char *baseline = mi_format_number(profile->peak.baseline, 4);
  g_string_append_printf(text, _(" · peak %s on a baseline of %s"), height, baseline);
}

char *mi_measurement_describe(const MiMeasurement *measurement) {
  GString *text = g_string_new("");
  const MiMeasureShape *shape = &measurement->shape;
  if (mi_measure_is_region(shape->kind))
    describe_region(text, &measurement->statistics, measurement->unit);
  else
    append_number(text, _("%s mm long"), mi_distance(shape->from, shape->to));
  if (measurement->profile)
    describe_profile(text, measurement->profile);
  return g_string_free(text, FALSE);
}
