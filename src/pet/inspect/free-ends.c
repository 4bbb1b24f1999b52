#include "pet/inspect/free-ends.h"

#include "pet/inspect/contrast.h"

#include <math.h>

#define POSITIONS 360
#define RINGS 16
#define SAMPLES 20000

MiBinning *mi_free_ends_binning(const MiEvents *events, GError **error) {
  gsize count = MIN(2 * events->count, SAMPLES);
  g_autofree double *radii = g_new(double, count), *heights = g_new(double, count);
  for (gsize i = 0; i < count; i++) {
    const float *hit = events->ends + 3 * (i * (2 * events->count / count));
    radii[i] = hypot(hit[MI_X], hit[MI_Y]);
    heights[i] = hit[MI_Z];
  }
  double radius = mi_quantile(radii, count, 0.5);
  if (!(radius > 0))
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("The events have no sinogram, because their ends lie on the z axis."));
  double low = mi_quantile(heights, count, 0.001), high = mi_quantile(heights, count, 0.999);
  double width = 2 * G_PI * radius / POSITIONS, height = fmax((high - low) / RINGS, 1e-3 * width);

  g_autofree float *lut = g_new0(float, 6 * POSITIONS * RINGS);
  for (int id = 0; id < POSITIONS * RINGS; id++) {
    int ring = id / POSITIONS;
    double angle = 2 * G_PI * id / POSITIONS;
    float *record = lut + 6 * id;
    record[3 + MI_X] = cos(angle);
    record[3 + MI_Y] = sin(angle);
    record[MI_X] = radius * cos(angle);
    record[MI_Y] = radius * sin(angle);
    record[MI_Z] = (low + high) / 2 + (ring - (RINGS - 1) / 2.0) * height;
  }
  MiScannerLayout layout = {
      .per_ring = POSITIONS,
      .rings = RINGS,
      .layers = 1,
      .max_ring_difference = RINGS - 1,
      .min_separation = POSITIONS / 6,
      .axial_length = RINGS * height,
      .radius = radius,
      .crystal_width = width,
      .crystal_height = height,
      .crystal_depth = width,
  };
  g_autoptr(MiScanner) scanner = mi_scanner_new(_("Free coordinates"), &layout, lut, NULL, error);
  return scanner ? mi_binning_new(scanner, error) : NULL;
}

gboolean mi_free_ends_detectors(const MiScanner *scanner, const float ends[6], guint32 ids[2]) {
  const MiScannerLayout *layout = &scanner->layout;
  double x = ends[MI_X], y = ends[MI_Y], dx = ends[3 + MI_X] - x, dy = ends[3 + MI_Y] - y;
  // |(x, y) + t (dx, dy)| = radius
  double a = dx * dx + dy * dy, b = x * dx + y * dy;
  double discriminant = b * b - a * (x * x + y * y - layout->radius * layout->radius);
  if (!(discriminant > 0))
    return FALSE;
  for (int end = 0; end < 2; end++) {
    double t = (-b + (2 * end - 1) * sqrt(discriminant)) / a;
    double turns = atan2(y + t * dy, x + t * dx) / (2 * G_PI) + 1;
    double z = ends[MI_Z] + t * (ends[3 + MI_Z] - ends[MI_Z]);
    double ring = (z - mi_scanner_position(scanner, 0)[MI_Z]) / layout->crystal_height;
    ids[end] = mi_scanner_id(scanner, lround(turns * layout->per_ring) % layout->per_ring,
                             lround(CLAMP(ring, 0, layout->rings - 1)), 0);
  }
  return TRUE;
}
