// The symmetries that a histogram can be held against, and the measures of a departure from them.
#pragma once

#include "base/settings.h"
#include "pet/inspect/counts.h"

typedef enum {
  MI_COMPARE_NOTHING,
  MI_COMPARE_RING_DIFFERENCE,
  MI_COMPARE_RADIAL_MIRROR,
  MI_COMPARE_AXIAL_MIRROR,
  MI_COMPARE_VIEW_PARITY,
  MI_COMPARE_BLOCK_ROTATION,
  MI_COMPARE_LAYERS,
  MI_COMPARE_MODEL, // with expected counts, which have no noise
  MI_COMPARE_FILE,  // with other measured counts, scaled to the same total
  MI_N_COMPARISONS,
} MiComparison;

typedef enum {
  MI_MEASURE_Z,
  MI_MEASURE_DIFFERENCE,
  MI_MEASURE_RATIO,
} MiMeasure;

// In the order of the enums, ending with a NULL name.
extern const MiChoice mi_comparison_choices[], mi_measure_choices[];

// FALSE where the scanner lacks the rings, layers or detectors that it needs.
gboolean mi_comparison_applies(MiComparison comparison, const MiCounts *counts);
// What a comparison shows, and how to read it. Marked with N_(), with %s for the other file.
const char *mi_comparison_help(MiComparison comparison);

// The rays that one ray is compared with.
typedef struct {
  int count; // 0 where it has no counterpart
  gsize rays[2];
  // Whether the ray is on the first side of a symmetry that maps all rays onto each other.
  // A sum over both sides would cancel.
  gboolean leads;
} MiCounterparts;

MiCounterparts mi_counterparts(const MiBinning *binning, MiComparison comparison, gsize ray);
// Replaces a ray's rings by those of its counterparts.
void mi_counterpart_rings(const MiScanner *scanner, MiComparison comparison, int rings[2]);

// A sum of counts, the factor that makes it comparable, and the worth of one count: 0 for a model.
typedef struct {
  double sum, factor, quantum;
} MiSide;

// NAN for a ratio to nothing.
double mi_measure(MiMeasure measure, MiSide first, MiSide second);
