// Arithmetic on points and directions in space.
#pragma once

#include <math.h>

static inline double mi_dot3(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double mi_length3(const double a[3]) {
  return sqrt(mi_dot3(a, a));
}

// `target` must be neither `a` nor `b`.
static inline void mi_cross3(double target[3], const double a[3], const double b[3]) {
  for (int i = 0; i < 3; i++)
    target[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

// target = a + factor b
static inline void mi_step3(double target[3], const double a[3], double factor, const double b[3]) {
  for (int i = 0; i < 3; i++)
    target[i] = a[i] + factor * b[i];
}

// Returns the length that `a` had.
static inline double mi_normalise3(double a[3]) {
  double length = mi_length3(a);
  for (int i = 0; i < 3; i++)
    a[i] /= length;
  return length;
}
