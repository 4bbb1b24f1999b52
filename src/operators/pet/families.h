// The symmetries of ring lines that the fast path lives on.
#pragma once

#include "operators/pet/frame.h"

typedef struct {
  guint8 *upright;      // per chord: its detectors stand in two columns, at the rings' heights
  GArray *families;     // of MiPetFamily
  MiPetMember *members; // one per ring pair
} MiPetFamilies;

// `reach` is how far in z a line's rays lie from it. There must be chords and ring pairs.
MiPetFamilies mi_pet_find_families(const MiRingLines *lines, const MiPetBox *box, double reach);
void mi_pet_families_clear(MiPetFamilies *found);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiPetFamilies, mi_pet_families_clear)

// One more than the highest ring in a pair.
guint mi_pet_count_rings(const MiRingLines *lines);
