// φ = ½ d² up to |d| = edge, and a straight line beyond, for d = a − b.
#include "solvers/priors/pairs.h"

INLINE Potential potential(const Stencil *stencil, lanes a, lanes b) {
  lanes size = fabs(a - b), edge = stencil->edge, pull = min(size, edge);
  return (Potential){pull * (size - pull / 2), edge / max(size, edge)};
}
