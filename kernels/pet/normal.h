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

INLINE Real eighth_power(Real x) {
  x *= x;
  x *= x;
  return x * x;
}

// A tail's eighth root is so gentle that a short polynomial follows it, also in relative terms. The
// coefficients are weighted minimax fits for z from 0 to 6, beyond which a tail is below 1e-9.
INLINE Real fitted_tail(Real z, float c0, float8 c) {
  z = least(z, 6.0f);
  Real square = z * z;
  Real odd = ((c.s6 * square + c.s4) * square + c.s2) * square + c.s0;
  Real even = (((c.s7 * square + c.s5) * square + c.s3) * square + c.s1) * square + c0;
  return eighth_power(odd * z + even);
}

// Q(z), the mass above z ≥ 0.
INLINE Real upper_tail(Real z) {
  return fitted_tail(z, 0.917004049f,
                     (float8)(-0.0914578214f, -0.0319267288f, -6.73706352e-4f, 1.50517235e-3f,
                              3.44161381e-5f, -6.04802444e-5f, 7.54503708e-6f, -3.01969891e-7f));
}

// Q(z) for any z.
INLINE Real normal_tail(Real z) {
  Real tail = upper_tail(magnitude(z));
  return z < 0 ? 1 - tail : tail;
}

// The integral of Q from z ≥ 0 to infinity.
INLINE Real normal_tail_area(Real z) {
  return fitted_tail(z, 0.891484439f,
                     (float8)(-0.139663488f, -0.0208667237f, 1.12902676e-3f, 8.99400096e-4f,
                              3.66062086e-5f, -4.74497574e-5f, 6.03505123e-6f, -2.45576558e-7f));
}
