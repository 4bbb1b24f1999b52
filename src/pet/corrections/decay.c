#include "pet/corrections/decay.h"

#include <math.h>

#define MINUTES 60.0
#define HOURS (60 * MINUTES)
#define DAYS (24 * HOURS)

#define ISOTOPES(X) \
  X("none", N_("None"), 0) \
  X("f-18", "¹⁸F", 109.77 * MINUTES) \
  X("c-11", "¹¹C", 20.36 * MINUTES) \
  X("n-13", "¹³N", 9.965 * MINUTES) \
  X("o-15", "¹⁵O", 122.24) \
  X("ga-68", "⁶⁸Ga", 67.71 * MINUTES) \
  X("rb-82", "⁸²Rb", 75.45) \
  X("cu-64", "⁶⁴Cu", 12.701 * HOURS) \
  X("zr-89", "⁸⁹Zr", 78.41 * HOURS) \
  X("y-90", "⁹⁰Y", 64.05 * HOURS) \
  X("i-124", "¹²⁴I", 4.176 * DAYS) \
  X("ge-68", "⁶⁸Ge", 270.95 * DAYS) \
  X("na-22", "²²Na", 950.4 * DAYS)

#define AS_CHOICE(name, label, half_life) {name, label},
#define AS_HALF_LIFE(name, label, half_life) half_life,

const MiChoice mi_isotopes[] = {ISOTOPES(AS_CHOICE){NULL}};

double mi_isotope_half_life(int isotope) {
  static const double half_lives[] = {ISOTOPES(AS_HALF_LIFE)};
  return half_lives[isotope];
}

double mi_decay_mean(double half_life, double start, double end) {
  double rate = G_LN2 / half_life, decays = rate * (end - start);
  return exp(-rate * start) * (decays > 0 ? -expm1(-decays) / decays : 1);
}
