// The box that a CT study reconstructs with finer voxels, as it is drawn on a slice.
#pragma once

#include "app/image/slices.h"
#include "measure/shape.h"

// Whether the document's scan can be refined.
gboolean mi_refine_box_is_offered(MiDocument *document);
// FALSE where there is none.
gboolean mi_refine_box_get(MiDocument *document, MiMeasureShape *box);
// NULL removes it.
void mi_refine_box_set(MiDocument *document, const MiMeasureShape *box);

// The box that a stroke spans, within the scan's grid. Where the slice cuts the present box, its
// depth stays, so that a second stroke on another slice completes it.
MiMeasureShape mi_refine_box_from_stroke(MiDocument *document, const MiStroke *stroke);
