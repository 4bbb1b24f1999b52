// Brings voxels that a file stores in any orientation onto a grid along the scanner's axes.
#pragma once

#include "base/image.h"
#include "base/task.h"

// Stored voxel (i, j, k) lies at matrix · (i, j, k, 1), in scanner millimetres.
typedef struct {
  double matrix[3][4];
} MiPlacement;

// Of `stored`, only the sizes and values count. Swapped and reversed axes are undone exactly.
// Oblique ones are resampled, with a note. `path` is only named in messages.
MiImage *mi_image_orient(const MiImage *stored, const MiPlacement *placement, const char *path,
                         const MiTask *task, GError **error);
