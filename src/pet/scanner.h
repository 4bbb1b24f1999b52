// A ring scanner. Detector ids run around the ring, then along the axis, then outwards:
//   id = position + per_ring * (ring + rings * layer)
#pragma once

#include "base/grid.h"

typedef struct {
  int per_ring;            // positions in one ring of one layer, gaps included
  int rings, layers;       // layer 0 is innermost
  int max_ring_difference; // below `rings`
  int min_separation;      // of a pair, in positions around the ring: YRT-PET's minAngDiff
  int per_block;           // positions in each flat block of a generated ring; 0 means 1
  double axial_length;
  double radius; // to the front face
  double crystal_width, crystal_height;
  double crystal_depth; // of one layer

  // What YRT-PET cannot express. All may be 0.
  int rings_per_block;
  int gap_period;           // positions that are multiples of this hold no crystal
  int ring_gap_period;      // the last ring of every so many holds no crystals
  int radial_bins;          // only this many central bins of the sinogram are recorded
  double first_angle;       // of block 0 of a generated ring, from +x towards +y
  double interaction_depth; // of generated detectors, from the front of a layer; 0 is its middle
  double tof_fwhm;          // the timing resolution, in ps
  double tof_bin_width;     // in ps
  int tof_bins;             // that the scanner sorts times of flight into
} MiScannerLayout;

// Not changed once made.
typedef struct {
  char *name;
  MiScannerLayout layout;
  guint32 n_detectors;
  float *positions;   // x y z of each id
  float *directions;  // likewise; unit vectors pointing outwards
  gboolean generated; // from the layout, as opposed to a look-up table
  guint8 *mask;       // 0 where the user switched a crystal off, else 1 (gaps too); or NULL
  guint8 *active;     // 1 where there is a crystal and it is on; never NULL
  // From the layout, or else from the positions; 1 where no blocks can be seen. Blocks start at
  // position 0 and ring 0, and `block_positions` includes the block's gap.
  int block_positions, block_rings;
} MiScanner;

typedef struct {
  int position, ring, layer;
} MiDetector;

// `lut` holds x y z ux uy uz for each id, or is NULL for flat blocks on a circle. `mask` holds one
// byte for each id, 0 for off, or is NULL. Both are copied.
MiScanner *mi_scanner_new(const char *name, const MiScannerLayout *layout, const float *lut,
                          const guint8 *mask, GError **error);
// From the x y z of each id. `layout` has the numbers of positions, rings and layers, and may have
// the crystals' depth and the blocks; the rest is measured.
MiScanner *mi_scanner_from_positions(const char *name, MiScannerLayout layout,
                                     const float *positions, GError **error);
// Copies with one part replaced. `count` is checked against the scanner. `mask` may be NULL.
MiScanner *mi_scanner_with_mask(const MiScanner *scanner, const guint8 *mask, gsize count,
                                GError **error);
MiScanner *mi_scanner_with_lut(const MiScanner *scanner, const float *lut, gsize count,
                               GError **error);
MiScanner *mi_scanner_ref(MiScanner *scanner);
void mi_scanner_unref(MiScanner *scanner);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiScanner, mi_scanner_unref)

gboolean mi_scanner_layout_check(const MiScannerLayout *layout, GError **error);

static inline guint32 mi_scanner_id(const MiScanner *scanner, int position, int ring, int layer) {
  return position + scanner->layout.per_ring * (ring + scanner->layout.rings * layer);
}

static inline MiDetector mi_scanner_detector(const MiScanner *scanner, guint32 id) {
  guint32 per_ring = scanner->layout.per_ring, rings = scanner->layout.rings, row = id / per_ring;
  return (MiDetector){(int)(id % per_ring), (int)(row % rings), (int)(row / rings)};
}

static inline const float *mi_scanner_position(const MiScanner *scanner, guint32 id) {
  return scanner->positions + 3 * (gsize)id;
}

static inline gboolean mi_scanner_is_gap(const MiScanner *scanner, guint32 id) {
  const MiScannerLayout *layout = &scanner->layout;
  MiDetector detector = mi_scanner_detector(scanner, id);
  return (layout->gap_period && detector.position % layout->gap_period == 0) ||
         (layout->ring_gap_period && (detector.ring + 1) % layout->ring_gap_period == 0);
}

// The positions of a ring that are no gaps, or with `along` the rings, for g_free().
int *mi_scanner_crystal_places(const MiScanner *scanner, gboolean along, int *count);
// The mean distance of the detectors from the axis.
double mi_scanner_line_radius(const MiScanner *scanner);
// The mean z of a ring's innermost layer.
double mi_scanner_ring_z(const MiScanner *scanner, int ring);
// The usual distance between neighbours in a ring.
double mi_scanner_pitch(const MiScanner *scanner);
// The distance from the axis of the outermost lines.
double mi_scanner_field_radius(const MiScanner *scanner);
// The default image grid: it covers that field, with slices of half the ring pitch centred on the
// rings, and no line lies in a face of its voxels.
MiGrid mi_scanner_grid(const MiScanner *scanner);
