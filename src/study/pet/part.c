#include "study/pet/part.h"

#define PIECE_VALUES ((gsize)1 << 24)

MiPetPart *mi_pet_part_new(const MiPetScan *scan, gboolean listed, gboolean tof, gsize capacity) {
  MiPetPart *part = g_new(MiPetPart, 1);
  *part = (MiPetPart){
      .scan = scan,
      .listed = listed,
      .tof = tof && scan->tof.kind != MI_TOF_NONE,
      .picks = g_new(guint32, MAX(capacity, 1)),
      .n_ring_pairs = listed ? 1 : scan->binning->n_ring_pairs,
  };
  return part;
}

MiPetPart *mi_pet_part_new_whole(const MiPetScan *scan, gboolean listed, gboolean tof) {
  gsize count = listed ? scan->events->count : scan->binning->n_chords;
  MiPetPart *part = mi_pet_part_new(scan, listed, tof, count);
  for (gsize i = 0; i < count; i++)
    if (listed || mi_binning_chord_measured(scan->binning, i))
      part->picks[part->n_picks++] = i;
  return part;
}

void mi_pet_part_free(MiPetPart *part) {
  g_free(part->picks);
  g_free(part);
}

gboolean mi_pet_part_next_piece(const MiPetPart *whole, MiPetPart *piece) {
  gsize first = piece->picks ? piece->picks - whole->picks + piece->n_picks : 0;
  gsize room = MAX(PIECE_VALUES / (whole->n_ring_pairs * mi_pet_part_tof_bins(whole)), 1);
  *piece = *whole;
  piece->picks += first;
  piece->n_picks = MIN(room, whole->n_picks - first);
  return piece->n_picks > 0;
}
