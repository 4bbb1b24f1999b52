#include "operators/pet/timing.h"

#include <math.h>

#define TERMS MI_PET_CURVE_TERMS
#define CURVE_TOLERANCE 1e-5 // of the mass itself, wherever it is
#define CURVE_CHECKS 64
#define FAINTEST_SIGMAS 5.5 // beyond a bin's edge
// In sigmas. Up to here a cubic follows a Gaussian through one plane, to 1e-5 of its peak.
#define THICKEST_PLANE 0.35

static double eighth_root_of_mass(double square, double half_bin) {
  double x = sqrt(square);
  return pow((erfc((x - half_bin) / G_SQRT2) - erfc((x + half_bin) / G_SQRT2)) / 2, 1.0 / 8);
}

// Through Chebyshev's nodes from 0 to `end`, by Newton's divided differences.
static void interpolate(double terms[TERMS], double end, double half_bin) {
  double nodes[TERMS];
  for (int i = 0; i < TERMS; i++) {
    nodes[i] = end * (1 - cos(G_PI * (i + 0.5) / TERMS)) / 2;
    terms[i] = eighth_root_of_mass(nodes[i], half_bin);
  }
  for (int order = 1; order < TERMS; order++)
    for (int i = TERMS - 1; i >= order; i--)
      terms[i] = (terms[i] - terms[i - 1]) / (nodes[i] - nodes[i - order]);
  for (int first = TERMS - 2; first >= 0; first--)
    for (int i = first; i < TERMS - 1; i++)
      terms[i] -= nodes[first] * terms[i + 1];
}

// The curve costs a third of the two Gaussian tails that it stands for. There is none where it
// would be less accurate, as for very wide bins.
static void fit_curve(MiPetTiming *timing, double reach) {
  double half_bin = timing->bin_width / (2.0 * timing->sigma), terms[TERMS];
  double end = pow(fmin(reach, half_bin + FAINTEST_SIGMAS), 2);
  interpolate(terms, end, half_bin);
  for (int check = 0; check <= CURVE_CHECKS; check++) {
    double square = end * check / CURVE_CHECKS, root = 0;
    for (int i = TERMS - 1; i >= 0; i--)
      root = root * square + terms[i];
    if (!(8 * fabs(root / eighth_root_of_mass(square, half_bin) - 1) < CURVE_TOLERANCE))
      return;
  }
  for (int i = 0; i < TERMS; i++)
    timing->curve[i] = terms[i];
  timing->curve_end = end;
}

MiPetTiming mi_pet_timing(const MiTof *tof, double longest_step) {
  if (tof->kind == MI_TOF_NONE)
    return (MiPetTiming){.sigma = 1};
  double cut = mi_tof_cut(tof), bin_width = tof->kind == MI_TOF_CONTINUOUS ? 0 : tof->bin_width;
  MiPetTiming timing = {tof->sigma, bin_width, cut, erfc(cut / G_SQRT2) / 2};
  if (tof->kind == MI_TOF_BIN && !tof->sigmas)
    fit_curve(&timing, cut + longest_step / tof->sigma);
  timing.is_wide = !tof->sigmas && longest_step <= THICKEST_PLANE * tof->sigma;
  return timing;
}
