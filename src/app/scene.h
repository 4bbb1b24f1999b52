// An orthographic camera, and the strokes that the Scanner pages draw through it.
#pragma once

#include "base/grid.h"
#include "draw/pen.h"

typedef struct {
  double right[3], up[3], towards[3]; // unit vectors; `towards` points at the viewer
  double centre[3];                   // the point that lies at (x, y)
  double x, y;
  double scale; // pixels per mm
  MiColour ink; // the theme's text colour
} MiScene;

// Returns the distance in mm towards the viewer, from the centre.
double mi_scene_project(const MiScene *scene, const double point[3], double *x, double *y);

// These add to the current path.
void mi_scene_move_to(const MiScene *scene, cairo_t *cr, const double point[3]);
void mi_scene_line_to(const MiScene *scene, cairo_t *cr, const double point[3]);
void mi_scene_line(const MiScene *scene, cairo_t *cr, const double from[3], const double to[3]);
void mi_scene_arrow(const MiScene *scene, cairo_t *cr, const double from[3], const double to[3]);
void mi_scene_dot(const MiScene *scene, cairo_t *cr, const double point[3], double pixels);
// The twelve edges of the grid's box.
void mi_scene_grid(const MiScene *scene, cairo_t *cr, const MiGrid *grid);

// Text beside a point, in the current colour.
void mi_scene_label(const MiScene *scene, cairo_t *cr, const double point[3], const char *text);

// The three axes' directions and a scale bar, along the bottom of `box`.
void mi_scene_draw_legend(const MiScene *scene, cairo_t *cr, MiBox box);
