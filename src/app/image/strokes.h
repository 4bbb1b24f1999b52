// How a drag on a slice makes a shape, or changes one.
#pragma once

#include "app/image/slices.h"
#include "measure/shape.h"

// Lines and boxes run from one end of the stroke to the other, and round regions grow from its
// start. Regions reach about as far into the depth as they are wide.
MiMeasureShape mi_shape_from_stroke(MiMeasureKind kind, const MiStroke *stroke);

// Whether the stroke starts inside a region, or on an end of a line.
gboolean mi_stroke_grips(const MiStroke *stroke, const MiMeasureShape *shape);
// `shape` with that region, or that end, moved along.
MiMeasureShape mi_stroke_move(const MiStroke *stroke, const MiMeasureShape *shape);
