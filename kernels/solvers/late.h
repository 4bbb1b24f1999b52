#include "real.h"

// Green's one-step-late update, em / (1 + g), from the plain EM update of x. Where that would
// overshoot the prior, or the divisor nears 0, the step towards it is shortened, which moves no
// fixed point and keeps the result positive.
static real one_step_late(real em, real x, real slope, real curvature) {
  real divisor = max(max(1 + slope, x * curvature), 0.5f);
  return (em + x * (divisor - (1 + slope))) / divisor;
}
