// An image's values along a line, and the width of the peak among them.
#pragma once

#include "base/image.h"
#include "draw/plot.h"

typedef struct {
  gboolean found;     // FALSE where the profile does not come halfway back on both sides
  double baseline;    // the mean of the profile's outer tenths
  double height;      // of the peak, baseline included; below the baseline for a dip
  double position;    // of the peak, in mm from the start
  double left, right; // where the profile is halfway between baseline and peak
  double fwhm;
} MiPeak;

typedef struct {
  gsize count;
  double *distance; // from the start, in mm
  double *values;
  MiPeak peak;
} MiProfile;

// One sample in each layer of voxels that the line passes, along the axis where it passes most.
// What lies outside the image is left out.
MiProfile *mi_profile_new(const MiImage *image, const double start[3], const double end[3]);
void mi_profile_free(MiProfile *profile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiProfile, mi_profile_free)

// With the axes of a profile, and no series yet.
MiPlot *mi_profile_plot_new(const char *title, const char *unit);
void mi_profile_plot_add(MiPlot *plot, const char *name, const MiProfile *profile);
// A dashed line at half the maximum, if there is a peak.
void mi_profile_plot_add_width(MiPlot *plot, const MiProfile *profile);

double mi_distance(const double a[3], const double b[3]);
