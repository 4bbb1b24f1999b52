#include "solvers/logarithm.h"
#include "vector.h"

// y ln ȳ, without the bins that the ratio pass leaves out.
static float log_term(float counts, float expected) {
  return expected > 1e-35f ? counts * logarithm(expected) : 0;
}

kernel void log_terms(SUM_ARGUMENTS, global const float *expected, global const float *counts) {
  SUM(i, log_term(counts ? counts[i] : 1, expected[i]));
}

kernel void osem_update(MAP_ARGUMENTS, global float *x, global const float *back,
                        global const float *sensitivity, float least) {
  MAP(j) {
    float next = x[j] * (back[j] / sensitivity[j]);
    x[j] = sensitivity[j] > least ? next : x[j];
  }
}
