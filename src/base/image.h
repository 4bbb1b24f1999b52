// A volume in host memory. Once shared with another thread it is no longer written to.
#pragma once

#include "base/grid.h"

typedef struct {
  MiGrid grid;
  float *values;       // [z][y][x]
  gboolean grid_known; // FALSE where the file gave sizes alone; voxels are then 1 mm and centred
  char *unit;          // of the values; NULL where unknown
} MiImage;

// All zeros.
MiImage *mi_image_new(const MiGrid *grid, GError **error);
MiImage *mi_image_ref(MiImage *image);
void mi_image_unref(MiImage *image);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiImage, mi_image_unref)

// Trilinear between voxel centres, constant in the outer half voxel, 0 outside the grid.
float mi_image_sample(const MiImage *image, const double position[3]);
MiImage *mi_image_resample(const MiImage *image, const MiGrid *grid, GError **error);
