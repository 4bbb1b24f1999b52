// Voxels as plain numbers: in a file of their own, after a text header, or in an array.
#pragma once

#include "base/array.h"
#include "base/image.h"

typedef struct {
  const char *path;
  gssize offset; // negative: the values end the file
  MiElement element;
  gboolean big_endian;
  gboolean deflated;
  int size[3];
} MiStoredValues;

// On a grid of 1 mm voxels, for mi_image_orient().
MiImage *mi_stored_values_read(const MiStoredValues *stored, GError **error);

// Of [z][y][x] or [y][x], which say nothing of the voxels' size. `path` is only named in errors.
MiImage *mi_image_from_array(const MiArray *array, const char *path, GError **error);

// Writes float32 values to `data_path`, and then `header` to `path`. Where the two are the same,
// the values follow the header.
gboolean mi_stored_values_write(const char *path, const char *header, const char *data_path,
                                const MiImage *image, GError **error);
