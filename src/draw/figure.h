// A plane with its title, axes, colour bar and legend.
#pragma once

#include "draw/plane.h"

typedef struct {
  const char *title; // may be NULL
  const MiPlane *plane;
  MiLook look;
  gboolean stretch; // fills the room; otherwise a unit is as long on one axis as on the other
  gboolean no_colour_bar;
  guint marks; // those in the legend, as in MiPlaneSurvey
  MiColour ink;
} MiFigure;

// Draws all of it inside `box`, with a legend of the marks in use. Returns the frame, for overlays.
MiFrame mi_draw_figure(cairo_t *cr, MiBox box, const MiFigure *figure);

// The steps of that, for a caller who zooms or draws the cells itself. They read no values.

// The part of `box` that is left for the cells.
MiBox mi_figure_room(cairo_t *cr, MiBox box, const MiFigure *figure);

typedef struct {
  double factor;    // 1 shows everything
  double centre[2]; // from 0 at the start of each axis to 1 at its end
} MiZoom;

#define MI_ZOOM_WHOLE ((MiZoom){1, {0.5, 0.5}})

// Moves the centre of `zoom` so that the frame stays on the plane.
MiFrame mi_figure_frame(const MiFigure *figure, MiBox room, MiZoom *zoom);
void mi_draw_figure_border(cairo_t *cr, MiBox box, const MiFrame *frame, const MiFigure *figure);
