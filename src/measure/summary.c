#include "measure/summary.h"

#include "measure/measurement.h"

static json_t *statistics_to_json(const MiRegionStatistics *region) {
  return json_pack("{sI sI so so so so so so}", "voxels", (json_int_t)region->voxels, "not_finite",
                   (json_int_t)region->not_finite, "volume", mi_json_number(region->volume), "mean",
                   mi_json_number(region->mean), "sd", mi_json_number(region->deviation), "min",
                   mi_json_number(region->least), "max", mi_json_number(region->greatest), "sum",
                   mi_json_number(region->sum));
}

static json_t *region_to_json(const MiMeasurement *measurement) {
  json_t *region = statistics_to_json(&measurement->statistics);
  if (!measurement->curve)
    return region;
  json_t *frames = json_array();
  for (guint i = 0; i < measurement->n_frames; i++) {
    const MiCurvePoint *point = &measurement->curve[i];
    json_t *frame = statistics_to_json(&point->statistics);
    json_object_set_new(frame, "start", mi_json_number(point->span.start));
    json_object_set_new(frame, "end", mi_json_number(point->span.end));
    json_array_append_new(frames, frame);
  }
  json_object_set_new(region, "frames", frames);
  return region;
}

static json_t *line_to_json(const MiMeasurement *measurement) {
  const MiPeak *peak = measurement->profile ? &measurement->profile->peak : NULL;
  json_t *line = peak && peak->found
                     ? json_pack("{sf sf sf sf}", "fwhm", peak->fwhm, "peak", peak->height,
                                 "peak_at", peak->position, "baseline", peak->baseline)
                     : json_object();
  const MiMeasureShape *shape = &measurement->shape;
  json_object_set_new(line, "length", mi_json_number(mi_distance(shape->from, shape->to)));
  return line;
}

static void say_curve(MiFacts *facts, const MiMeasurement *measurement) {
  g_autoptr(GString) means = g_string_new("");
  for (guint i = 0; i < measurement->n_frames; i++) {
    g_autofree char *mean = mi_format_number(measurement->curve[i].statistics.mean, 4);
    g_string_append_printf(means, "%s%s", i > 0 ? ", " : "", mean);
  }
  mi_facts_say(facts, _("Its mean by frame"), "%s", means->str);
}

void mi_facts_add_measurements(MiFacts *facts, const GPtrArray *measurements) {
  json_t *list = json_array();
  for (guint i = 0; i < measurements->len; i++) {
    const MiMeasurement *measurement = measurements->pdata[i];
    MiMeasureKind kind = measurement->shape.kind;
    g_autofree char *title = mi_measurement_title(kind, measurement->number);
    g_autofree char *numbers = mi_measurement_describe(measurement);
    mi_facts_say(facts, title, "%s", numbers);
    if (measurement->curve)
      say_curve(facts, measurement);
    json_t *entry =
        mi_measure_is_region(kind) ? region_to_json(measurement) : line_to_json(measurement);
    json_object_set_new(entry, "kind", json_string(mi_measure_kind_name(kind)));
    json_array_append_new(list, entry);
  }
  mi_facts_put(facts, "measurements", list);
}
