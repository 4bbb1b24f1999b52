// An image to look at: finished, in host memory, or still forming on the device.
#pragma once

#include "base/image.h"
#include "compute/buffer.h"

// Never changed once made. A forming volume's values change whenever the worker is not paused.
typedef struct {
  MiGrid grid;
  char *unit;       // may be NULL
  MiImage *image;   // NULL while it is forming
  MiBuffer *buffer; // NULL where the values are on the host alone; use it on the worker only
  gsize offset;     // of the first voxel in `buffer`, in floats
} MiVolume;

// `image` or `buffer` may be NULL, but not both. They get new references.
MiVolume *mi_volume_new(const MiGrid *grid, const char *unit, MiImage *image, MiBuffer *buffer,
                        gsize offset);
// A finished one.
static inline MiVolume *mi_volume_of_image(MiImage *image) {
  return mi_volume_new(&image->grid, image->unit, image, NULL, 0);
}
MiVolume *mi_volume_ref(MiVolume *volume);
void mi_volume_unref(MiVolume *volume);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiVolume, mi_volume_unref)

// On the worker: a new reference to a vector of exactly this volume's values, uploaded or copied
// where need be. Do not write to it.
MiBuffer *mi_volume_to_vector(const MiVolume *volume, MiCompute *compute);
