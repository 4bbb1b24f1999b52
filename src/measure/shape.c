#include "measure/shape.h"

#include "measure/slice.h"

#include <math.h>

static const struct {
  const char *name, *label;
} kinds[MI_N_MEASURE_KINDS] = {
    {"distance", N_("Distance")}, {"profile", N_("Profile")}, {"sphere", N_("Sphere")},
    {"cylinder", N_("Cylinder")}, {"box", N_("Box")},
};

const char *mi_measure_kind_name(MiMeasureKind kind) {
  return kinds[kind].name;
}

const char *mi_measure_kind_label(MiMeasureKind kind) {
  return _(kinds[kind].label);
}

MiMeasureShape mi_region_new(MiMeasureKind kind, int axis, const double centre[3],
                             const double size[3]) {
  MiMeasureShape region = {kind, axis};
  for (int k = 0; k < 3; k++) {
    region.from[k] = centre[k] - fabs(size[k]) / 2;
    region.to[k] = centre[k] + fabs(size[k]) / 2;
  }
  return region;
}

gboolean mi_region_is_round(const MiMeasureShape *region, int axis) {
  return region->kind == MI_MEASURE_SPHERE ||
         (region->kind == MI_MEASURE_CYLINDER && axis != region->axis);
}

// A point on the surface is inside, whichever way it was rounded.
#define ON_SURFACE (1 + 1e-9)

gboolean mi_region_contains(const MiMeasureShape *region, const double point[3]) {
  double radius_squared = 0;
  for (int axis = 0; axis < 3; axis++) {
    double offset = point[axis] - mi_region_centre(region, axis);
    double half = mi_region_size(region, axis) / 2;
    if (fabs(offset) > half * ON_SURFACE)
      return FALSE;
    if (mi_region_is_round(region, axis) && half > 0)
      radius_squared += offset * offset / (half * half);
  }
  return radius_squared <= ON_SURFACE;
}

// Welford's update, which keeps its digits where the mean dwarfs the spread.
static void add_voxel(MiRegionStatistics *statistics, double *squares, double value) {
  if (!isfinite(value)) {
    statistics->not_finite++;
    return;
  }
  double step = value - statistics->mean;
  statistics->mean += step / ++statistics->voxels;
  *squares += step * (value - statistics->mean);
  statistics->sum += value;
  statistics->least = fmin(statistics->least, value);
  statistics->greatest = fmax(statistics->greatest, value);
}

MiRegionStatistics mi_region_measure(const MiMeasureShape *region, const MiImage *image) {
  const MiGrid *grid = &image->grid;
  int first[3], last[3];
  for (int axis = 0; axis < 3; axis++) {
    first[axis] = mi_slice_nearest(grid, axis, region->from[axis]);
    last[axis] = mi_slice_nearest(grid, axis, region->to[axis]);
  }
  MiRegionStatistics statistics = {.least = NAN, .greatest = NAN};
  double squares = 0;
  for (int z = first[MI_Z]; z <= last[MI_Z]; z++)
    for (int y = first[MI_Y]; y <= last[MI_Y]; y++)
      for (int x = first[MI_X]; x <= last[MI_X]; x++) {
        double point[] = {mi_grid_position(grid, MI_X, x), mi_grid_position(grid, MI_Y, y),
                          mi_grid_position(grid, MI_Z, z)};
        if (mi_region_contains(region, point))
          add_voxel(&statistics, &squares, image->values[mi_grid_offset(grid, x, y, z)]);
      }
  statistics.volume = statistics.voxels * grid->voxel[MI_X] * grid->voxel[MI_Y] * grid->voxel[MI_Z];
  statistics.deviation = statistics.voxels > 1 ? sqrt(squares / (statistics.voxels - 1.0)) : 0;
  if (statistics.voxels == 0)
    statistics.mean = statistics.deviation = NAN;
  return statistics;
}
