#include "draw/plot.h"

#include <cairo-svg.h>
#include <math.h>

#define PAGE_WIDTH 720
#define PAGE_HEIGHT 440
#define MOST_DOTS 40
#define LEGEND_STROKE 18.0
#define LEGEND_GAPS 14.0
#define HEADING_ROW 16.0
// Bold text against plain.
#define BOLD_WIDTH 1.15

static void clear_series(gpointer data) {
  MiSeries *series = data;
  g_free(series->name);
  g_free(series->x);
  g_free(series->y);
}

MiPlot *mi_plot_new(const char *title, const char *x_label, const char *y_label) {
  MiPlot *plot = g_atomic_rc_box_new0(MiPlot);
  plot->title = g_strdup(title);
  plot->x = (MiAxis){.label = g_intern_string(x_label), .start = NAN, .end = NAN};
  plot->y = (MiAxis){.label = g_intern_string(y_label), .start = NAN, .end = NAN};
  plot->series = g_array_new(FALSE, FALSE, sizeof(MiSeries));
  g_array_set_clear_func(plot->series, clear_series);
  return plot;
}

MiPlot *mi_plot_ref(MiPlot *plot) {
  return g_atomic_rc_box_acquire(plot);
}

static void clear_plot(gpointer data) {
  MiPlot *plot = data;
  g_free(plot->title);
  g_array_unref(plot->series);
}

void mi_plot_unref(MiPlot *plot) {
  g_atomic_rc_box_release_full(plot, clear_plot);
}

static void widen(MiAxis *axis, double value) {
  if (isfinite(value)) {
    axis->start = fmin(axis->start, value);
    axis->end = fmax(axis->end, value);
  }
}

// Halfway to the neighbour on that side (-1 or 1), or as far as on the other side.
static double bin_edge(const MiSeries *series, gsize i, int side) {
  if (series->count == 1)
    return series->x[i] + side * 0.5;
  gboolean at_end = side < 0 ? i == 0 : i + 1 == series->count;
  return at_end ? 1.5 * series->x[i] - 0.5 * series->x[i - side]
                : (series->x[i] + series->x[i + side]) / 2;
}

void mi_plot_add(MiPlot *plot, const char *name, MiSeriesStyle style, const double *x,
                 const double *y, gsize count) {
  MiSeries series = {g_strdup(name),      style, plot->series->len, count, g_new(double, count),
                     g_new(double, count)};
  for (gsize i = 0; i < count; i++) {
    series.x[i] = x ? x[i] : i + 1.0;
    series.y[i] = y[i];
    widen(&plot->x, series.x[i]);
    widen(&plot->y, series.y[i]);
  }
  if (style == MI_SERIES_STEPS && count > 0) {
    widen(&plot->x, bin_edge(&series, 0, -1));
    widen(&plot->x, bin_edge(&series, count - 1, 1));
    widen(&plot->y, 0);
  }
  g_array_append_val(plot->series, series);
}

// Never empty, and with `air` times its span to spare at both ends.
static MiAxis padded(MiAxis axis, double air) {
  if (isnan(axis.start))
    axis.start = axis.end = 0;
  double pad = (axis.end - axis.start) * air;
  if (axis.end - axis.start <= 1e-12 * fabs(axis.end))
    pad = axis.whole || axis.end == 0 ? 1 : fabs(axis.end) / 10;
  axis.start -= pad;
  axis.end += pad;
  return axis;
}

static void choose_pen(cairo_t *cr, const MiSeries *series) {
  mi_draw_set_colour(cr, mi_accent_colour(series->colour), 1);
  cairo_set_line_width(cr, 1.6);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  cairo_set_dash(cr, (const double[]){5, 3}, series->style == MI_SERIES_GUIDE ? 2 : 0, 0);
}

static void draw_series(cairo_t *cr, const MiFrame *frame, const MiSeries *series) {
  for (gsize i = 0; i < series->count; i++) {
    if (!isfinite(series->y[i])) {
      cairo_new_sub_path(cr);
    } else if (series->style == MI_SERIES_STEPS) {
      mi_frame_line_to(frame, cr, bin_edge(series, i, -1), series->y[i]);
      mi_frame_line_to(frame, cr, bin_edge(series, i, 1), series->y[i]);
    } else {
      mi_frame_line_to(frame, cr, series->x[i], series->y[i]);
    }
  }
  cairo_stroke(cr);
  if (series->style != MI_SERIES_LINE || series->count > MOST_DOTS)
    return;
  for (gsize i = 0; i < series->count; i++)
    if (isfinite(series->y[i])) {
      cairo_arc(cr, mi_frame_page_x(frame, series->x[i]), mi_frame_page_y(frame, series->y[i]), 2.4,
                0, 2 * G_PI);
      cairo_fill(cr);
    }
}

static void draw_grid(cairo_t *cr, const MiFrame *frame, const MiAxis *y, MiColour ink) {
  MiTicks ticks = mi_axes_y_ticks(frame, y);
  mi_draw_set_colour(cr, ink, 0.08);
  for (guint i = 0; i < ticks.count; i++)
    cairo_rectangle(cr, frame->box.x, floor(mi_frame_page_y(frame, mi_ticks_value(&ticks, i))),
                    frame->box.width, 1);
  cairo_fill(cr);
}

