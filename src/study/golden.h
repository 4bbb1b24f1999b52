// Visiting subsets at the golden section keeps each far, in angle, from all recent ones.
#pragma once

#include <glib.h>
#include <math.h>

#define MI_GOLDEN_SECTION 0.6180339887498949

// A step near the golden section that still visits each of `count` things once.
static inline guint mi_golden_step(guint count) {
  for (guint step = (guint)MAX(lround(count * (1 - MI_GOLDEN_SECTION)), 1);; step++) {
    guint divisor = step;
    for (guint other = count; other > 0;) {
      guint rest = divisor % other;
      divisor = other;
      other = rest;
    }
    if (divisor == 1)
      return step;
  }
}
