// The voxels that one ray meets, and their weights. PET and CT share this.
#pragma once

#include "base/grid.h"

// The point `origin` + t `direction` is t millimetres from the ray's middle. Both are in voxel
// indices, which are whole at the centres.
typedef struct {
  double origin[3], direction[3];
  double from, to; // the stretch of t that counts
} MiRay;

typedef struct {
  gsize voxel;
  double weight; // in millimetres
  double place;  // t: the middle of Siddon's piece, or Joseph's plane
} MiTap;

// A row of a system matrix. The weights of a voxel that comes up twice add up.
typedef struct {
  MiTap *taps;
  gsize count;
} MiRow;

// From `middle` - `span` / 2 to `middle` + `span` / 2, in millimetres. It is empty where it has no
// length or is not finite.
MiRay mi_ray_new(const MiGrid *grid, const double middle[3], const double span[3]);

static inline gboolean mi_ray_is_empty(const MiRay *ray) {
  return !(ray->from < ray->to);
}

static inline void mi_ray_cut(MiRay *ray, double from, double to) {
  ray->from = MAX(ray->from, from);
  ray->to = MIN(ray->to, to);
}

// To the grid with so many more voxels, at most 1, below and above it on each axis.
void mi_ray_cut_to_box(MiRay *ray, const MiGrid *grid, const double below[3],
                       const double above[3]);
// To a cylinder along z about the grid's centre.
void mi_ray_cut_to_cylinder(MiRay *ray, const MiGrid *grid, double radius);

// Room enough for either method to trace one ray.
gsize mi_trace_most_taps(const MiGrid *grid);

// Appends the length of the ray inside each voxel, in order. The ray must have been cut to the box.
void mi_trace_siddon(MiRow *row, const MiGrid *grid, const MiRay *ray);
// Appends, for each plane of voxel centres across `axis` that the ray passes, the bilinear weights
// of the four voxels around it, times the length of ray per plane.
void mi_trace_joseph(MiRow *row, const MiGrid *grid, const MiRay *ray, int axis);
