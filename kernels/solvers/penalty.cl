#include "solvers/stencil.h"
#include "vector.h"

kernel void pad(Stencil stencil, ulong first_row, global float *restrict padded, float gain,
                global const float *restrict image) {
  FOR_VOXELS(at, 1) padded[at.padded] = gain * image[at.unknown];
}

kernel void moment(SUM_ARGUMENTS, global const float *x, global const float *weights, int order) {
  SUM(j, weights[j] * fabs(x[j]) * (order == 2 ? fabs(x[j]) : 1));
}
