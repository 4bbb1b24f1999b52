#include "draw/axes.h"

#include <math.h>

#define TICK_LENGTH 4.0

MiAxis mi_axis_counting(const char *label, double first, gsize count) {
  return (MiAxis){.label = label, .start = first - 0.5, .end = first + count - 0.5, .whole = TRUE};
}

char *mi_axis_title(const MiAxis *axis) {
  const char *label = axis->label ? axis->label : "";
  return axis->unit ? g_strdup_printf("%s (%s)", label, axis->unit) : g_strdup(label);
}

void mi_axis_describe(const MiAxis *axis, GString *text, double position) {
  double span = fabs(axis->end - axis->start);
  double step = axis->whole || span == 0 ? 1 : pow(10, floor(log10(span)) - 3);
  g_autofree char *number = mi_tick_label(round(position / step) * step, step);
  g_string_append_printf(text, "%s %s", axis->label ? axis->label : "", number);
  if (axis->unit)
    g_string_append_printf(text, " %s", axis->unit);
}

MiFrame mi_frame_whole(MiBox box, const MiAxis *x, const MiAxis *y) {
  return (MiFrame){box, x->reversed ? x->end : x->start, x->reversed ? x->start : x->end,
                   y->reversed ? y->end : y->start, y->reversed ? y->start : y->end};
}

// cairo's fixed-point coordinates wrap round at 2²³.
static double within_reach(double coordinate) {
  return CLAMP(coordinate, -2e6, 2e6);
}

void mi_frame_move_to(const MiFrame *frame, cairo_t *cr, double x, double y) {
  cairo_new_sub_path(cr);
  mi_frame_line_to(frame, cr, x, y);
}

void mi_frame_line_to(const MiFrame *frame, cairo_t *cr, double x, double y) {
  cairo_line_to(cr, within_reach(mi_frame_page_x(frame, x)),
                within_reach(mi_frame_page_y(frame, y)));
}

void mi_frame_rectangle(const MiFrame *frame, cairo_t *cr, double x0, double y0, double x1,
                        double y1) {
  mi_frame_move_to(frame, cr, x0, y0);
  mi_frame_line_to(frame, cr, x1, y0);
  mi_frame_line_to(frame, cr, x1, y1);
  mi_frame_line_to(frame, cr, x0, y1);
  cairo_close_path(cr);
}

MiTicks mi_ticks_choose(double from, double to, double most, gboolean whole) {
  double low = MIN(from, to), high = MAX(from, to);
  double rough = (high - low) / MAX(most - 1, 1);
  if (!isnormal(rough))
    return (MiTicks){0, 1, 0};
  double decade = pow(10, floor(log10(rough)));
  double ratio = rough / decade * (1 - 1e-9);
  double step = decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
  if (whole)
    step = MAX(step, 1);
  double first = ceil(low / step - 1e-9), last = floor(high / step + 1e-9);
  return (MiTicks){first * step, step, (guint)CLAMP(last - first + 1, 0, MAX(most, 2))};
}

double mi_ticks_value(const MiTicks *ticks, guint index) {
  return (round(ticks->first / ticks->step) + index) * ticks->step;
}

char *mi_tick_label(double value, double step) {
  if (value == 0)
    return g_strdup("0");
  int last_digit = (int)floor(log10(step) + 1e-9);
  int first_digit = (int)floor(log10(fabs(value)) + 1e-9);
  char format[16], text[G_ASCII_DTOSTR_BUF_SIZE];
  // The step counts too, or 5e-05 would stand next to 0.00010.
  if (first_digit >= 6 || (first_digit < -4 && last_digit < -5))
    g_snprintf(format, sizeof format, "%%.%dg", CLAMP(first_digit - last_digit + 1, 1, 15));
  else
    g_snprintf(format, sizeof format, "%%.%df", CLAMP(-last_digit, 0, 15));
  g_ascii_formatd(text, sizeof text, format, fabs(value));
  return g_strconcat(value < 0 ? "−" : "", text, NULL);
}

static double widest_label(cairo_t *cr, const MiTicks *ticks) {
  double widest = 0;
  for (guint i = 0; i < ticks->count; i++) {
    g_autofree char *label = mi_tick_label(mi_ticks_value(ticks, i), ticks->step);
    widest = fmax(widest, mi_text_width(cr, label));
  }
  return widest;
}

double mi_axes_left_margin(cairo_t *cr, const MiAxis *y) {
  MiTicks ticks = mi_ticks_choose(y->start, y->end, 12, y->whole);
  return fmax(widest_label(cr, &ticks), 28) + TICK_LENGTH + MI_TEXT_HEIGHT + 9;
}

