// The planes that Joseph's method and the tubes sample: those whose centres the line passes.
#include "pet/blocks.h"
#include "pet/tof.h"

typedef struct {
  Path path;
  Tof tof;
  int first, last;
  float scale; // of plane_weight()
} Planes;

// Returns whether there are any.
INLINE bool find_planes(Planes *planes, const MiPetSetup *setup, Line line, Arrival arrival) {
  if (!find_path(&planes->path, &setup->box, line))
    return false;
  planes->tof = lay_tof(&setup->timing, arrival, &planes->path);
  float2 range = (float2)((int)planes->path.from + 1, (int)planes->path.to), window = range;
#ifndef TOF_NONE
  window = tof_planes(&planes->tof);
  range = overlap(range, window);
#endif
  if (!(range.x <= range.y))
    return false;
  planes->first = (int)range.x;
  planes->last = (int)range.y;
  planes->scale = plane_scale(&planes->tof, &planes->path, window);
  return planes->scale < INFINITY;
}
