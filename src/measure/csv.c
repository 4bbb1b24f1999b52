#include "measure/csv.h"

#include "io/table.h"
#include "measure/slice.h"

#include <math.h>
#include <string.h>

static const MiSeries *series_at(const MiPlot *plot, guint index) {
  return &g_array_index(plot->series, MiSeries, index);
}

static gboolean has_same_x(const MiSeries *a, const MiSeries *b) {
  return a->count == b->count && memcmp(a->x, b->x, a->count * sizeof(double)) == 0;
}

static gboolean needs_x_column(const MiPlot *plot, guint index) {
  return index == 0 || !has_same_x(series_at(plot, index), series_at(plot, index - 1));
}

static void append_plot_header(GString *csv, const MiPlot *plot) {
  g_autofree char *x_title = mi_axis_title(&plot->x);
  for (guint i = 0; i < plot->series->len; i++) {
    if (needs_x_column(plot, i)) {
      mi_csv_append_text(csv, x_title);
      g_string_append_c(csv, ',');
    }
    MiAxis y = plot->y;
    if (plot->series->len > 1 && series_at(plot, i)->name)
      y.label = series_at(plot, i)->name;
    g_autofree char *y_title = mi_axis_title(&y);
    mi_csv_append_text(csv, y_title);
    g_string_append_c(csv, i + 1 < plot->series->len ? ',' : '\n');
  }
}

static void append_point(GString *csv, const double *numbers, gsize count, gsize row, char end) {
  if (row < count && isfinite(numbers[row]))
    mi_csv_append_number(csv, numbers[row]);
  g_string_append_c(csv, end);
}

GBytes *mi_plot_to_csv(const MiPlot *plot) {
  GString *csv = g_string_new("");
  append_plot_header(csv, plot);
  gsize rows = 0;
  g_autofree gboolean *has_x = g_new(gboolean, plot->series->len);
  for (guint i = 0; i < plot->series->len; i++) {
    rows = MAX(rows, series_at(plot, i)->count);
    has_x[i] = needs_x_column(plot, i);
  }
  for (gsize row = 0; row < rows; row++)
    for (guint i = 0; i < plot->series->len; i++) {
      const MiSeries *series = series_at(plot, i);
      if (has_x[i])
        append_point(csv, series->x, series->count, row, ',');
      append_point(csv, series->y, series->count, row, i + 1 < plot->series->len ? ',' : '\n');
    }
  return g_string_free_to_bytes(csv);
}

// Each after a comma. Fields that do not apply stay empty.
static void append_numbers(GString *csv, gboolean apply, const double *numbers, gsize count) {
  for (gsize i = 0; i < count; i++) {
    g_string_append_c(csv, ',');
    if (apply && isfinite(numbers[i]))
      mi_csv_append_number(csv, numbers[i]);
  }
}

static void append_measurement(GString *csv, const MiMeasurement *measurement, guint frame) {
  const MiMeasureShape *shape = &measurement->shape;
  const MiCurvePoint *point = measurement->curve ? &measurement->curve[frame] : NULL;
  const MiRegionStatistics *region = point ? &point->statistics : &measurement->statistics;
  MiPeak peak = measurement->profile ? measurement->profile->peak : (MiPeak){0};
  gboolean is_region = mi_measure_is_region(shape->kind);
  g_string_append_printf(csv, "%u,%s,%s,", measurement->number, mi_measure_kind_name(shape->kind),
                         shape->kind == MI_MEASURE_CYLINDER ? mi_axis_name(shape->axis) : "");
  mi_csv_append_text(csv, measurement->image_name);
  g_string_append_c(csv, ',');
  mi_csv_append_text(csv, measurement->unit ? measurement->unit : "");
  append_numbers(csv, TRUE, shape->from, 3);
  append_numbers(csv, TRUE, shape->to, 3);
  append_numbers(csv, is_region,
                 (const double[]){region->voxels, region->volume, region->mean, region->deviation,
                                  region->least, region->greatest, region->sum},
                 7);
  append_numbers(csv, !is_region, (const double[]){mi_distance(shape->from, shape->to)}, 1);
  append_numbers(csv, peak.found, (const double[]){peak.fwhm, peak.height, peak.baseline}, 3);
  MiTimeSpan span = point ? point->span : (MiTimeSpan){0};
  append_numbers(csv, point != NULL, (const double[]){frame + 1, span.start, span.end}, 3);
  g_string_append_c(csv, '\n');
}

GBytes *mi_measurements_to_csv(const GPtrArray *measurements) {
  GString *csv = g_string_new("number,kind,axis,image,unit,x0_mm,y0_mm,z0_mm,x1_mm,y1_mm,z1_mm,"
                              "voxels,volume_mm3,mean,sd,min,max,sum,"
                              "length_mm,fwhm_mm,peak,baseline,frame,start_s,end_s\n");
  for (guint i = 0; i < measurements->len; i++) {
    const MiMeasurement *measurement = measurements->pdata[i];
    for (guint frame = 0; frame < MAX(measurement->n_frames, 1); frame++)
      append_measurement(csv, measurement, frame);
  }
  return g_string_free_to_bytes(csv);
}
