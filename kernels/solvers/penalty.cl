#include "solvers/stencil.h"
#include "vector.h"

kernel void pad(Stencil stencil, ulong first_row, global real *restrict padded, real gain,
                global const real *restrict image) {
  FOR_VOXELS(at, 1) padded[at.padded] = gain * image[at.unknown];
}

kernel void moment(SUM_ARGUMENTS, global const real *x, global const real *weights, int order) {
  SUM(j, weights[j] * fabs(x[j]) * (order == 2 ? fabs(x[j]) : 1));
}
