#include "base/random.h"

#include <math.h>

guint64 mi_random_bits(MiRandom *random) {
  guint64 bits = random->state += 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31);
}

MiRandom mi_random_new(guint64 seed, guint64 stream) {
  MiRandom random = {seed};
  random.state = mi_random_bits(&random) + stream;
  random.state = mi_random_bits(&random);
  return random;
}

double mi_random_uniform(MiRandom *random) {
  return (double)(mi_random_bits(random) >> 11) * 0x1p-53;
}

double mi_random_between(MiRandom *random, double low, double high) {
  return low + (high - low) * mi_random_uniform(random);
}

guint64 mi_random_below(MiRandom *random, guint64 limit) {
  return mi_random_bits(random) % limit;
}

double mi_random_normal(MiRandom *random) {
  double radius = sqrt(-2 * log(1 - mi_random_uniform(random)));
  return radius * cos(2 * G_PI * mi_random_uniform(random));
}

// Hörmann's transformed rejection (PTRS), exact for means of 10 and more.
static double poisson_by_rejection(MiRandom *random, double mean) {
  double b = 0.931 + 2.53 * sqrt(mean), a = -0.059 + 0.02483 * b;
  double inverse_alpha = 1.1239 + 1.1328 / (b - 3.4), squeeze = 0.9277 - 3.6224 / (b - 2);
  for (;;) {
    double u = mi_random_uniform(random) - 0.5, v = mi_random_uniform(random);
    double edge = 0.5 - fabs(u);
    double k = floor((2 * a / edge + b) * u + mean + 0.43);
    if (edge >= 0.07 && v <= squeeze)
      return k;
    if (k < 0 || (edge < 0.013 && v > edge))
      continue;
    int sign = 0;
    if (log(v * inverse_alpha / (a / (edge * edge) + b)) <=
        k * log(mean) - mean - lgamma_r(k + 1, &sign))
      return k;
  }
}

double mi_random_poisson(MiRandom *random, double mean) {
  if (!(mean > 0 && isfinite(mean)))
    return 0;
  if (mean >= 10)
    return poisson_by_rejection(random, mean);
  int count = 0;
  double term = exp(-mean), remaining = mi_random_uniform(random) - term;
  while (remaining > 0 && term > 0) {
    term *= mean / ++count;
    remaining -= term;
  }
  return count;
}
