// φ = ½ (a − b)²
#include "solvers/priors/pairs.h"

INLINE Potential potential(const Stencil *stencil, lanes a, lanes b) {
  return (Potential){(a - b) * (a - b) / 2, 1};
}
