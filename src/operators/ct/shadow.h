// The pixels that a grid can reach. A slab or a small box then costs no more than its own shadow.
#pragma once

#include "operators/ct/pinhole.h"

// Places on a detector, by MI_COLUMN and MI_ROW.
typedef struct {
  double least[2], greatest[2];
} MiShadowBounds;

// Of the grid less `inset` voxels on every side. Infinite where that reaches behind the source.
MiShadowBounds mi_shadow_bounds(const MiCamera *camera, const MiGrid *grid, double inset);

// A window of one size in each view that sees the grid. There is always at least one.
typedef struct {
  MiCtGeometry *windows;
  guint64 *starts;   // where each window's first pixel lies in the projections
  gboolean is_whole; // no pixel is left out
} MiShadow;

MiShadow mi_shadow(const MiCtGeometry *geometry, const MiGrid *grid);
void mi_shadow_clear(MiShadow *shadow);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiShadow, mi_shadow_clear)
