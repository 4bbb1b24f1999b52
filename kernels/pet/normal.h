// The standard normal distribution, to about 1e-7. The drivers' exp() and erf() cost several times
// as much, for digits that no weight needs.
#include "pet/lanes.h"

// φ(z), as 2^whole · 2^part. Adding 1.5 · 2^23 rounds to a whole number, left in the low bits.
INLINE Real normal_density(Real z) {
  Real power = most(z * z * -0.72134752f - 1.32574806f, -90.0f);
  Real shifted = power + 12582912.0f;
  Real part = power - (shifted - 12582912.0f);
  Real square = part * part;
  Real high =
      (1.3400432e-3f * part + 9.6760367e-3f) * square + (5.5503272e-2f * part + 0.24022107f);
  Real series = high * square + (0.69314719f * part + 1.0000001f);
  return as_real(as_whole(series) + (as_whole(shifted) << 23));
}

// Q(z) / φ(z) for z ≥ 0: Abramowitz and Stegun, 26.2.17.
INLINE Real mills_ratio(Real z) {
  Real t = 1 / (1 + 0.2316419f * z);
  return t * (0.31938153f +
              t * (-0.356563782f + t * (1.781477937f + t * (-1.821255978f + t * 1.330274429f))));
}

// Q(z), the mass above z.
INLINE Real normal_tail(Real z) {
  Real tail = normal_density(z) * mills_ratio(magnitude(z));
  return z < 0 ? 1 - tail : tail;
}

// The integral of Q from z ≥ 0 to infinity.
INLINE Real normal_tail_area(Real z) {
  return normal_density(z) * (1 - z * mills_ratio(z));
}
