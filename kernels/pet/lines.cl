#ifdef SHAPE_CPU
#define PAIRED // see MiPetBox
#endif
#include "pet/lines.h"

// The line of item `i`. Neighbouring ring lines differ in their ring pair.
INLINE ulong kept_line(const MiPetSetup *setup, global const uint *kept_chords,
                       global const uint *kept_pairs, ulong i) {
  if (!kept_chords)
    return i;
  return kept_chords[i / setup->n_kept_pairs] * (ulong)setup->n_ring_pairs +
         kept_pairs[i % setup->n_kept_pairs];
}

kernel void project_lines(FRAME_ARGUMENTS, global const uint *kept_pairs,
                          global const float *profile, SumUnits units) {
  Pass pass = THE_PASS;
  Lines lines = THE_LINES;
#ifdef SHAPE_CPU
  take_own_sums(&pass, &setup.box);
  room += get_global_id(0) * 5 * setup.max_blocks;
  EACH_OWN_ITEM(i, first, end, setup.run)
#else
  pass.units = units;
  ulong i = first + get_global_id(0);
  if (i < end)
#endif
  project_line(&setup, &pass, &lines, kept_line(&setup, kept_chords, kept_pairs, i), profile, room);
}
