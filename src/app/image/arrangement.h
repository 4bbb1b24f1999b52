// Shares a rectangle among three slices so that their pictures come out as large as they can.
#pragma once

#include "base/grid.h"
#include "draw/pen.h"

typedef struct {
  MiBox boxes[3];          // by the slices' normals; one that is not shown is 0 wide
  gboolean one_colour_bar; // room is short, so only the transverse slice has one
} MiArrangement;

// The normal of the one slice that is worth showing of a flat grid, or else -1.
int mi_flat_normal(const MiGrid *grid);

// `only` is the normal of the one slice to show, or -1 for all that there is room for.
MiArrangement mi_arrange_slices(const MiGrid *grid, int only, int width, int height);
