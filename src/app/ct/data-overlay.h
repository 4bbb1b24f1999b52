// What is drawn on top of a projection and of a sinogram. The scan must have a geometry.
#pragma once

#include "study/ct/pictures.h"

void mi_ct_draw_axis(cairo_t *cr, const MiFrame *frame, const MiCtScan *scan, const MiCtAxis *axis,
                     MiCtCut cut, int index);
// Where a point of the object is seen: a ring in a projection, its curve in a sinogram.
void mi_ct_draw_point(cairo_t *cr, const MiFrame *frame, const MiCtScan *scan, const MiPlane *plane,
                      const double point[3], MiCtCut cut, int index);
// The line of `plane` that the other picture shows. It needs no geometry.
void mi_ct_draw_link(cairo_t *cr, const MiFrame *frame, const MiPlane *plane, int line);
