// What is drawn on top of a slice.
#pragma once

#include "app/image/slices.h"
#include "measure/shape.h"

// Its edge, and as many of the faces between its voxels as can be told apart.
void mi_overlay_grid(cairo_t *cr, const MiSliceFrame *slice, const MiGrid *grid);
void mi_overlay_crosshair(cairo_t *cr, const MiSliceFrame *slice, const double cursor[3]);
// Seen along the normal, with a ring where a line pierces the slice. Six numbers make a line.
void mi_overlay_lines(cairo_t *cr, const MiSliceFrame *slice, const double *ends, guint count);
// As far as the slice cuts it.
void mi_overlay_shape(cairo_t *cr, const MiSliceFrame *slice, const MiMeasureShape *shape,
                      const char *label, MiColour colour);
