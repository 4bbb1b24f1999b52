// The planes of compressed sinograms (pet/sinogram.h) as pictures, and in the Michelogram.
#pragma once

#include "draw/plane.h"
#include "pet/inspect/sums.h"
#include "pet/sinogram.h"

// Of guint32, in rising order: the planes that hold any of `rings`.
GArray *mi_planes_holding(const MiSinogramLayout *layout, MiRings rings);
// "plane 63 (segment 0, 5 ring pairs)", "segment +1 (ring differences 6 to 16)", …
char *mi_planes_describe(const MiSinogramLayout *layout, MiRings rings);
// Flags for g_free(): the Michelogram's cells that form the planes which hold any of `rings`.
guint8 *mi_planes_flag_rings(const MiSinogramLayout *layout, MiRings rings);
// So many planes, or segments, further on. Other sets of rings stay as they are.
MiRings mi_planes_step(const MiSinogramLayout *layout, MiRings rings, int steps);

// All zeros, with the axes of one plane, and the cells marked that no measured line adds to.
MiPlane *mi_planes_new_picture(const MiSinogramMap *map);
// These add the chosen planes, over all TOF bins, to such a picture.
void mi_planes_add_sinogram(MiPlane *picture, const MiSinogram *sinogram, const GArray *planes);
// `label` is as for mi_sinogram_add_events().
void mi_planes_add_events(MiPlane *picture, const MiSinogramMap *map, const MiEvents *events,
                          int label, const GArray *planes);
// The detectors of a typical line in a cell of that picture.
void mi_planes_cell_ends(const MiSinogramLayout *layout, MiRings rings, gsize cell, guint32 ids[2]);

// Each plane's counts, shared equally among its ring pairs.
MiPlane *mi_planes_michelogram(const MiSinogram *sinogram);

// Paths over a Michelogram: the borders of the segments, and a stroke through each plane's pairs.
void mi_planes_trace_segments(cairo_t *cr, const MiFrame *frame, const MiSinogramLayout *layout);
void mi_planes_trace_planes(cairo_t *cr, const MiFrame *frame, const MiSinogramLayout *layout);
