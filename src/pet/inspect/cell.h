// From a cell of a sinogram back to bins and detectors.
#pragma once

#include "pet/inspect/view.h"

typedef struct {
  gsize chord;
  // Where the view sums several ring pairs, or pairs of layers, these are a typical one's.
  guint32 ids[2];
  gssize ring_pair; // the z-bin; -1 where the rings have none
  gboolean one_ring_pair, one_layer_pair;
} MiCellLine;

MiCellLine mi_cell_line(const MiLayout *layout, MiRings rings, gsize cell);
// "r 12 · φ 40 · z-bin 7 · detectors 123 → 456 · rings 1 → 3 · layers 0 → 1"
char *mi_cell_line_describe(const MiBinning *binning, const MiCellLine *line);
// "Detector 123 · position 51 · ring 1 · layer 0 · block 8"
char *mi_detector_describe(const MiScanner *scanner, guint32 id);

// Colours that the sinogram's own lack: for picked detectors and rings, and for the line pointed
// at.
#define MI_PICKED_COLOUR mi_accent_colour(1)
#define MI_POINTED_COLOUR ((MiColour){1, 0.4, 0.85})

// Paths for mi_draw_highlight(). `flags` has one entry for each cell of `plane`.

// The border of the flagged cells, a little way out so that it leaves them in sight.
void mi_outline_cells(cairo_t *cr, const MiFrame *frame, const MiPlane *plane, const guint8 *flags);
// The same for a thin, slanting trace.
void mi_flank_cells(cairo_t *cr, const MiFrame *frame, const MiPlane *plane, const guint8 *flags);

// Flags for g_free(): a Michelogram's cells in `rings`; a detector map's cells among `ids`.
guint8 *mi_flag_rings(const MiScanner *scanner, MiRings rings);
guint8 *mi_flag_detectors(const MiScanner *scanner, const GArray *ids, int layer);
