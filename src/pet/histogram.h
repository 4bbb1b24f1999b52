// One value for every bin of pet/binning.h. It can be read before its scanner is known.
#pragma once

#include "pet/binning.h"

// Not changed once shared.
typedef struct {
  gsize shape[3]; // ring pairs, views, radial bins
  gsize count;
  float *values; // read-only where they come from mi_histogram_wrap()
  GBytes *storage;
} MiHistogram;

// All zeros.
MiHistogram *mi_histogram_new(const MiBinning *binning, GError **error);
// Keeps a reference to `values`, which may be a mapped file: aligned floats that fill `shape`.
MiHistogram *mi_histogram_wrap(const gsize shape[3], GBytes *values);
MiHistogram *mi_histogram_ref(MiHistogram *histogram);
void mi_histogram_unref(MiHistogram *histogram);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiHistogram, mi_histogram_unref)

// In both checks `name` is the file that errors name.
gboolean mi_histogram_check_fit(const MiHistogram *histogram, const MiScanner *scanner,
                                const char *name, GError **error);
// Reads every value, and names the first that is not finite or, unless allowed, is negative.
// `total` may be NULL.
gboolean mi_histogram_check_values(const MiHistogram *histogram, gboolean allow_negative,
                                   const char *name, double *total, GError **error);
