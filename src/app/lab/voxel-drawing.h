#pragma once

#include "study/lab/footprint.h"

// Over mi_footprint_base(): the voxel's outline, the rays that part one detector column from the
// next, and the way they run.
void mi_draw_column_cuts(cairo_t *cr, const MiFrame *frame, const MiFootprints *footprints,
                         const MiGrid *voxel);
