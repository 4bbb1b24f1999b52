#include "measure/csv.h"

#include "io/table.h"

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
  if (row < count)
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
