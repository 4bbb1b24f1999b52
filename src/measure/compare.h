// Images that are made from others.
#pragma once

#include "base/image.h"

// a − b on the grid of `a`. On another grid, `b` is interpolated, and counts as 0 where it ends.
MiImage *mi_image_difference(const MiImage *a, const MiImage *b, GError **error);

// The maximum-intensity projection along `axis`, as an image that is one voxel thick there.
MiImage *mi_image_project_maximum(const MiImage *image, int axis, GError **error);
