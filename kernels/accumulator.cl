// Into and out of the fixed-point sums of atomic.h.
#include "vector.h"

#define N_EXPONENTS 256

// Each work-group counts its values other than 0 by the exponent in their bits.
kernel void count_exponents(ulong n_values, global const uint *values, global uint *counts) {
  local uint own[N_EXPONENTS];
  for (int e = get_local_id(0); e < N_EXPONENTS; e += get_local_size(0))
    own[e] = 0;
  barrier(CLK_LOCAL_MEM_FENCE);
  for (ulong i = get_global_id(0); i < n_values; i += get_global_size(0)) {
    uint size = values[i] << 1;
    if (size != 0)
      atomic_inc(own + (size >> 24));
  }
  barrier(CLK_LOCAL_MEM_FENCE);
  for (int e = get_local_id(0); e < N_EXPONENTS; e += get_local_size(0))
    counts[get_group_id(0) * N_EXPONENTS + e] = own[e];
}

kernel void collect_sums(MAP_ARGUMENTS, global float *target, global const long *sums,
                         int exponent) {
  MAP(i) target[i] += ldexp((float)sums[i], -exponent);
}
