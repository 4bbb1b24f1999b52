#include "vector.h"

kernel void add_subset(MAP_ARGUMENTS, global float *sum, global float *peak,
                       global const float *subset) {
  MAP(j) {
    float value = subset[j];
    sum[j] += value;
    peak[j] = value > peak[j] ? value : peak[j];
  }
}
