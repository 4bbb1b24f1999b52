// Relative differences (Nuyts and others):  φ = d² / (a + b + γ |d| + ε),  for d = a − b.
#include "solvers/priors/pairs.h"

#define EPSILON 0.01f

INLINE Potential potential(const Stencil *stencil, lanes a, lanes b) {
  lanes d = a - b, level = a + b + stencil->shape * fabs(d) + EPSILON, inverse = 1 / level;
  return (Potential){d * d * inverse, (level + 2 * b + EPSILON) * inverse * inverse};
}
