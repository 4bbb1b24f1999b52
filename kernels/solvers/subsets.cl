#include "vector.h"

kernel void add_subset(MAP_ARGUMENTS, global real *sum, global real *peak,
                       global const real *subset) {
  MAP(j) {
    real value = subset[j];
    sum[j] += value;
    peak[j] = value > peak[j] ? value : peak[j];
  }
}
