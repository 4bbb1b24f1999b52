// Voxels of the second grid, from `n_coarse` on, weigh `fine`; the others weigh 1.
#include "vector.h"

kernel void weigh(MAP_ARGUMENTS, global real *out, global const real *x, ulong n_coarse,
                  real fine) {
  MAP(j) out[j] = (j < n_coarse ? 1 : fine) * x[j];
}

kernel void weighed_squares(SUM_ARGUMENTS, global const real *x, ulong n_coarse, real fine) {
  SUM(j, (j < n_coarse ? 1 : fine) * x[j] * x[j]);
}