static const MiSeries *series_at(const MiPlot *plot, guint index) {
  return &g_array_index(plot->series, MiSeries, index);
}

static double entry_width(cairo_t *cr, const MiSeries *series) {
  return series->name ? mi_text_width(cr, series->name) + LEGEND_STROKE + LEGEND_GAPS : 0;
}

// Draws the series from `first` up to `end` in one row, squeezed into `room` if need be.
static void draw_legend_row(cairo_t *cr, const MiPlot *plot, guint first, guint end, MiBox room,
                            MiColour ink) {
  double width = 0;
  for (guint i = first; i < end; i++)
    width += entry_width(cr, series_at(plot, i));
  double squeeze = fmin(room.width / width, 1), x = room.x + room.width - width * squeeze;
  for (guint i = first; i < end; i++) {
    const MiSeries *series = series_at(plot, i);
    double each = entry_width(cr, series) * squeeze, stroke = LEGEND_STROKE + LEGEND_GAPS;
    if (!series->name)
      continue;
    choose_pen(cr, series);
    cairo_move_to(cr, x + stroke - 4, room.y);
    cairo_rel_line_to(cr, -LEGEND_STROKE, 0);
    cairo_stroke(cr);
    mi_draw_set_colour(cr, ink, 0.8);
    mi_draw_text(cr, x + stroke, room.y, series->name,
                 (MiTextStyle){.down = 0.5, .max_width = fmax(each - stroke + 1, 1)});
    x += each;
  }
}

// The title, and the legend in as many rows as it needs and `box` can spare. Returns their height.
static double draw_heading(cairo_t *cr, MiBox box, const MiPlot *plot, MiColour ink) {
  guint count = plot->series->len > 1 ? plot->series->len : 0;
  if (!plot->title && count == 0)
    return 10;
  double y = box.y + HEADING_ROW * 0.75, last_y = y + box.height / 5;
  double taken = plot->title ? BOLD_WIDTH * mi_text_width(cr, plot->title) : 0;
  mi_draw_set_colour(cr, ink, 1);
  if (plot->title)
    mi_draw_text(cr, box.x, y, plot->title,
                 (MiTextStyle){.down = 0.5, .max_width = box.width, .bold = TRUE});
  for (guint first = 0, end = 0; first < count; first = end, taken = 0) {
    double width = 0, room = fmax(box.width - taken, 1);
    while (end < count && (width += entry_width(cr, series_at(plot, end))) <= room)
      end++;
    gboolean is_last = y + HEADING_ROW > last_y;
    end = is_last ? count : MAX(end, first + (taken == 0));
    draw_legend_row(cr, plot, first, end, (MiBox){box.x + taken, y, room}, ink);
    y += end < count ? HEADING_ROW : 0;
  }
  return y + HEADING_ROW * 0.75 - box.y;
}

MiFrame mi_draw_plot(cairo_t *cr, MiBox box, const MiPlot *plot, MiColour ink) {
  MiAxis x = padded(plot->x, 0.02), y = padded(plot->y, 0.06);
  double left = ceil(mi_axes_left_margin(cr, &y));
  MiBox inner = {round(box.x + left), box.y, round(fmax(box.width - left - 16, 1)), box.height};
  cairo_save(cr);
  double top = draw_heading(cr, inner, plot, ink);
  cairo_restore(cr);
  inner.y = round(box.y + top);
  inner.height = round(fmax(box.height - top - MI_AXES_BOTTOM_MARGIN, 1));
  MiFrame frame = mi_frame_whole(inner, &x, &y);
  mi_draw_axes(cr, &frame, &x, &y, ink);

  cairo_save(cr);
  draw_grid(cr, &frame, &y, ink);
  cairo_rectangle(cr, inner.x, inner.y, inner.width, inner.height);
  cairo_clip(cr);
  for (guint i = 0; i < plot->series->len; i++) {
    choose_pen(cr, series_at(plot, i));
    draw_series(cr, &frame, series_at(plot, i));
  }
  cairo_restore(cr);
  return frame;
}

static void draw_page(cairo_surface_t *surface, const MiPlot *plot) {
  g_autoptr(cairo_t) cr = cairo_create(surface);
  mi_draw_plot(cr, (MiBox){8, 8, PAGE_WIDTH - 16, PAGE_HEIGHT - 16}, plot, MI_BLACK);
}

GBytes *mi_plot_to_svg(const MiPlot *plot) {
  GByteArray *contents = g_byte_array_new();
  g_autoptr(cairo_surface_t) surface =
      cairo_svg_surface_create_for_stream(mi_cairo_append, contents, PAGE_WIDTH, PAGE_HEIGHT);
  draw_page(surface, plot);
  cairo_surface_finish(surface);
  return g_byte_array_free_to_bytes(contents);
}

GBytes *mi_plot_to_png(const MiPlot *plot) {
  g_autoptr(cairo_surface_t) surface = mi_paper_new(PAGE_WIDTH, PAGE_HEIGHT, 2);
  draw_page(surface, plot);
  return mi_surface_to_png(surface);
}
