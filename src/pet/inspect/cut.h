// Sinograms, Michelograms and time-of-flight spectra, plain or as comparisons.
#pragma once

#include "pet/inspect/view.h"

typedef struct {
  MiView view;
  const MiLayout *layout; // for the view's arrangement
  const MiCounts *counts;
  const MiCounts *other; // for a comparison with a model or a file; of the same shape
  double other_factor;
} MiCut;

// Both leave the counts behind a comparison in `plain`, unless that is NULL.
MiPlane *mi_cut_sinogram(const MiCut *cut, MiPlane **plain, const MiTask *task, GError **error);
// Its columns are the rings at which the layout's rays start, and its rows those where they end.
MiPlane *mi_cut_michelogram(const MiCut *cut, MiPlane **plain, const MiTask *task, GError **error);
// Of the chosen rings, positive towards the ends of the layout's rays.
MiPlot *mi_cut_tof_spectrum(const MiCut *cut, const MiTask *task, GError **error);

// The sum of all counts.
gboolean mi_counts_total(const MiCounts *counts, double *total, const MiTask *task, GError **error);
