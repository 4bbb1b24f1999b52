#include "solvers/late.h"
#include "solvers/logarithm.h"
#include "vector.h"

// y ln ȳ, without the bins that the ratio pass leaves out.
static float log_term(float counts, float expected) {
  return expected > 1e-35f ? counts * logarithm(expected) : 0;
}

kernel void log_terms(SUM_ARGUMENTS, global const float *expected, global const float *counts) {
  SUM(i, log_term(counts ? counts[i] : 1, expected[i]));
}

// mi_em_update() of src/solvers/poisson/em.h
kernel void em_update(MAP_ARGUMENTS, global float *x, global const float *back,
                      global const float *subset, global const float *sensitivity, float share,
                      float least, float lowest, global const float *slope,
                      global const float *curvature) {
  MAP(j) {
    float old = x[j], next = old * (back[j] / subset[j]);
    if (slope)
      next = max(one_step_late(next, old, slope[j], curvature[j]), lowest);
    if (share > 0)
      next = mix(old, next, min(subset[j] / (share * sensitivity[j]), 1.f));
    // Voxels that fade for ever would become subnormal, which slows processors down.
    next = next > 1e-14f * lowest ? next : 0;
    x[j] = subset[j] > least ? next : old;
  }
}

// mi_em_ascend(). Early steps are held to twice the EM step, to the prior's curvature and to a
// tenfold fall. These limits lapse as the relaxation shrinks, so they move no optimum.
kernel void ascend(MAP_ARGUMENTS, global float *x, global const float *back,
                   global const float *subset, global const float *sensitivity,
                   global const float *scaling, float per_part, float relaxation, float most_counts,
                   float least, float lowest, global const float *slope,
                   global const float *curvature) {
  MAP(j) {
    float old = x[j], bound = most_counts / sensitivity[j];
    float gradient = back[j] - subset[j] * (slope ? 1 + slope[j] : 1);
    float stiffness = subset[j] * (slope ? max(old * curvature[j], 0.5f) : 0.5f);
    float divisor = max(per_part * scaling[j] / relaxation, stiffness);
    float next = old + min(old, bound - old) * (gradient / divisor);
    next = min(max(next, max(0.1f * old, lowest)), 0.99f * bound);
    x[j] = subset[j] > least ? next : old;
  }
}
