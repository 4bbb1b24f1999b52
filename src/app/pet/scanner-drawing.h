// A ring scanner in a scene.
#pragma once

#include "app/scene.h"
#include "pet/scanner.h"

void mi_scanner_bounds(const MiScanner *scanner, double low[3], double high[3]);
// Its blocks, the far ones fainter, with arrows for the ways in which positions and rings count.
void mi_scanner_draw(const MiScanner *scanner, const MiScene *scene, cairo_t *cr);
// The front faces of the detectors `ids`.
void mi_scanner_draw_detectors(const MiScanner *scanner, const MiScene *scene, cairo_t *cr,
                               const GArray *ids, MiColour colour);
// The detector that is drawn nearest to the point, or -1 where none is close.
gssize mi_scanner_detector_at(const MiScanner *scanner, const MiScene *scene, double x, double y);
