// A number for every line of pet/binning.h, as a product of factors that are each stored in the
// least room: by crystal, by ring pair, by sinogram bin and so on.
#pragma once

#include "base/array.h"
#include "base/digest.h"
#include "pet/sinogram.h"

// Not changed once made. NULL stands for 1 on every line.
typedef struct MiLineValues MiLineValues;

typedef float (*MiLineFunc)(gsize ring_pair, gsize chord, gconstpointer data);

typedef enum {
  MI_BY_CRYSTAL, // a line has the product of its two
  MI_BY_RING_PAIR,
  MI_BY_CHORD,
} MiLineIndex;

// Each of these multiplies `base` by one more factor, and takes over the reference to it.
MiLineValues *mi_line_values_scaled(MiLineValues *base, double factor);
// Takes over `factors` too, which are for g_free().
MiLineValues *mi_line_values_indexed(MiLineValues *base, MiLineIndex index, float *factors);
// `data` is borrowed.
MiLineValues *mi_line_values_computed(MiLineValues *base, MiLineFunc func, gconstpointer data);
// A line has the value of its bin, or 0 without one. The sinogram has no TOF bins.
MiLineValues *mi_line_values_by_bin(MiLineValues *base, MiSinogram *sinogram, MiSinogramMap *map);
// With `invert` by the reciprocals of `other`, where 0 stays 0.
MiLineValues *mi_line_values_times(MiLineValues *base, MiLineValues *other, gboolean invert);

MiLineValues *mi_line_values_of_histogram(MiHistogram *histogram);
// 1 / the number of lines outside the gaps that a line's bin has.
MiLineValues *mi_line_values_shares(const MiSinogramMap *map);

// Both accept NULL.
MiLineValues *mi_line_values_ref(MiLineValues *values);
void mi_line_values_unref(MiLineValues *values);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiLineValues, mi_line_values_unref)

// The factor added last is looked at first, and ends the work where it is 0.
float mi_line_value(const MiLineValues *values, const MiBinning *binning, gsize ring_pair,
                    gsize chord);

// Of the histograms and sinograms that they are made of.
gsize mi_line_values_bytes(const MiLineValues *values);

// Adds all that the values are made of, apart from the binning. FALSE where a function computes
// them.
gboolean mi_line_values_digest(const MiLineValues *values, const MiBinning *binning,
                               MiDigest *digest);
// Which bin each line adds to.
void mi_line_values_digest_map(const MiSinogramMap *map, MiDigest *digest);

// Counts on the lines: the events where there are any, and otherwise the values.
typedef struct {
  const MiEvents *events;
  const MiLineValues *values;
} MiLineCounts;

static inline gboolean mi_line_counts_exist(MiLineCounts counts) {
  return counts.events || counts.values;
}

// Sums over the usable lines.
typedef struct {
  double *crystals, *ring_pairs, *chords;
  double total;
} MiLineSums;

// Of `counts`, each times its line's weight. Without counts, of the weights alone.
MiLineSums mi_line_sums(MiLineCounts counts, const MiLineValues *weights, const MiBinning *binning);
void mi_line_sums_subtract(MiLineSums *sums, const MiLineSums *other, const MiBinning *binning);
void mi_line_sums_clear(MiLineSums *sums);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiLineSums, mi_line_sums_clear)

// Adds the usable lines of some planes (of all where `planes` is NULL) to `sums`, which is
// [plane in the order given][cell]. Without a map, planes are ring pairs and cells are chords.
void mi_line_counts_gather(MiLineCounts counts, const MiBinning *binning, const MiSinogramMap *map,
                           const guint32 *planes, gsize n_planes, float *sums);
