// A CT scanner as a wire frame. The scan must have a geometry.
#pragma once

#include "app/scene.h"
#include "study/ct/scan.h"

// A box around the volume and all positions of source and detector.
void mi_ct_scanner_bounds(const MiCtScan *scan, double low[3], double high[3]);
void mi_ct_draw_scanner(cairo_t *cr, const MiScene *scene, const MiCtScan *scan, int view);
// The view whose source is drawn within reach of a place on the screen, or -1.
int mi_ct_scanner_view_at(const MiScene *scene, const MiCtScan *scan, double x, double y);
// In a parallel beam, the start of the middle ray.
void mi_ct_scanner_source(const MiCtScan *scan, int view, double source[3]);
