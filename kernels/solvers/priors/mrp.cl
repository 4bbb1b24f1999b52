// The median root prior: r is the median of the 3 × 3 × 3 neighbourhood.
#define N_SORTED 27
#include "solvers/priors/sort.h"

INLINE void visit(const Voxel *v) {
  lanes values[27];
  gather(v, values);
  sort(values);
  give_root(v, values[13]);
}
