// The image updates of src/solvers/gaussian/sart.c and pdhg.c. Voxels that no ray meets are 0.
#include "vector.h"

kernel void sart_update(MAP_ARGUMENTS, global float *x, global const float *back,
                        global const float *columns, global const float *peak, float per_subset,
                        float relaxation, float lowest, global const float *slope,
                        global const float *curvature) {
  MAP(j) {
    float share = per_subset * columns[j];
    float descent = back[j] - (slope ? share * slope[j] : 0);
    float divisor = peak[j] / relaxation + (slope ? share * curvature[j] : 0);
    x[j] = columns[j] > 0 ? max(x[j] + descent / divisor, lowest) : 0;
  }
}

kernel void pdhg_update(MAP_ARGUMENTS, global float *x, global float *extrapolated,
                        global const float *back, global const float *columns, float inverse_step,
                        float lowest, global const float *slope, global const float *curvature) {
  MAP(j) {
    float descent = back[j] / columns[j] - (slope ? slope[j] : 0);
    float divisor = inverse_step + (slope ? curvature[j] : 0);
    float next = columns[j] > 0 ? max(x[j] + descent / divisor, lowest) : 0;
    extrapolated[j] = 2 * next - x[j];
    x[j] = next;
  }
}
