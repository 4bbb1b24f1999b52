// Some of a scan's lines, such as one subset, and the model along them:
//   expected = factors · G(blur(image)) + background
// Values on a part are ordered [pick][ring pair][TOF bin] for bins, and [pick][TOF bin] for lines.
#pragma once

#include "study/pet/scan.h"

typedef struct {
  const MiPetScan *scan;
  gboolean listed; // the picks index the scan's events; otherwise they are chords of its scanner
  gboolean tof;    // whether the scan's time of flight applies
  guint32 *picks;
  gsize n_picks;
  const guint32 *ring_pairs; // of the chords; NULL for all of them
  gsize n_ring_pairs;        // 1 for listed lines
} MiPetPart;

// With room for `capacity` picks, and none yet.
MiPetPart *mi_pet_part_new(const MiPetScan *scan, gboolean listed, gboolean tof, gsize capacity);
// Every measured chord, or every listed line.
MiPetPart *mi_pet_part_new_whole(const MiPetScan *scan, gboolean listed, gboolean tof);
void mi_pet_part_free(MiPetPart *part);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPetPart, mi_pet_part_free)

// Steps `piece`, which starts zeroed, through pieces of `whole` that bound the memory in use.
gboolean mi_pet_part_next_piece(const MiPetPart *whole, MiPetPart *piece);

static inline gsize mi_pet_part_lines(const MiPetPart *part) {
  return part->n_picks * part->n_ring_pairs;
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

// part-values.c. The vectors are NULL where every value would be 1 (or, for the background, 0).
MiBuffer *mi_pet_part_data(const MiPetPart *part, MiCompute *compute);
MiBuffer *mi_pet_part_factors(const MiPetPart *part, MiCompute *compute);
MiBuffer *mi_pet_part_background(const MiPetPart *part, MiCompute *compute);
// Writes a part's values into `whole`: [ring pair][chord][TOF bin], or [line][TOF bin].
void mi_pet_part_store(const MiPetPart *part, MiBuffer *values, float *whole);
