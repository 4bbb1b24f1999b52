// How values become colours. ui/render/colour.frag does the same sums.
#pragma once

#include "draw/pen.h"

typedef enum {
  MI_MAP_GREY,
  MI_MAP_INVERTED,
  MI_MAP_HOT,
  MI_MAP_PERCEPTUAL, // violet to yellow, evenly rising in lightness
  MI_MAP_DIVERGING,  // blue to red, palest in the middle of the window
  MI_N_MAPS,
} MiColourMap;

// With a diverging map, these stretch both halves of the window away from its middle.
typedef enum {
  MI_SCALE_LINEAR,
  MI_SCALE_SQRT,
  MI_SCALE_LOG, // three decades of the window, and linear below them, so that zero has a place
  MI_N_SCALES,
} MiScale;

typedef struct {
  MiColourMap map;
  MiScale scale;
  double low, high; // the window
} MiLook;

#define MI_LOG_STRETCH 1000.0
#define MI_MAP_STEPS 256

const char *mi_colour_map_label(MiColourMap map);
const char *mi_scale_label(MiScale scale);
// MI_MAP_STEPS times red, green, blue and an opaque alpha.
const guint8 *mi_colour_map_table(MiColourMap map);
// `fraction` runs from 0 to 1.
MiColour mi_colour_map_at(MiColourMap map, double fraction);

// The place of `value` on the colour bar, from 0 to 1, and the way back.
double mi_look_fraction(const MiLook *look, double value);
double mi_look_value(const MiLook *look, double fraction);

// Sets the window to hold `least` to `greatest`. That of a diverging map is symmetric about
// `centre`; no window is empty.
void mi_look_fit(MiLook *look, double least, double greatest, double centre);

// The room that the bar's labels need to its right.
#define MI_COLOUR_BAR_LABELS 62.0

// An upright bar that fills `box`. `unit` may be NULL.
void mi_draw_colour_bar(cairo_t *cr, MiBox box, const MiLook *look, const char *unit, MiColour ink);
