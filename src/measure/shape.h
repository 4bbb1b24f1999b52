// The lines and regions that are measured, in scanner millimetres.
#pragma once

#include "base/image.h"

typedef enum {
  MI_MEASURE_DISTANCE,
  MI_MEASURE_PROFILE,
  MI_MEASURE_SPHERE,
  MI_MEASURE_CYLINDER,
  MI_MEASURE_BOX,
  MI_N_MEASURE_KINDS,
} MiMeasureKind;

typedef struct {
  MiMeasureKind kind;
  int axis;              // of a cylinder
  double from[3], to[3]; // a line's ends, or the lower and upper corner of the box round a region
} MiMeasureShape;

// "sphere", for scripts, and "Sphere", for people.
const char *mi_measure_kind_name(MiMeasureKind kind);
const char *mi_measure_kind_label(MiMeasureKind kind);

static inline gboolean mi_measure_is_region(MiMeasureKind kind) {
  return kind >= MI_MEASURE_SPHERE;
}

MiMeasureShape mi_region_new(MiMeasureKind kind, int axis, const double centre[3],
                             const double size[3]);

static inline double mi_region_centre(const MiMeasureShape *region, int axis) {
  return (region->from[axis] + region->to[axis]) / 2;
}

static inline double mi_region_size(const MiMeasureShape *region, int axis) {
  return region->to[axis] - region->from[axis];
}

// Whether the region is curved along `axis`, as a sphere is along all three.
gboolean mi_region_is_round(const MiMeasureShape *region, int axis);
gboolean mi_region_contains(const MiMeasureShape *region, const double point[3]);

// Of the voxels whose centres lie in a region. With no voxel, mean to greatest are NAN.
typedef struct {
  gsize voxels;
  gsize not_finite; // further ones, which are left out
  double volume;    // of those voxels, in mm³
  double sum, mean;
  double deviation; // the sample standard deviation; 0 for one voxel
  double least, greatest;
} MiRegionStatistics;

MiRegionStatistics mi_region_measure(const MiMeasureShape *region, const MiImage *image);
