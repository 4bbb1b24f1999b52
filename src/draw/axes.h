// Labelled axes on any cairo context: a widget, a PNG, an SVG or a page of a PDF.
#pragma once

#include "draw/pen.h"

// Its strings are never freed: give literals, or use g_intern_string().
typedef struct {
  const char *label;
  const char *unit;  // may be NULL
  double start, end; // the outer edges of the first and the last cell, in either order
  gboolean whole;    // it counts things, so ticks and read-outs are whole numbers
  gboolean reversed; // `start` is at the right or at the top
} MiAxis;

// For `count` cells numbered from `first`.
MiAxis mi_axis_counting(const char *label, double first, gsize count);
// "x (mm)"
char *mi_axis_title(const MiAxis *axis);
// "x 12.5 mm", for a read-out.
void mi_axis_describe(const MiAxis *axis, GString *text, double position);

// Where the axes' coordinates fall on the page.
typedef struct {
  MiBox box;
  double left, right, bottom, top; // the coordinates at the edges of `box`
} MiFrame;

// The whole of both axes in `box`.
MiFrame mi_frame_whole(MiBox box, const MiAxis *x, const MiAxis *y);

static inline double mi_frame_page_x(const MiFrame *frame, double x) {
  return frame->box.x + (x - frame->left) / (frame->right - frame->left) * frame->box.width;
}

static inline double mi_frame_page_y(const MiFrame *frame, double y) {
  return frame->box.y + (y - frame->top) / (frame->bottom - frame->top) * frame->box.height;
}

static inline double mi_frame_axis_x(const MiFrame *frame, double page_x) {
  return frame->left + (page_x - frame->box.x) / frame->box.width * (frame->right - frame->left);
}

static inline double mi_frame_axis_y(const MiFrame *frame, double page_y) {
  return frame->top + (page_y - frame->box.y) / frame->box.height * (frame->bottom - frame->top);
}

// Paths in the axes' coordinates, for mi_draw_highlight().
void mi_frame_move_to(const MiFrame *frame, cairo_t *cr, double x, double y);
void mi_frame_line_to(const MiFrame *frame, cairo_t *cr, double x, double y);
void mi_frame_rectangle(const MiFrame *frame, cairo_t *cr, double x0, double y0, double x1,
                        double y1);

// Round numbers, 1, 2 or 5 times a power of ten apart.
typedef struct {
  double first, step;
  guint count;
} MiTicks;

// At most `most` of them between `from` and `to`.
MiTicks mi_ticks_choose(double from, double to, double most, gboolean whole);
double mi_ticks_value(const MiTicks *ticks, guint index);
// With just enough digits to tell it from a neighbour `step` away.
char *mi_tick_label(double value, double step);

// The room that mi_draw_axes() needs to the left of the frame, and below it.
double mi_axes_left_margin(cairo_t *cr, const MiAxis *y);
#define MI_AXES_BOTTOM_MARGIN 38.0

MiTicks mi_axes_y_ticks(const MiFrame *frame, const MiAxis *y);
void mi_draw_axes(cairo_t *cr, const MiFrame *frame, const MiAxis *x, const MiAxis *y,
                  MiColour ink);
