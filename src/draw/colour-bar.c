#include "draw/axes.h"
#include "draw/look.h"

#include <math.h>

#define LABEL_SPACING 18.0

// The power of ten that is taken out of the labels to keep them short.
static int common_exponent(const MiLook *look) {
  double largest = fmax(fabs(look->low), fabs(look->high));
  int exponent = isnormal(largest) ? (int)floor(log10(largest)) : 0;
  return exponent < -2 || exponent > 4 ? exponent : 0;
}

static char *bar_title(const char *unit, int exponent) {
  static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  GString *title = g_string_new(unit);
  if (exponent != 0) {
    g_string_append(title, unit ? " × 10" : "× 10");
    g_autofree char *digits = g_strdup_printf("%d", exponent);
    for (const char *digit = digits; *digit; digit++)
      g_string_append(title, *digit == '-' ? "⁻" : raised[*digit - '0']);
  }
  return g_string_free(title, FALSE);
}

static double bar_y(MiBox box, const MiLook *look, double value) {
  return box.y + (box.height - 1) * (1 - mi_look_fraction(look, value));
}

// Returns the label's width.
static double draw_label(cairo_t *cr, MiBox box, double y, double value, double step) {
  g_autofree char *label = mi_tick_label(value, step);
  cairo_rectangle(cr, box.x + box.width, round(y), 3, 1);
  cairo_fill(cr);
  mi_draw_text(cr, box.x + box.width + 5, y, label, (MiTextStyle){.down = 0.5});
  return mi_text_width(cr, label);
}

static double draw_even_labels(cairo_t *cr, MiBox box, const MiLook *look) {
  MiTicks ticks = mi_ticks_choose(look->low, look->high, box.height / 24 + 1, FALSE);
  double widest = 0;
  for (guint i = 0; i < ticks.count; i++) {
    double value = mi_ticks_value(&ticks, i);
    widest = fmax(widest, draw_label(cr, box, bar_y(box, look, value), value, ticks.step));
  }
  return widest;
}

// On a bent scale, each stretch of the bar is labelled with the roundest number in it.
static double draw_bent_labels(cairo_t *cr, MiBox box, const MiLook *look) {
  int stretches = 2 * MAX((int)(box.height / 80), 1);
  double widest = 0, previous_y = INFINITY;
  for (int i = 0; i <= stretches; i++) {
    double from = mi_look_value(look, fmax((i - 0.35) / stretches, 0));
    double to = mi_look_value(look, fmin((i + 0.35) / stretches, 1));
    MiTicks ticks = {0};
    for (int most = 2; ticks.count == 0 && most <= 8; most *= 2)
      ticks = mi_ticks_choose(from, to, most, FALSE);
    double value = from <= 0 && to >= 0 ? 0 : ticks.first, y = bar_y(box, look, value);
    if (ticks.count == 0 || previous_y - y < LABEL_SPACING)
      continue;
    widest = fmax(widest, draw_label(cr, box, y, value, ticks.step));
    previous_y = y;
  }
  return widest;
}

void mi_draw_colour_bar(cairo_t *cr, MiBox box, const MiLook *look, const char *unit,
                        MiColour ink) {
  cairo_save(cr);
  cairo_pattern_t *gradient = cairo_pattern_create_linear(0, box.y + box.height, 0, box.y);
  for (int stop = 0; stop <= 48; stop++) {
    MiColour colour = mi_colour_map_at(look->map, stop / 48.0);
    cairo_pattern_add_color_stop_rgb(gradient, stop / 48.0, colour.red, colour.green, colour.blue);
  }
  cairo_set_source(cr, gradient);
  cairo_pattern_destroy(gradient);
  cairo_rectangle(cr, box.x, box.y, box.width, box.height);
  cairo_fill(cr);
  mi_draw_set_colour(cr, ink, 0.45);
  cairo_set_line_width(cr, 1);
  cairo_rectangle(cr, box.x - 0.5, box.y - 0.5, box.width + 1, box.height + 1);
  cairo_stroke(cr);

  int exponent = common_exponent(look);
  MiLook scaled = *look;
  scaled.low /= pow(10, exponent);
  scaled.high /= pow(10, exponent);
  mi_draw_set_colour(cr, ink, 0.8);
  double labels = look->scale == MI_SCALE_LINEAR ? draw_even_labels(cr, box, &scaled)
                                                 : draw_bent_labels(cr, box, &scaled);
  g_autofree char *title = bar_title(unit, exponent);
  double offset = fmin(labels + 8, MI_COLOUR_BAR_LABELS - MI_TEXT_HEIGHT - 1);
  mi_draw_text(cr, box.x + box.width + offset, box.y + box.height / 2, title,
               (MiTextStyle){.across = 0.5, .max_width = box.height + 50, .upright = TRUE});
  cairo_restore(cr);
}
