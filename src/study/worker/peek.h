// Looking at a volume's buffer without copying all of it. Call these on the worker.
#pragma once

#include "compute/vector.h"
#include "measure/range.h"
#include "measure/slice.h"
#include "study/volume.h"

// As mi_image_slice().
MiPlane *mi_peek_slice(const MiVolume *volume, int normal, int index, GError **error);
// As mi_range_of_values().
gboolean mi_peek_range(const MiVolume *volume, MiValueRange *range, GError **error);

// Where a slice lies in the volume's buffer.
MiSliceLayout mi_peek_layout(const MiVolume *volume, int normal, int index);

// Work-items for the kernels of kernels/render that cut a slice.
static inline MiRange mi_cut_range(MiSliceLayout layout) {
  return (MiRange){{layout.width, layout.height}, {16, 4}};
}
