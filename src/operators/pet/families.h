// The symmetries of ring lines that the fast path lives on.
#pragma once

#include "operators/pet/model.h"

typedef struct {
  guint8 *upright;      // per chord: its detectors stand in two columns, at the rings' heights
  GArray *families;     // of MiPetFamily
  MiPetMember *members; // one per ring pair that is kept
} MiPetFamilies;

// `reach` is how far in z a line's rays lie from it. There must be chords, and `kept` lists the
// ring pairs to take, as guint32.
MiPetFamilies mi_pet_find_families(const MiRingLines *lines, const GArray *kept,
                                   const MiPetBox *box, double reach);
void mi_pet_families_clear(MiPetFamilies *found);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiPetFamilies, mi_pet_families_clear)

// One more than the highest ring in a pair.
guint mi_pet_count_rings(const MiRingLines *lines);

// The position of the detector in `ring` that stands where `id` does in ring 0.
static inline const float *mi_pet_ring_detector(const MiRingLines *lines, guint32 id, guint ring) {
  return lines->detectors + 3 * (id + (gsize)ring * lines->ring_stride);
}
