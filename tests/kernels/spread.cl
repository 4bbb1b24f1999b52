// Work-item i adds `weight` × values[i] to sum i mod `n_sums`.
#include "atomic.h"

kernel void spread(global const float *values, SumUnits units, global Sum *sums, uint n_sums,
                   float weight) {
  size_t i = get_global_id(0);
  add_to_sum(sums + i % n_sums, weight * in_units(units, values[i]));
}

// The same with a race, which the checks for races must find.
kernel void spread_carelessly(global const float *values, SumUnits units, global Sum *sums,
                              uint n_sums, float weight) {
  size_t i = get_global_id(0);
  sums[i % n_sums] += to_sum(weight * in_units(units, values[i]));
}
