// A phantom cut by the plane, parallel to z, through two points. All the lines of one chord lie in
// such a sheet, so the solids that they miss and the work across the axis are dealt with once.
#pragma once

#include "base/phantom.h"
#include "base/random.h"

typedef struct MiSheetSolid MiSheetSolid;

typedef struct {
  const MiPhantom *phantom;
  float ends[2][2]; // x y
  MiSheetSolid *solids;
  guint count;
} MiSheet;

// `phantom` may be NULL, for empty space.
void mi_sheet_init(MiSheet *sheet, const MiPhantom *phantom);
void mi_sheet_clear(MiSheet *sheet);

// These two cut the phantom again only where the x or y of the ends have changed.
// As mi_phantom_integral().
double mi_sheet_integral(MiSheet *sheet, const float start[3], const float end[3]);
// A point drawn in proportion to the phantom's values, in mm from the middle towards `end`.
double mi_sheet_draw(MiSheet *sheet, const float start[3], const float end[3], MiRandom *random);
