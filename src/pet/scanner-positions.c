// A scanner of which only the centres of the crystals are known.
#include "pet/scanner.h"

#include <math.h>
#include <string.h>

// Lines then reach 87 % of the radius, about as in clinical scanners.
#define SEPARATIONS_PER_RING 6

static double across(const float *a, const float *b) {
  return hypotf(a[MI_X] - b[MI_X], a[MI_Y] - b[MI_Y]);
}

// A crystal faces squarely away from the line to its nearer neighbour, which shares its block.
// Returns the distance of that neighbour.
static double find_direction(float direction[3], const float *ring, gsize per_ring,
                             gsize position) {
  const float *own = ring + 3 * position, *next = ring + 3 * ((position + 1) % per_ring);
  const float *previous = ring + 3 * ((position + per_ring - 1) % per_ring);
  const float *near = across(own, previous) < across(own, next) ? previous : next;
  double x = near[MI_Y] - own[MI_Y], y = own[MI_X] - near[MI_X], length = hypot(x, y);
  double scale = length > 0 ? copysign(1 / length, x * own[MI_X] + y * own[MI_Y]) : 0;
  direction[MI_X] = (float)(scale * x);
  direction[MI_Y] = (float)(scale * y);
  return length;
}

MiScanner *mi_scanner_from_positions(const char *name, MiScannerLayout layout,
                                     const float *positions, GError **error) {
  gsize per_ring = layout.per_ring, per_layer = per_ring * layout.rings;
  g_autofree float *lut = g_new0(float, 6 * per_layer * layout.layers);
  double width = 0, height = INFINITY, inner = INFINITY, low = INFINITY, high = -INFINITY;
  for (gsize id = 0; id < per_layer * layout.layers; id++) {
    const float *place = positions + 3 * id;
    memcpy(lut + 6 * id, place, 3 * sizeof(float));
    width += find_direction(lut + 6 * id + 3, place - 3 * (id % per_ring), per_ring, id % per_ring);
    inner = fmin(inner, hypotf(place[MI_X], place[MI_Y]));
    low = fmin(low, place[MI_Z]);
    high = fmax(high, place[MI_Z]);
    if (id >= per_ring && id < per_layer && id % per_ring == 0)
      height = fmin(height, fabsf(place[MI_Z] - (place - 3 * per_ring)[MI_Z]));
  }
  layout.crystal_width = width / (double)(per_layer * layout.layers);
  layout.crystal_height = layout.rings > 1 ? height : layout.crystal_width;
  if (!layout.crystal_depth)
    layout.crystal_depth =
        layout.layers > 1 ? across(positions, positions + 3 * per_layer) : layout.crystal_width;
  layout.radius = inner - MIN(layout.crystal_depth, inner) / 2;
  layout.axial_length = high - low + layout.crystal_height;
  layout.max_ring_difference = layout.rings - 1;
  layout.min_separation = MAX(layout.per_ring / SEPARATIONS_PER_RING, 1);
  return mi_scanner_new(name, &layout, lut, NULL, error);
}
