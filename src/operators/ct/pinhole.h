// A camera turned round: the ray that belongs to each place on the detector.
#pragma once

#include "ct/geometry.h"
#include "ct/vector3.h"

// The vectors of ct/vector3.h as values, so that they nest in formulas.
typedef struct {
  double at[3];
} MiVec;

static inline MiVec mi_vec_from(const double *values) {
  return (MiVec){{values[0], values[1], values[2]}};
}

// a + factor b
static inline MiVec mi_vec_add(MiVec a, double factor, MiVec b) {
  mi_step3(a.at, a.at, factor, b.at);
  return a;
}

static inline MiVec mi_vec_scale(double factor, MiVec a) {
  return mi_vec_add((MiVec){{0}}, factor, a);
}

static inline double mi_vec_dot(MiVec a, MiVec b) {
  return mi_dot3(a.at, b.at);
}

static inline MiVec mi_vec_cross(MiVec a, MiVec b) {
  MiVec product;
  mi_cross3(product.at, a.at, b.at);
  return product;
}

static inline double mi_vec_length(MiVec a) {
  return mi_length3(a.at);
}

static inline MiVec mi_vec_unit(MiVec a) {
  return mi_vec_scale(1 / mi_vec_length(a), a);
}

// What is left of `a` without its part along the unit vector `normal`.
static inline MiVec mi_vec_reject(MiVec a, MiVec normal) {
  return mi_vec_add(a, -mi_vec_dot(a, normal), normal);
}

// The rows of a 3 × 3 matrix become the columns of its inverse. Returns the determinant.
double mi_vec_invert(const MiVec rows[3], MiVec columns[3]);

// A vector that changes evenly over the detector.
typedef struct {
  MiVec first, per_column, per_row;
} MiField;

static inline MiVec mi_field_at(const MiField *field, double column, double row) {
  return mi_vec_add(mi_vec_add(field->first, column, field->per_column), row, field->per_row);
}

// Cone: the origin is the source, and a direction spans unit depth. Parallel: the origins lie in a
// plane across the beam, and the one direction has unit length.
typedef struct {
  MiField origin, direction;
  double determinant; // pixels² in a unit of area across the beam, at unit depth
} MiPinhole;

MiPinhole mi_pinhole(const MiCamera *camera, MiBeam beam);

// (column · depth, row · depth, depth)
MiVec mi_camera_image(const MiCamera *camera, MiVec point);

// The same view of voxel indices that count from the grid's centre.
MiCamera mi_camera_on_grid(const MiCamera *camera, const MiGrid *grid);

// One of the eight corners of the grid, moved inwards by `inset` voxels.
MiVec mi_grid_corner(const MiGrid *grid, int corner, double inset);
