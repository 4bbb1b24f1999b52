// The image updates of src/solvers/gaussian/sart.c and pdhg.c. Voxels that no ray meets are 0.
#include "vector.h"

kernel void sart_update(MAP_ARGUMENTS, global real *x, global const real *back,
                        global const real *columns, global const real *peak, real per_subset,
                        real relaxation, real lowest, global const real *slope,
                        global const real *curvature) {
  MAP(j) {
    real share = per_subset * columns[j];
    real descent = back[j] - (slope ? share * slope[j] : 0);
    real divisor = peak[j] / relaxation + (slope ? share * curvature[j] : 0);
    x[j] = columns[j] > 0 ? max(x[j] + descent / divisor, lowest) : 0;
  }
}

kernel void pdhg_update(MAP_ARGUMENTS, global real *x, global real *extrapolated,
                        global const real *back, global const real *columns, real inverse_step,
                        real lowest, global const real *slope, global const real *curvature) {
  MAP(j) {
    real descent = back[j] / columns[j] - (slope ? slope[j] : 0);
    real divisor = inverse_step + (slope ? curvature[j] : 0);
    real next = columns[j] > 0 ? max(x[j] + descent / divisor, lowest) : 0;
    extrapolated[j] = 2 * next - x[j];
    x[j] = next;
  }
}
