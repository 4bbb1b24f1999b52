// Joseph's weights: bilinear interpolation in each plane, times the length of line per plane.
#include "pet/planes.h"

INLINE Blocks joseph_blocks(Crossing at, Real weight) {
  Real low = weight * (1 - at.u), high = weight * at.u, below = 1 - at.v;
  return (Blocks){at.offset, low * below, low * at.v, high * below, high * at.v};
}
