#include "pet/inspect/contrast.h"

#include <math.h>
#include <stdlib.h>

// What choosing the two ends of a run can gain from noise alone.
#define CHI_SQUARED_OF_CHOICE 9.0

void mi_tally_add(MiTally *sum, MiTally more) {
  sum->counts += more.counts;
  sum->weight += more.weight;
}

void mi_contrast_add(MiContrast *sum, MiContrast more) {
  if (!mi_contrast_is_known(more))
    return;
  mi_tally_add(&sum->suspect, more.suspect);
  mi_tally_add(&sum->reference, more.reference);
}

gboolean mi_contrast_is_known(MiContrast contrast) {
  return contrast.suspect.weight > 0 && contrast.reference.weight > 0 &&
         contrast.suspect.counts + contrast.reference.counts > 0;
}

static double suspects_share(MiContrast contrast) {
  return contrast.suspect.weight / (contrast.suspect.weight + contrast.reference.weight);
}

double mi_contrast_ratio(MiContrast contrast) {
  if (!mi_contrast_is_known(contrast))
    return 1;
  double reference = contrast.reference.counts > 0 ? contrast.reference.counts : 0.5;
  return contrast.suspect.counts / contrast.suspect.weight * contrast.reference.weight / reference;
}

double mi_contrast_effect(MiContrast contrast) {
  return 2 * (sqrt(mi_contrast_ratio(contrast)) - 1);
}

static double deviance_term(double counts, double expected) {
  return counts > 0 ? counts * log(counts / expected) : 0;
}

double mi_contrast_z(MiContrast contrast) {
  if (!mi_contrast_is_known(contrast))
    return 0;
  double total = contrast.suspect.counts + contrast.reference.counts;
  double expected = total * suspects_share(contrast);
  double half_deviance = deviance_term(contrast.suspect.counts, expected) +
                         deviance_term(contrast.reference.counts, total - expected);
  return copysign(sqrt(2 * fmax(half_deviance, 0)), contrast.suspect.counts - expected);
}

// The variances add: (effect / result)² = (effect / z)² + spread².
double mi_z_with_spread(double z, double effect, double spread) {
  return effect == 0 ? 0 : z / hypot(1, z * spread / effect);
}

double mi_spread_for_z(double z, double effect, double target) {
  return fabs(z) > target ? fabs(effect) * sqrt(1 / (target * target) - 1 / (z * z)) : 0;
}

MiScore mi_contrast_score(MiContrast contrast) {
  if (!mi_contrast_is_known(contrast))
    return (MiScore){0};
  double total = contrast.suspect.counts + contrast.reference.counts;
  double share = suspects_share(contrast);
  return (MiScore){contrast.suspect.counts - share * total, share * (1 - share) * total};
}

static double add_scores(MiScore sums[2], const MiScore more[2]) {
  double chi_squared = 0;
  for (int way = 0; way < 2; way++) {
    sums[way].sum += more[way].sum;
    sums[way].variance += more[way].variance;
    if (sums[way].variance > 0)
      chi_squared += sums[way].sum * sums[way].sum / sums[way].variance;
  }
  return chi_squared;
}

MiRingRange mi_strongest_rings(const MiEdgeScores *scores, int rings, int step) {
  MiRingRange best = {0}, whole = {0};
  for (int first = 0; first < rings; first += step) {
    MiEdgeScores sums = {0};
    for (int last = first; last < rings; last++) {
      double low = add_scores(sums.at[0], scores[last].at[0]);
      double high = add_scores(sums.at[1], scores[last].at[1]);
      MiRingRange range = {first, last, low > 0 ? 4 * low * high / (low + high) : 0};
      if (range.chi_squared > best.chi_squared && (last + 1) % step == 0)
        best = range;
      if (first == 0)
        whole = range;
    }
  }
  return best.chi_squared - whole.chi_squared > CHI_SQUARED_OF_CHOICE ? best : whole;
}

double mi_z_threshold(double tests, double chance) {
  double low = 0, high = 16;
  while (high - low > 1e-3) {
    double middle = (low + high) / 2;
    *(tests * erfc(middle / G_SQRT2) > chance ? &low : &high) = middle;
  }
  return high;
}

static int compare_doubles(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double mi_quantile(double *values, gsize count, double fraction) {
  if (count == 0)
    return 0;
  qsort(values, count, sizeof *values, compare_doubles);
  double place = fraction * (count - 1), below = floor(place);
  return values[(gsize)below] +
         (place - below) * (values[(gsize)ceil(place)] - values[(gsize)below]);
}
