// The second half of FBP on a streaming context. Each device takes the next piece of the volume
// that fits it, and gets only those pixels of the filtered views that the piece's shadow covers.
#pragma once

#include "operators/plain/fbp.h"

// As mi_plain_fbp_add().
void mi_fbp_stream_add(MiBuffer *image, const MiGrid *grid, const MiFilteredViews *views);
