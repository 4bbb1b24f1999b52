// The COSEM family: src/solvers/poisson/complete.h.
#include "solvers/late.h"
#include "solvers/logarithm.h"
#include "vector.h"

// The usual powers avoid powr(), which is slow on CPU devices.
static real raise(real x, real power) {
  return power == 1 ? x : power == 2 ? x * x : power == 0.5f ? sqrt(x) : powr(x, power);
}

kernel void renew(MAP_ARGUMENTS, global real *part, global real *total, global const real *x,
                  global const real *back, real root) {
  MAP(j) {
    real renewed = raise(x[j], root) * back[j];
    total[j] = max(total[j] - part[j], 0.f) + renewed;
    part[j] = renewed;
  }
}

kernel void cosem_update(MAP_ARGUMENTS, global real *x, global const real *total,
                         global const real *sensitivity, real power, real lowest,
                         global const real *slope, global const real *curvature) {
  MAP(j) {
    real next = raise(total[j] / sensitivity[j], power);
    if (slope)
      next = one_step_late(next, x[j], slope[j], curvature[j]);
    x[j] = sensitivity[j] > 0 ? max(next, lowest) : 0;
  }
}

#define BLEND_ARGUMENTS \
  global real *x, global const real *part, global const real *subset, global const real *total, \
      global const real *sensitivity, real least, real lowest, real alpha
#define BLEND(j) \
  max(mix(total[j] / sensitivity[j], subset[j] > least ? part[j] / subset[j] : x[j], alpha), lowest)

// The change in s x − C ln x.
static real rise(real next, real old, real total, real sensitivity) {
  return sensitivity > 0 && old > 0 ? sensitivity * (next - old) - total * logarithm(next / old)
                                    : 0;
}

kernel void ecosem_rise(SUM_ARGUMENTS, BLEND_ARGUMENTS) {
  SUM(j, rise(BLEND(j), x[j], total[j], sensitivity[j]));
}

kernel void ecosem_update(MAP_ARGUMENTS, BLEND_ARGUMENTS) {
  MAP(j) x[j] = sensitivity[j] > 0 ? BLEND(j) : 0;
}
