#include "vector.h"

// expected = m (G x) + b, in place, and ratio = m y / expected. Absent terms are null pointers.
kernel void poisson_ratio(MAP_ARGUMENTS, global float *ratio, global float *expected,
                          global const float *counts, global const float *factors,
                          global const float *background) {
  MAP(i) {
    float factor = factors ? factors[i] : 1;
    float mean = factor * expected[i] + (background ? background[i] : 0);
    expected[i] = mean;
    ratio[i] = mean > 1e-35f ? factor * (counts ? counts[i] : 1) / mean : 0;
  }
}
