// Colours, text and strokes that all drawings share.
#pragma once

#include "base/error.h"

#include <cairo.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(cairo_t, cairo_destroy)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(cairo_surface_t, cairo_surface_destroy)

typedef struct {
  double red, green, blue;
} MiColour;

#define MI_BLACK ((MiColour){0, 0, 0})
#define MI_WHITE ((MiColour){1, 1, 1})

typedef struct {
  double x, y, width, height;
} MiBox;

static inline gboolean mi_box_contains(MiBox box, double x, double y) {
  return x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height;
}

void mi_draw_set_colour(cairo_t *cr, MiColour colour, double opacity);

// Distinct colours that show on light and on dark, repeating after a few.
MiColour mi_accent_colour(guint index);

// Strokes the current path with a dark rim, so that it shows on any picture.
void mi_draw_highlight(cairo_t *cr, MiColour colour);

typedef struct {
  double across, down; // the point of the text that is placed: 0 is its left or top, 1 its far side
  double max_width;    // longer text is shortened; 0 for no limit
  gboolean bold;
  gboolean upright; // turned to read upwards
} MiTextStyle;

#define MI_TEXT_HEIGHT 15.0

// One line of plain text, in the current colour.
void mi_draw_text(cairo_t *cr, double x, double y, const char *text, MiTextStyle style);
double mi_text_width(cairo_t *cr, const char *text);
// Text on a dark plate, for use on top of a picture. (x, y) is its lower left corner.
void mi_draw_tag(cairo_t *cr, double x, double y, const char *text, MiColour colour);

// With a decimal point in any locale. Whole numbers below ten million keep all their digits.
char *mi_format_number(double value, int digits);

// A white page of `width` by `height` points, with `scale` pixels to the point.
cairo_surface_t *mi_paper_new(int width, int height, int scale);
// The contents of a PNG file.
GBytes *mi_surface_to_png(cairo_surface_t *surface);
// A cairo_write_func_t that appends to a GByteArray.
cairo_status_t mi_cairo_append(void *array, const unsigned char *bytes, unsigned int length);
