// Some of a scan's lines, such as one subset, and the model along them:
//   expected = factors · G(blur(image)) + background
// Values on a part are ordered [pick][plane][TOF bin], where listed lines have a single plane.
#pragma once

#include "study/pet/scan.h"

typedef enum {
  MI_PET_PART_LISTED,    // the picks index the scan's events
  MI_PET_PART_HISTOGRAM, // they are chords of its binning, and the planes are ring pairs
  MI_PET_PART_SINOGRAM,  // they are cells of its map, and each value stands for a sum of lines
} MiPetPartKind;

typedef struct {
  const MiPetScan *scan;
  MiPetPartKind kind;
  gboolean tof; // whether the scan's time of flight applies
  guint32 *picks;
  gsize n_picks;
  const guint32 *planes; // NULL for all of them
  gsize n_planes;
} MiPetPart;

// The kind of the scan's bins, whether or not the data are in them.
static inline MiPetPartKind mi_pet_binned_kind(const MiPetScan *scan) {
  return scan->map ? MI_PET_PART_SINOGRAM : MI_PET_PART_HISTOGRAM;
}

// The kind of what is reconstructed.
static inline MiPetPartKind mi_pet_data_kind(const MiPetScan *scan) {
  return mi_pet_scan_is_listed(scan) ? MI_PET_PART_LISTED : mi_pet_binned_kind(scan);
}

// How many picks there are to choose from: in other words, the cells of a plane.
gsize mi_pet_count_picks(const MiPetScan *scan, MiPetPartKind kind);

// Takes over `room` for its picks, and has none yet.
MiPetPart *mi_pet_part_new(const MiPetScan *scan, MiPetPartKind kind, gboolean tof, guint32 *room);
// Every chord or cell that is measured.
MiPetPart *mi_pet_part_new_whole(const MiPetScan *scan, MiPetPartKind kind, gboolean tof);
// All that is reconstructed: those, or every listed line.
MiPetPart *mi_pet_part_new_data(const MiPetScan *scan, GError **error);
void mi_pet_part_free(MiPetPart *part);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPetPart, mi_pet_part_free)

// Of the array that mi_pet_part_store() writes into, given all planes. Returns its rank.
guint mi_pet_part_shape(const MiPetPart *part, gsize shape[4]);

#define MI_PET_PIECE_VALUES ((gsize)1 << 24)

// Steps `piece`, which starts zeroed, through pieces of `whole` that bound the memory in use.
gboolean mi_pet_part_next_piece(const MiPetPart *whole, MiPetPart *piece);

static inline gsize mi_pet_part_lines(const MiPetPart *part) {
  return part->n_picks * part->n_planes;
}

static inline int mi_pet_part_tof_bins(const MiPetPart *part) {
  return part->tof && part->scan->tof.kind == MI_TOF_SINOGRAM ? part->scan->tof.n_bins : 1;
}

static inline gsize mi_pet_part_values(const MiPetPart *part) {
  return mi_pet_part_lines(part) * mi_pet_part_tof_bins(part);
}

// part-projector.c
// G alone.
MiOperator *mi_pet_part_projector(const MiPetPart *part, MiCompute *compute, const MiGrid *grid,
                                  const MiPetModel *model);
// NULL where the model has no blur.
MiOperator *mi_pet_blur_new(const MiPetScan *scan, MiCompute *compute, const MiGrid *grid);
// factors · G · blur. `factors` and `blur` may be NULL.
MiOperator *mi_pet_compose(MiBuffer *factors, MiOperator *projector, MiOperator *blur);

// part-sums.c, for parts of a sinogram.
MiOperator *mi_pet_part_summing_projector(const MiPetPart *part, MiCompute *compute,
                                          const MiGrid *grid, const MiPetModel *model);
typedef MiBuffer *(*MiPetTermFunc)(const MiPetPart *part, MiCorrections which, MiCompute *compute);
// The sum or the mean of `term` over the lines of each bin, without TOF bins. NULL where it is.
MiBuffer *mi_pet_part_over_lines(const MiPetPart *part, MiPetTermFunc term, MiCorrections which,
                                 gboolean mean, MiCompute *compute);

// part-values.c. The vectors are NULL where every value would be 1 (or, for the background, 0).
MiBuffer *mi_pet_part_data(const MiPetPart *part, MiCompute *compute);
// Without the scan's `scale`.
MiBuffer *mi_pet_part_factors(const MiPetPart *part, MiCorrections which, MiCompute *compute);
MiBuffer *mi_pet_part_background(const MiPetPart *part, MiCorrections which, MiCompute *compute);
// Writes a part's values into `whole`, which has the part's planes: [line][TOF bin],
// [ring pair][chord][TOF bin], or for a sinogram [TOF bin][plane][cell].
void mi_pet_part_store(const MiPetPart *part, MiBuffer *values, float *whole);
// The place in `whole` of each of the part's values, for g_free().
guint64 *mi_pet_part_places(const MiPetPart *part);
