// Joseph's weights: bilinear interpolation in each plane, times the length of line per plane.
#include "pet/planes.h"

INLINE void trace_joseph(Sink *sink, const MiPetSetup *setup, Line line, Arrival arrival,
                         global const float *profile) {
  Planes planes;
  if (!find_planes(&planes, setup, line, arrival))
    return;
  for (int plane = planes.first; plane <= planes.last; plane += LANES) {
    Real k = (float)plane + LANE_INDEX;
    Crossing at = cross_planes(&planes.path, k);
    Real weight = planes.scale * plane_weight(&planes.tof, k);
    Real low = weight * (1 - at.u), high = weight * at.u;
    Blocks blocks = {at.offset, low * (1 - at.v), low * at.v, high * (1 - at.v), high * at.v};
    put_blocks(sink, &planes.path, blocks, planes.last + 1 - plane);
  }
}
