// Counts by ring pair, whether they come from a dense histogram, from events or from a model.
//
// A ray is a chord with a direction: ray = 2 * chord runs from the chord's first end to its second,
// and 2 * chord + 1 runs back. Rings, layers and the sign of a time of flight follow the direction.
#pragma once

#include "base/task.h"
#include "pet/events.h"

// Fills `values` ([ring pair][chord]) for `count` of the binning's ring pairs.
typedef gboolean (*MiPlaneSource)(const guint32 *ring_pairs, gsize count, float *values,
                                  gpointer data, GError **error);

// Not changed once made. One of `histogram`, `starts` and `source` is set.
typedef struct {
  MiBinning *binning;
  double quantum;     // what one count is worth: the variance of a value divided by its mean
  gboolean free_ends; // the scanner was made up, to hold events with free coordinates

  MiHistogram *histogram;

  // Events in the order of their ring pairs.
  gsize *starts; // one for each ring pair, and the end
  guint32 *chords;
  float *weights;   // may be NULL
  float *tof;       // in ps, positive towards the chord's second end; may be NULL
  double tof_reach; // nearly all times lie within ± this

  MiPlaneSource source;
  gpointer source_data;
} MiCounts;

MiCounts *mi_counts_from_histogram(MiHistogram *histogram, MiBinning *binning);
// Events without a bin are left out. `binning` is not used for events with free coordinates.
MiCounts *mi_counts_from_events(const MiEvents *events, MiBinning *binning, gboolean flip_tof,
                                const MiTask *task, GError **error);
// Computed a few ring pairs at a time, whenever they are summed. `data` is borrowed.
MiCounts *mi_counts_from_source(MiPlaneSource source, gpointer data, MiBinning *binning);
MiCounts *mi_counts_ref(MiCounts *counts);
void mi_counts_unref(MiCounts *counts);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiCounts, mi_counts_unref)

// The entries of one ring pair.
typedef struct {
  gsize count;
  const guint32 *chords; // NULL: entry i is chord i
  const float *values;   // NULL: 1 each
  const float *tof;      // may be NULL
} MiEntries;

// Not for counts from a source.
MiEntries mi_counts_entries(const MiCounts *counts, gsize ring_pair);

static inline gsize mi_entries_chord(const MiEntries *entries, gsize entry) {
  return entries->chords ? entries->chords[entry] : entry;
}

static inline float mi_entries_value(const MiEntries *entries, gsize entry) {
  return entries->values ? entries->values[entry] : 1;
}

// -1 where the detectors' positions have no chord. Their rings play no part.
gssize mi_ray_between(const MiBinning *binning, MiDetector from, MiDetector to);

// In ring 0. `end` is 0 for where the ray starts.
static inline MiDetector mi_ray_end(const MiBinning *binning, gsize ray, int end) {
  return mi_scanner_detector(binning->scanner, binning->chords[ray ^ end]);
}
