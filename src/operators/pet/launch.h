// Launch shapes that the PET operators share.
#pragma once

#include "compute/kernel.h"

#define MI_PET_GPU_GROUP 64

// A work-group for each row of an image: one work-item on a CPU, and many side by side on a GPU.
static inline MiRange mi_pet_rows(MiCompute *compute, gsize rows, gsize slices) {
  gsize group = mi_compute_shape(compute) == MI_SHAPE_CPU ? 1 : MI_PET_GPU_GROUP;
  return (MiRange){{group, rows, slices}, {group}};
}
