// Sorts N_SORTED values, at most 32, in each lane by a bitonic network. Unrolled, it is a fixed
// list of minima and maxima, from which the compiler drops those that are not needed.
#include "solvers/priors/root.h"

INLINE void exchange(lanes *values, int mask) {
#pragma unroll
  for (int i = 0; i < N_SORTED; i++) {
    int j = i ^ mask;
    if (i < j && j < N_SORTED) {
      lanes a = values[i], b = values[j];
      values[i] = a < b ? a : b;
      values[j] = a > b ? a : b;
    }
  }
}

INLINE void sort(lanes *values) {
  const int masks[] = {1, 3, 1, 7, 2, 1, 15, 4, 2, 1, 31, 8, 4, 2, 1};
#pragma unroll
  for (int round = 0; round < (N_SORTED > 16 ? 15 : 10); round++)
    exchange(values, masks[round]);
}
