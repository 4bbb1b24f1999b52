// What one shape finds in one image.
#pragma once

#include "base/dynamic.h"
#include "measure/profile.h"
#include "measure/shape.h"

typedef struct {
  MiTimeSpan span;
  MiRegionStatistics statistics;
} MiCurvePoint;

typedef struct {
  MiMeasureShape shape;
  guint number; // tells it from other shapes
  char *image_name;
  char *unit;                    // may be NULL
  MiRegionStatistics statistics; // of a region
  MiProfile *profile;            // of a profile; otherwise NULL
  MiCurvePoint *curve;           // of a region in a dynamic image (curves.h); otherwise NULL
  guint n_frames;
} MiMeasurement;

MiMeasurement *mi_measurement_new(const MiMeasureShape *shape, guint number, const MiImage *image,
                                  const char *image_name, const char *unit);
void mi_measurement_free(MiMeasurement *measurement);

// "Sphere 2"
char *mi_measurement_title(MiMeasureKind kind, guint number);
// "mean 1.02 ± 0.11 · 0.8 to 1.3 · 512 voxels, 4.1 ml"
char *mi_measurement_describe(const MiMeasurement *measurement);
