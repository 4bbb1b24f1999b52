#include "vector.h"

// expected = m (G x) + b, in place, and ratio = m y / expected. Absent terms are null pointers.
kernel void poisson_ratio(MAP_ARGUMENTS, global real *ratio, global real *expected,
                          global const real *counts, global const real *factors,
                          global const real *background) {
  MAP(i) {
    real factor = factors ? factors[i] : 1;
    real mean = factor * expected[i] + (background ? background[i] : 0);
    expected[i] = mean;
    ratio[i] = mean > 1e-35f ? factor * (counts ? counts[i] : 1) / mean : 0;
  }
}
