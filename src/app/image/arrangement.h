// Shares a rectangle among three slices so that their pictures come out as large as they can.
#pragma once

#include "base/grid.h"
#include "draw/pen.h"

typedef struct {
  MiBox boxes[3];          // by the slices' normals; one that is not shown is 0 wide
  gboolean one_colour_bar; // room is short, so only the transverse slice has one
} MiArrangement;

// `only` is the normal of the one slice to show, or -1 for all that are worth their room.
MiArrangement mi_arrange_slices(const MiGrid *grid, int only, int width, int height);
