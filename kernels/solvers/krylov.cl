// Voxels of the second grid, from `n_coarse` on, weigh `fine`; the others weigh 1.
#include "vector.h"

kernel void weigh(MAP_ARGUMENTS, global float *out, global const float *x, ulong n_coarse,
                  float fine) {
  MAP(j) out[j] = (j < n_coarse ? 1 : fine) * x[j];
}

kernel void weighed_squares(SUM_ARGUMENTS, global const float *x, ulong n_coarse, float fine) {
  SUM(j, (j < n_coarse ? 1 : fine) * x[j] * x[j]);
}