static void draw_tick(cairo_t *cr, double x, double y, double dx, double dy) {
  cairo_move_to(cr, x, y);
  cairo_rel_line_to(cr, dx, dy);
  cairo_stroke(cr);
}

static MiTicks choose_x_ticks(cairo_t *cr, const MiFrame *frame, const MiAxis *axis) {
  MiBox box = frame->box;
  MiTicks ticks = mi_ticks_choose(frame->left, frame->right, box.width / 42 + 1, axis->whole);
  double room = widest_label(cr, &ticks) + 12;
  if (room > 42)
    ticks = mi_ticks_choose(frame->left, frame->right, box.width / room + 1, axis->whole);
  if (ticks.count > 1)
    return ticks;
  // A single tick gives no scale, so narrow frames have theirs as close as the labels allow.
  MiTicks closer = mi_ticks_choose(frame->left, frame->right, 6, axis->whole);
  double apart = box.width * closer.step / fabs(frame->right - frame->left);
  return apart >= widest_label(cr, &closer) + 4 ? closer : ticks;
}

static void draw_x_axis(cairo_t *cr, const MiFrame *frame, const MiAxis *axis) {
  MiBox box = frame->box;
  MiTicks ticks = choose_x_ticks(cr, frame, axis);
  double base = box.y + box.height;
  for (guint i = 0; i < ticks.count; i++) {
    double value = mi_ticks_value(&ticks, i), x = floor(mi_frame_page_x(frame, value)) + 0.5;
    g_autofree char *label = mi_tick_label(value, ticks.step);
    draw_tick(cr, x, base, 0, TICK_LENGTH);
    mi_draw_text(cr, x, base + TICK_LENGTH + 1, label, (MiTextStyle){.across = 0.5});
  }
  g_autofree char *title = mi_axis_title(axis);
  mi_draw_text(cr, box.x + box.width / 2, base + MI_AXES_BOTTOM_MARGIN - 1, title,
               (MiTextStyle){.across = 0.5, .down = 1, .max_width = box.width + 80});
}

MiTicks mi_axes_y_ticks(const MiFrame *frame, const MiAxis *y) {
  double height = frame->box.height;
  MiTicks ticks = mi_ticks_choose(frame->bottom, frame->top, height / 24 + 1, y->whole);
  // A single tick gives no scale, so low frames have theirs closer.
  return ticks.count > 1 ? ticks
                         : mi_ticks_choose(frame->bottom, frame->top, height / 11 + 1, y->whole);
}

static void draw_y_axis(cairo_t *cr, const MiFrame *frame, const MiAxis *axis) {
  MiBox box = frame->box;
  MiTicks ticks = mi_axes_y_ticks(frame, axis);
  for (guint i = 0; i < ticks.count; i++) {
    double value = mi_ticks_value(&ticks, i), y = floor(mi_frame_page_y(frame, value)) + 0.5;
    g_autofree char *label = mi_tick_label(value, ticks.step);
    draw_tick(cr, box.x, y, -TICK_LENGTH, 0);
    mi_draw_text(cr, box.x - TICK_LENGTH - 2, y, label, (MiTextStyle){.across = 1, .down = 0.5});
  }
  g_autofree char *title = mi_axis_title(axis);
  double labels = fmax(widest_label(cr, &ticks), 14);
  // A long title hangs down into the corner.
  double room = box.height + MI_AXES_BOTTOM_MARGIN + 8;
  double middle = box.y + fmax(box.height, fmin(mi_text_width(cr, title), room) - 16) / 2;
  mi_draw_text(cr, box.x - TICK_LENGTH - labels - 5, middle, title,
               (MiTextStyle){.across = 0.5, .down = 1, .max_width = room, .upright = TRUE});
}

void mi_draw_axes(cairo_t *cr, const MiFrame *frame, const MiAxis *x, const MiAxis *y,
                  MiColour ink) {
  MiBox box = frame->box;
  cairo_save(cr);
  cairo_set_line_width(cr, 1);
  mi_draw_set_colour(cr, ink, 0.45);
  cairo_rectangle(cr, box.x - 0.5, box.y - 0.5, box.width + 1, box.height + 1);
  cairo_stroke(cr);
  mi_draw_set_colour(cr, ink, 0.8);
  draw_x_axis(cr, frame, x);
  draw_y_axis(cr, frame, y);
  cairo_restore(cr);
}
