#include "measure/curves.h"

void mi_measurement_add_curve(MiMeasurement *measurement, const GArray *frames) {
  if (!mi_measure_is_region(measurement->shape.kind))
    return;
  measurement->n_frames = frames->len;
  measurement->curve = g_new(MiCurvePoint, frames->len);
  for (guint i = 0; i < frames->len; i++) {
    const MiFrameImage *frame = mi_dynamic_at(frames, i);
    measurement->curve[i] =
        (MiCurvePoint){frame->span, mi_region_measure(&measurement->shape, frame->image)};
  }
}

// The same region in a second image is dashed.
static void add_curve(MiPlot *plot, const MiMeasurement *measurement, gboolean is_second) {
  g_autofree double *times = g_new(double, measurement->n_frames);
  g_autofree double *means = g_new(double, measurement->n_frames);
  for (guint i = 0; i < measurement->n_frames; i++) {
    times[i] = mi_time_span_middle(measurement->curve[i].span);
    means[i] = measurement->curve[i].statistics.mean;
  }
  g_autofree char *title = mi_measurement_title(measurement->shape.kind, measurement->number);
  g_autofree char *name =
      is_second ? g_strdup_printf("%s, %s", title, measurement->image_name) : g_strdup(title);
  mi_plot_add(plot, name, is_second ? MI_SERIES_GUIDE : MI_SERIES_LINE, times, means,
              measurement->n_frames);
  g_array_index(plot->series, MiSeries, plot->series->len - 1).colour = measurement->number - 1;
}

MiPlot *mi_curves_plot_new(const GPtrArray *measurements) {
  MiPlot *plot = NULL;
  guint previous = 0;
  for (guint i = 0; i < measurements->len; i++) {
    const MiMeasurement *measurement = measurements->pdata[i];
    if (!measurement->curve)
      continue;
    if (!plot) {
      plot = mi_plot_new(_("Time-activity"), _("Time"), _("Mean"));
      plot->x.unit = "s";
      plot->y.unit = g_intern_string(measurement->unit);
    }
    add_curve(plot, measurement, measurement->number == previous);
    previous = measurement->number;
  }
  return plot;
}
