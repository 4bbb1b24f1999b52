// Work within the planes of a sinogram.
#pragma once

#include "pet/corrections/lines.h"

// Counts that are expected to follow `pattern` from line to line, with their noise smoothed away:
//   pattern · (Σ counts / Σ pattern over `width` × `width` bins of the plane)
// Gaps and masked lines take no part, so they neither dim their neighbours nor get counts.
MiLineValues *mi_smooth_counts(MiLineCounts counts, MiLineValues *pattern, MiSinogramMap *map,
                               int width, GError **error);

// `known` is [plane][cell]. Replaces each value whose `known` is 0 by the mean of two
// interpolations, one along the row and one across the views, and sets its `known` to 1. Values
// with no known neighbours stay as they are.
void mi_fill_gaps(MiSinogram *sinogram, float *known);

// Whether the planes look like means over their ring pairs rather than sums: sums step up and down
// along the axis with the number of pairs.
gboolean mi_planes_are_means(const MiSinogram *sinogram);
