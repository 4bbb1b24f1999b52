// The one statistical test behind the findings: do some detectors count as their neighbours do?
#pragma once

#include <glib.h>

// Counts, and what they would be in proportion to if nothing were wrong.
typedef struct {
  double counts, weight;
} MiTally;

typedef struct {
  MiTally suspect, reference;
} MiContrast;

void mi_tally_add(MiTally *sum, MiTally more);
void mi_contrast_add(MiContrast *sum, MiContrast more);
// FALSE where a side is missing, or neither has counts.
gboolean mi_contrast_is_known(MiContrast contrast);

// The suspects' efficiency relative to the reference.
double mi_contrast_ratio(MiContrast contrast);
// 2 (√ratio − 1). Near 1 it is the relative change, and it stays finite for a dead detector.
double mi_contrast_effect(MiContrast contrast);
// In standard deviations of counting noise: the signed root of the binomial deviance, which keeps
// its meaning down to a few counts.
double mi_contrast_z(MiContrast contrast);
// The same, where sound detectors also differ by a relative `spread` that counts do not reduce.
double mi_z_with_spread(double z, double effect, double spread);
// The spread that would bring `z` down to `target`.
double mi_spread_for_z(double z, double effect, double target);

// A sum that is zero on average, with its variance. Unlike z, these add up over rings.
typedef struct {
  double sum, variance;
} MiScore;

MiScore mi_contrast_score(MiContrast contrast);

typedef struct {
  int first, last;
  double chi_squared; // twice the harmonic mean of the two edges', so both have to stand out
} MiRingRange;

// How one ring of a block differs from its neighbours at either edge, in up to two ways.
typedef struct {
  MiScore at[2][2];
} MiEdgeScores;

// The run of whole `step`s of rings whose scores depart most from zero. All rings are preferred to
// a run that is no better than noise would make it.
MiRingRange mi_strongest_rings(const MiEdgeScores *scores, int rings, int step);

// The z that the largest of `tests` normal deviates passes, either way, with probability `chance`.
double mi_z_threshold(double tests, double chance);
// Sorts `values`. 0 where there are none.
double mi_quantile(double *values, gsize count, double fraction);
