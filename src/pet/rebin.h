// Single-slice rebinning: every line is taken to lie flat in the slice of its middle, which turns
// PET data into evenly spaced parallel-beam sinograms for filtered back-projection.
#pragma once

#include "base/task.h"
#include "pet/corrections/lines.h"

// A line expects  factor · ∫activity + randoms + scatter.
typedef struct {
  MiLineCounts counts;
  const MiLineValues *factors;
  const MiLineValues *randoms, *scatter; // NULL for none
  const MiSinogramMap *map;              // lines without a bin in it are left out; may be NULL
  int max_ring_difference;               // steeper lines are left out
} MiRebinInput;

// Value (angle, slice, radial) is ∫activity, in counts, along the line
//   x cos θ + y sin θ = (radial − (n_radial − 1) / 2) · radial_step,   θ = π · angle / n_angles.
// It is the mean of the usable lines nearby, or interpolated along the row where there is none.
typedef struct {
  int n_angles, n_slices, n_radial;
  double radial_step;
  float values[]; // [angle][slice][radial]
} MiSinograms;

// The slices are those of `grid`. For g_free().
MiSinograms *mi_rebin(const MiRebinInput *input, const MiBinning *binning, const MiGrid *grid,
                      const MiTask *task, GError **error);
