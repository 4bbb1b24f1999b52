// The L-filter: r is a mean of the sorted neighbourhood, whose weights fall by a factor of 0.7 with
// each rank away from the median, as a Laplace density does.
#define N_SORTED 27
#include "solvers/priors/sort.h"

INLINE void visit(const Voxel *v) {
  lanes values[27];
  gather(v, values);
  sort(values);
  lanes sum = values[13];
  real weight = 1, total = 1;
#pragma unroll
  for (int rank = 1; rank <= 13; rank++) {
    weight *= 0.7f;
    sum += weight * (values[13 - rank] + values[13 + rank]);
    total += 2 * weight;
  }
  give_root(v, sum / total);
}
