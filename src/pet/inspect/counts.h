// Counts by ring pair, whether they come from a dense histogram, from events or from a model.
//
// A ray is a chord with a direction: ray = 2 * chord runs from the chord's first end to its second,
// and 2 * chord + 1 runs back. Rings, layers and the sign of a time of flight follow the direction.
#pragma once

#include "base/array.h"
#include "base/task.h"
#include "pet/events.h"

// Values for g_free(), [ring pair][chord], in `count` of the binning's ring pairs.
typedef float *(*MiPlaneSource)(const guint32 *ring_pairs, gsize count, gpointer data,
                                GError **error);

// Not changed once shared. One of `histogram`, `starts` and `source` is set.
typedef struct {
  MiBinning *binning;
  double quantum;     // what one count is worth: the variance of a value divided by its mean
  gboolean free_ends; // the scanner was made up, to hold events with free coordinates

  MiHistogram *histogram;
  MiArray *tof_histogram; // its bins by time of flight, [bin][TOF bin]; may be NULL

  // Events in the order of their ring pairs.
  gsize *starts; // one for each ring pair, and the end
  guint32 *chords;
  float *weights; // may be NULL
  // In ps, positive towards the chord's second end: of each event, or of each TOF bin. May be NULL.
  float *tof;

  // The views step through so many equal bins between −reach and +reach.
  int tof_bins;
  double tof_reach;
  gboolean tof_binned; // the times are the centres of those bins

  MiPlaneSource source;
  gpointer source_data;
} MiCounts;

MiCounts *mi_counts_from_histogram(MiHistogram *histogram, MiBinning *binning);
// Adds float32 values by time of flight, in bins of `width` ps. A negative width flips the sign.
void mi_counts_add_tof(MiCounts *counts, MiArray *tof_histogram, double width);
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
  const float *tof;      // of each event; may be NULL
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
