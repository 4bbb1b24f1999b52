#include "solvers/late.h"
#include "solvers/logarithm.h"
#include "vector.h"

// y ln ȳ, without the bins that the ratio pass leaves out.
static real log_term(real counts, real expected) {
  return expected > 1e-35f ? counts * logarithm(expected) : 0;
}

kernel void log_terms(SUM_ARGUMENTS, global const real *expected, global const real *counts) {
  SUM(i, log_term(counts ? counts[i] : 1, expected[i]));
}

// mi_em_update() of src/solvers/poisson/em.h
kernel void em_update(MAP_ARGUMENTS, global real *x, global const real *back,
                      global const real *subset, global const real *sensitivity, real share,
                      real least, real lowest, global const real *slope,
                      global const real *curvature) {
  MAP(j) {
    real old = x[j], next = old * (back[j] / subset[j]);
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
kernel void ascend(MAP_ARGUMENTS, global real *x, global const real *back,
                   global const real *subset, global const real *sensitivity,
                   global const real *scaling, real per_part, real relaxation, real most_counts,
                   real least, real lowest, global const real *slope,
                   global const real *curvature) {
  MAP(j) {
    real old = x[j], bound = most_counts / sensitivity[j];
    real gradient = back[j] - subset[j] * (slope ? 1 + slope[j] : 1);
    real stiffness = subset[j] * (slope ? max(old * curvature[j], 0.5f) : 0.5f);
    real divisor = max(per_part * scaling[j] / relaxation, stiffness);
    real next = old + min(old, bound - old) * (gradient / divisor);
    next = min(max(next, max(0.1f * old, lowest)), 0.99f * bound);
    x[j] = subset[j] > least ? next : old;
  }
}
