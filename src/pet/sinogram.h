// Sinograms, and how the lines of pet/binning.h add up to their bins.
#pragma once

#include "pet/events.h"
#include "pet/sinogram-layout.h"

// Not changed once shared. A cell is a place in a plane: view * radial_bins + radial.
typedef struct {
  MiSinogramLayout layout;
  gsize n_planes, n_views, n_cells;
  gsize count;     // tof_bins * n_planes * n_cells
  float *values;   // [TOF bin][plane][view][radial]
  double duration; // in seconds; 0 where unknown
} MiSinogram;

// All zeros. Checks the layout.
MiSinogram *mi_sinogram_new(const MiSinogramLayout *layout, GError **error);
MiSinogram *mi_sinogram_ref(MiSinogram *sinogram);
void mi_sinogram_unref(MiSinogram *sinogram);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiSinogram, mi_sinogram_unref)

double mi_sinogram_total(const MiSinogram *sinogram);
// As mi_histogram_check_values().
gboolean mi_sinogram_check_values(const MiSinogram *sinogram, gboolean allow_negative,
                                  const char *name, GError **error);
// The TOF bins added up; a new reference where there is only one.
MiSinogram *mi_sinogram_without_tof(MiSinogram *sinogram, GError **error);

// Arc correction to even bins of `bin_size` mm, or its inverse for a size of 0. A new bin is the
// mean of the old ones over its width, so line integrals keep their value, and totals do not.
// With `radial_bins` 0 the result covers the same field.
MiSinogram *mi_sinogram_resample(const MiSinogram *sinogram, const MiScanner *scanner,
                                 double bin_size, int radial_bins, GError **error);
// The layout of that result.
MiSinogramLayout mi_sinogram_layout_resampled(const MiSinogramLayout *layout,
                                              const MiScanner *scanner, double bin_size);
// The distance between neighbouring lines through the axis: the natural `bin_size`.
double mi_sinogram_central_bin_size(const MiScanner *scanner);

// Line (ring pair, chord) of the binning adds to
//   plane = pair_planes[2 * ring_pair + chord_reversed[chord]],   cell = chord_cells[chord]
// unless either is -1. Gaps and masks are not considered here. Not changed once made.
typedef struct {
  MiSinogramLayout layout;
  MiBinning *binning;
  gsize n_planes, n_cells;
  gint32 *chord_cells;
  guint8 *chord_reversed; // 1 where the cell's first end is the chord's second: negate a TOF
  gint32 *pair_planes;
} MiSinogramMap;

// Checks the layout, and that it is the scanner's. Arc-corrected bins have no lines of their own:
// for them `map->layout` is the layout that covers their field before the correction.
MiSinogramMap *mi_sinogram_map_new(const MiSinogramLayout *layout, MiBinning *binning,
                                   GError **error);
MiSinogramMap *mi_sinogram_map_ref(MiSinogramMap *map);
void mi_sinogram_map_unref(MiSinogramMap *map);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiSinogramMap, mi_sinogram_map_unref)

// plane * n_cells + cell, or MI_NO_BIN.
static inline gsize mi_sinogram_map_bin(const MiSinogramMap *map, gsize ring_pair, gsize chord) {
  gint32 cell = map->chord_cells[chord];
  gint32 plane = map->pair_planes[2 * ring_pair + map->chord_reversed[chord]];
  return cell < 0 || plane < 0 ? MI_NO_BIN : plane * map->n_cells + cell;
}

// Adds the usable events of one list (not its delayeds), and returns how many others there were:
// those in a gap, masked, or outside the layout. `sinogram` has the map's layout, with or without
// its TOF bins; with them, the events need `tof`. `label` is an MiEventLabel, or -1 for all.
gsize mi_sinogram_add_events(MiSinogram *sinogram, const MiSinogramMap *map, const MiEvents *events,
                             int label);
// The sum over the usable lines of each bin, without TOF bins. A NULL `histogram` stands for 1 on
// every line, which counts them.
MiSinogram *mi_sinogram_from_histogram(const MiHistogram *histogram, const MiSinogramMap *map,
                                       GError **error);
// Shares each bin, summed over TOF, equally among its usable lines. Span 1 loses nothing.
// `sinogram` has the map's layout, with or without its TOF bins.
MiHistogram *mi_sinogram_to_histogram(const MiSinogram *sinogram, const MiSinogramMap *map,
                                      GError **error);
