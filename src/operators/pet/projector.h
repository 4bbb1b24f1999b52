// PET projectors. They take line ends in millimetres and know nothing of scanners or files.
// Images are [z][y][x] on `grid`, and results are image value times millimetres.
#pragma once

#include "base/grid.h"
#include "operators/operator.h"

typedef enum {
  MI_PET_SIDDON,
  MI_PET_JOSEPH,
  MI_PET_ORTHOGONAL,
  MI_PET_VOLUME,
} MiPetKernel;

typedef struct {
  MiPetKernel kernel;
  int rays;              // Siddon: K x K parallel rays across the crystal; 0 means 1
  double crystal[2];     // width and height: the spread of those rays, and the width of a tube
  gboolean within_slice; // orthogonal distance: the 2.5-D form
  // YRT-PET's cuts: lines end at its cylinder as well as at the box, and Siddon's pieces end with a
  // continuous TOF kernel instead of counting wholly or not at all.
  gboolean clip_cylinder;
  // Where the grid is a slab of a taller image: that image's slices below and above it. The
  // projections of all its slabs then add up to the projection of the whole.
  int beyond[2];
} MiPetModel;

typedef enum {
  MI_TOF_NONE,
  MI_TOF_CONTINUOUS, // a density per mm about `offsets`, one value per line
  MI_TOF_BIN,        // the bin `bins[line]`, one value per line
  MI_TOF_SINOGRAM,   // `n_bins` values per line, the bin running fastest
} MiTofKind;

// Lengths along the line, from its midpoint and positive towards its end. Bins count from the
// start.
typedef struct {
  MiTofKind kind;
  double sigma;
  double cut; // in sigmas; 0 for none
  int n_bins;
  double bin_width;
  const float *sigmas;  // per line, instead of `sigma`; may be NULL
  const float *offsets; // per line: the most likely point, or the shift of the bins; may be NULL
  const gint16 *bins;
} MiTof;

// Any lines. Values keep the order given here. The arrays are copied.
typedef struct {
  gsize count;
  const float *ends;      // x y z of the start, then of the end; or NULL, and then:
  const guint32 *pairs;   // two detector ids per line
  const float *detectors; // x y z per id
  gsize n_detectors;
  MiTof tof;
} MiLines;

MiOperator *mi_pet_lines_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiLines *lines);

// Every chord at every ring pair, as in a histogram. Line (c, p) runs from detector
//   chords[2c] + ring_stride * ring_pairs[2p]  to  chords[2c+1] + ring_stride * ring_pairs[2p+1],
// and its value is at c * n_ring_pairs + p. Any detector positions give the right result; rings
// that are copies of one another along z are much faster. The arrays are copied.
typedef struct {
  const float *detectors; // x y z per id
  gsize n_detectors;
  guint32 ring_stride;
  const guint32 *chords; // ids in ring 0, of any layer
  gsize n_chords;
  const guint16 *ring_pairs;
  gsize n_ring_pairs;
  MiTof tof; // none, or a sinogram without per-line arrays
} MiRingLines;

MiOperator *mi_pet_rings_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiRingLines *lines);

// The most bytes that a projector takes, besides the vectors that it is given.
typedef struct {
  guint64 held;    // for as long as it lives
  guint64 shared;  // working images, which the projectors of one context have in common
  guint64 passing; // more, while it is made or runs
} MiPetMemory;

// These read only counts, and which of the arrays are there. A NULL device is this processor.
MiPetMemory mi_pet_lines_memory(const MiDevice *device, MiShape shape, const MiGrid *grid,
                                const MiPetModel *model, const MiLines *lines);
MiPetMemory mi_pet_rings_memory(const MiDevice *device, MiShape shape, const MiGrid *grid,
                                const MiPetModel *model, const MiRingLines *lines);

// How many lines of a projector on a single OpenCL device were found to miss the image, and so cost
// nothing in a pass. Those that pass within a fraction of a voxel may be kept.
gsize mi_pet_skipped_lines(const MiOperator *projector);
