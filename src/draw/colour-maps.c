// The perceptual maps are paths through Björn Ottosson's Oklab space, in polar form.
#include "base/units.h"
#include "draw/look.h"

#include <math.h>

static double cube(double x) {
  return x * x * x;
}

static MiColour oklch_to_linear(double lightness, double chroma, double hue_degrees) {
  double a = chroma * cos(mi_radians(hue_degrees)), b = chroma * sin(mi_radians(hue_degrees));
  double l = cube(lightness + 0.3963377774 * a + 0.2158037573 * b);
  double m = cube(lightness - 0.1055613458 * a - 0.0638541728 * b);
  double s = cube(lightness - 0.0894841775 * a - 1.2914855480 * b);
  return (MiColour){4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s,
                    -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
                    -0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s};
}

static gboolean is_displayable(MiColour colour) {
  return fmin(colour.red, fmin(colour.green, colour.blue)) >= 0 &&
         fmax(colour.red, fmax(colour.green, colour.blue)) <= 1;
}

static double srgb_encode(double linear) {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

// Gives up chroma, never lightness, to stay within sRGB.
static MiColour oklch(double lightness, double chroma, double hue_degrees) {
  MiColour linear = oklch_to_linear(lightness, chroma, hue_degrees);
  while (!is_displayable(linear) && chroma > 1e-4) {
    chroma *= 0.99;
    linear = oklch_to_linear(lightness, chroma, hue_degrees);
  }
  return (MiColour){srgb_encode(linear.red), srgb_encode(linear.green), srgb_encode(linear.blue)};
}

static MiColour map_colour(MiColourMap map, double t) {
  double away = fabs(2 * t - 1);
  switch (map) {
  case MI_MAP_INVERTED:
    return (MiColour){1 - t, 1 - t, 1 - t};
  case MI_MAP_HOT:
    return (MiColour){3 * t, 3 * t - 1, 3 * t - 2};
  case MI_MAP_PERCEPTUAL:
    return oklch(0.24 + 0.70 * t, 0.10 + 0.09 * t * t, 310 - 205 * t);
  case MI_MAP_DIVERGING:
    return oklch(0.97 - 0.57 * away, 0.17 * sin(2.1 * away), t < 0.5 ? 255 : 28);
  default:
    return (MiColour){t, t, t};
  }
}

static guint8 to_byte(double channel) {
  return (guint8)lround(255 * CLAMP(channel, 0, 1));
}

const guint8 *mi_colour_map_table(MiColourMap map) {
  static guint8 tables[MI_N_MAPS][MI_MAP_STEPS][4];
  static gsize filled[MI_N_MAPS];
  if (g_once_init_enter(&filled[map])) {
    for (int step = 0; step < MI_MAP_STEPS; step++) {
      MiColour colour = map_colour(map, step / (MI_MAP_STEPS - 1.0));
      guint8 *entry = tables[map][step];
      entry[0] = to_byte(colour.red);
      entry[1] = to_byte(colour.green);
      entry[2] = to_byte(colour.blue);
      entry[3] = 255;
    }
    g_once_init_leave(&filled[map], 1);
  }
  return tables[map][0];
}

MiColour mi_colour_map_at(MiColourMap map, double fraction) {
  const guint8 *entry = mi_colour_map_table(map) + 4 * lround(fraction * (MI_MAP_STEPS - 1));
  return (MiColour){entry[0] / 255.0, entry[1] / 255.0, entry[2] / 255.0};
}

const char *mi_colour_map_label(MiColourMap map) {
  static const char *const labels[MI_N_MAPS] = {N_("Grey"), N_("Inverted grey"), N_("Hot"),
                                                N_("Perceptual"), N_("Diverging")};
  return _(labels[map]);
}
