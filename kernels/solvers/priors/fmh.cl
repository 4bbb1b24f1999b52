// The FIR-median hybrid: r is the median of the voxel and of its 1-2-1 means along the 13 lines
// through it. In one slice that comes to the median over the voxel and 4 lines.
#define N_SORTED 14
#include "solvers/priors/sort.h"

INLINE void visit(const Voxel *v) {
  lanes values[27], means[14];
  gather(v, values);
#pragma unroll
  for (int k = 0; k < 14; k++)
    means[k] = (values[k] + 2 * values[13] + values[26 - k]) / 4;
  sort(means);
  give_root(v, (means[6] + means[7]) / 2);
}
