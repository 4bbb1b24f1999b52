// The shape of sinograms in the convention of Siemens and STIR: [TOF bin][plane][view][radial].
//
// A bin is the sum over some detector pairs. Their first and second end are those of
// mi_sinogram_positions(), a ring difference is second ring − first ring, and layers are summed.
// TOF bins run from the first end to the second, and are centred on the middle of the line.
#pragma once

#include "pet/scanner.h"

typedef struct {
  int per_ring, rings; // of the scanner, gaps included
  int span;            // ring differences in a segment; an even span has one more in segment 0
  int max_ring_difference;
  int mashing;          // views that are added up; the last view may get fewer
  int radial_bins;      // bin radial_bins / 2 meets the axis
  int tof_bins;         // 1 without time of flight
  double tof_bin_width; // in ps
  double bin_size;      // in mm where the bins are arc-corrected; 0 where they follow the crystals
} MiSinogramLayout;

// Segments are stored in the order 0, −1, +1, −2, +2 …
typedef struct {
  int number;
  int low, high; // ring differences, ends included
  int first_plane, n_planes;
} MiSegment;

// Span 1, with every line of the scanner and no time of flight.
MiSinogramLayout mi_sinogram_layout_full(const MiScanner *scanner);
// Everything below needs a layout that has passed. The error names the flag to change.
gboolean mi_sinogram_layout_check(const MiSinogramLayout *layout, GError **error);
// `what` starts the error's sentence.
gboolean mi_sinogram_layout_check_fit(const MiSinogramLayout *layout, const MiScanner *scanner,
                                      const char *what, GError **error);
gboolean mi_sinogram_layout_equal(const MiSinogramLayout *a, const MiSinogramLayout *b);
// "344 radial × 252 views × 837 planes, span 11"
char *mi_sinogram_layout_describe(const MiSinogramLayout *layout);

int mi_sinogram_n_views(const MiSinogramLayout *layout);
int mi_sinogram_n_planes(const MiSinogramLayout *layout);
int mi_sinogram_n_segments(const MiSinogramLayout *layout);
// `index` counts in the order of storage. The `n_planes` of all are the segment table.
MiSegment mi_sinogram_segment(const MiSinogramLayout *layout, int index);
// The index of the segment that holds a ring difference, or -1.
int mi_sinogram_segment_of(const MiSinogramLayout *layout, int difference);
// -1 where the rings are too far apart.
int mi_sinogram_plane(const MiSinogramLayout *layout, int first_ring, int second_ring);
// The ring pairs that form a plane, of which there are at most `span`. Returns their number.
int mi_sinogram_plane_rings(const MiSinogramLayout *layout, int plane, int (*rings)[2]);

// The time of flight at the centre of a TOF bin, as in MiEvents.
static inline double mi_sinogram_tof_centre(const MiSinogramLayout *layout, int bin) {
  return (bin - (layout->tof_bins - 1) / 2.0) * layout->tof_bin_width;
}
