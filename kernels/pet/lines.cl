#ifdef SHAPE_CPU
#define PAIRED // see MiPetBox
#endif
#include "pet/lines.h"

kernel void project_lines(ulong first, ulong end, PASS_ARGUMENTS, global float *room,
                          LINES_ARGUMENTS) {
  Pass pass = THE_PASS;
  Lines lines = THE_LINES;
#ifdef SHAPE_CPU
  take_own_sums(&pass, &setup.box);
  room += get_global_id(0) * 5 * setup.max_blocks;
  EACH_OWN_ITEM(i, first, end, setup.run) project_line(&setup, &pass, &lines, i, profile, room);
#else
  if (first + get_global_id(0) < end)
    project_line(&setup, &pass, &lines, first + get_global_id(0), profile, room);
#endif
}
