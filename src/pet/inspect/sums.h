// The sums from which all pictures are made. They leave out masked detectors.
#pragma once

#include "pet/inspect/counts.h"

typedef enum {
  MI_RINGS_ALL,
  MI_RINGS_SEGMENT,  // the second ring is `first` above the first
  MI_RINGS_PAIR,     // from ring `first` to ring `second`
  MI_RINGS_TOUCHING, // either end lies in the rings `first` to `second`
} MiRingsKind;

// A set of ring pairs.
typedef struct {
  MiRingsKind kind;
  int first, second;
} MiRings;

gboolean mi_rings_contain(MiRings rings, int from, int to);
// A pair from the middle of the set, in a scanner of `count` rings.
void mi_rings_typical(MiRings rings, int count, int pair[2]);
// "ring 3 to ring 5", "ring difference +2", …
char *mi_rings_describe(MiRings rings);

// The times of flight that are counted, in ps: from `low` up to `high`. All where they are equal.
typedef struct {
  double low, high;
} MiTofWindow;

// These give doubles for g_free(). `chosen` is [ring at the start][ring at the end], and
// `ray_weights` goes by ray.

// For each ray, the sum over the chosen ring pairs.
double *mi_sum_rays(const MiCounts *counts, const guint8 *chosen, MiTofWindow window,
                    const MiTask *task, GError **error);
// For each ring pair, laid out like `chosen`, the weighted sum over rays.
double *mi_sum_rings(const MiCounts *counts, const float *ray_weights, MiTofWindow window,
                     const MiTask *task, GError **error);
// The same over both, for each of `bins` equal steps through `window`.
double *mi_sum_tof(const MiCounts *counts, const guint8 *chosen, const float *ray_weights,
                   MiTofWindow window, int bins, const MiTask *task, GError **error);
