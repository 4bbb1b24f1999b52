#include "pet/randoms.h"

#include <math.h>

#define FIT_ITERATIONS 16

typedef enum {
  BY_RING,
  BY_POSITION,
  BY_CRYSTAL,
} Grouping;

static guint32 group_of(const MiScanner *scanner, guint32 id, Grouping grouping) {
  MiDetector detector = mi_scanner_detector(scanner, id);
  if (grouping == BY_CRYSTAL)
    return id;
  return grouping == BY_RING ? mi_scanner_id(scanner, 0, detector.ring, detector.layer)
                             : mi_scanner_id(scanner, detector.position, 0, detector.layer);
}

// Moves each group's expected fan sums towards the counted ones, as far as the groups differ by
// more than Poisson noise. With a gamma prior of mean 1 and that excess variance v, a group that
// counts O where E is expected has the factor (1 + v O) / (1 + v E).
static void follow_counts(double *expected, const double *counted, const MiScanner *scanner,
                          Grouping grouping) {
  guint32 count = scanner->n_detectors;
  g_autofree double *group_expected = g_new0(double, count);
  g_autofree double *group_counted = g_new0(double, count);
  for (guint32 id = 0; id < count; id++) {
    group_expected[group_of(scanner, id, grouping)] += expected[id];
    group_counted[group_of(scanner, id, grouping)] += counted[id];
  }
  double excess = 0, total = 0;
  for (guint32 group = 0; group < count; group++)
    if (group_expected[group] > 0) {
      double difference = group_counted[group] - group_expected[group];
      excess += difference * difference / group_expected[group] - 1;
      total += group_expected[group];
    }
  double variance = MAX(excess / total, 0);
  for (guint32 id = 0; id < count; id++) {
    guint32 group = group_of(scanner, id, grouping);
    expected[id] *= (1 + variance * group_counted[group]) / (1 + variance * group_expected[group]);
  }
}

// The fan sums f[a] Σ f[b] of the model, scaled to add up to `total`. Returns that scale.
static double model_fans(double *fans, const double *factors, const MiBinning *binning,
                         double total) {
  guint32 count = binning->scanner->n_detectors;
  mi_binning_partner_sums(binning, factors, fans);
  double sum = 0;
  for (guint32 id = 0; id < count; id++)
    sum += fans[id] *= factors[id];
  for (guint32 id = 0; id < count; id++)
    fans[id] *= total / sum;
  return total / sum;
}

float *mi_randoms_from_fans(const double *counted, const MiBinning *binning) {
  guint32 count = binning->scanner->n_detectors;
  double total = 0;
  for (guint32 id = 0; id < count; id++)
    total += counted[id];
  float *result = g_new0(float, count);
  if (total <= 0)
    return result;

  g_autofree double *factors = g_new(double, count);
  g_autofree double *wanted = g_new(double, count);
  g_autofree double *fans = g_new(double, count);
  for (guint32 id = 0; id < count; id++)
    factors[id] = 1;
  model_fans(wanted, factors, binning, total);
  for (Grouping grouping = BY_RING; grouping <= BY_CRYSTAL; grouping++)
    follow_counts(wanted, counted, binning->scanner, grouping);

  // Crystals differ in their partners, so fit the factors instead of taking the fan sums as they
  // are. The power damps the swing between opposite sides of the ring.
  double scale = model_fans(fans, factors, binning, total);
  for (int iteration = 0; iteration < FIT_ITERATIONS; iteration++) {
    for (guint32 id = 0; id < count; id++)
      factors[id] = fans[id] > 0 ? factors[id] * pow(wanted[id] / fans[id], 0.75) : 0;
    scale = model_fans(fans, factors, binning, total);
  }
  for (guint32 id = 0; id < count; id++)
    result[id] = (float)(factors[id] * sqrt(scale));
  return result;
}
