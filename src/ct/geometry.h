// A CT scan's geometry: one camera matrix per view, whatever it was described by.
#pragma once

#include "base/grid.h"

typedef enum {
  MI_BEAM_CONE, // a fan is a cone with one row
  MI_BEAM_PARALLEL,
} MiBeam;

// Indices of pairs that describe the detector.
enum {
  MI_COLUMN,
  MI_ROW
};

// (a, b, w) = matrix · (x, y, z, 1); column = a / w, row = b / w, with pixel centres at whole
// numbers from 0. Cone: the third row is scaled so that w is the depth in mm in front of the
// source. Parallel: the third row is (0, 0, 0, 1).
typedef struct {
  double matrix[3][4];
} MiCamera;

// What a camera matrix says, in terms that can be drawn.
typedef struct {
  double source[3];    // parallel: the origin
  double direction[3]; // unit, along the central ray; parallel: axes[0] × axes[1]
  double axes[2][3];   // unit, across the beam: the gradients of column and row
  double focal[2];     // cone: source-detector distance in pixels; parallel: pixels per mm
  double principal[2]; // the pixel that the ray from `source` along `direction` meets
} MiCameraParts;

// Returns w: the depth in a cone, 1 in a parallel beam.
double mi_camera_project(const MiCamera *camera, const double point[3], double pixel[2]);
void mi_camera_decompose(const MiCamera *camera, MiBeam beam, MiCameraParts *parts);
// The ray is start + t step. Cone: `start` is the source and t the depth. Parallel: `start` is the
// ray's point nearest the origin, and `step` a unit vector.
void mi_camera_ray(const MiCamera *camera, MiBeam beam, const double pixel[2], double start[3],
                   double step[3]);
// Renumbers the pixels: new (column, row) = map · (column, row, 1).
void mi_camera_remap(MiCamera *camera, const double map[2][3]);

#define MI_CT_MAX_PIXELS 65536 // along either side of the detector
#define MI_CT_MAX_VIEWS (1 << 24)

// Projections on it are stored [view][row][column]. Once shared it is no longer written to.
typedef struct {
  MiBeam beam;
  int columns, rows, views;
  MiCamera *cameras;
} MiCtGeometry;

static inline gsize mi_ct_geometry_count(const MiCtGeometry *geometry) {
  return (gsize)geometry->columns * geometry->rows * geometry->views;
}

// The cameras are all zeros.
MiCtGeometry *mi_ct_geometry_new(MiBeam beam, int columns, int rows, int views);
// From one matrix a view, by rows: 3 × 4 of any scale and sign for a cone, whose origin must lie
// in front of the source, or 2 × 4 for a parallel beam. The error names the first unusable view.
MiCtGeometry *mi_ct_geometry_from_matrices(MiBeam beam, int columns, int rows, int views,
                                           const double *numbers, GError **error);
MiCtGeometry *mi_ct_geometry_ref(MiCtGeometry *geometry);
void mi_ct_geometry_unref(MiCtGeometry *geometry);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiCtGeometry, mi_ct_geometry_unref)

// These also accept a geometry that lives on the stack.
MiCtGeometry *mi_ct_geometry_copy(const MiCtGeometry *geometry);
// The views first, first + stride, ...
MiCtGeometry *mi_ct_geometry_subset(const MiCtGeometry *geometry, int first, int stride);

// The part of a detector that is used: `size` bins of `bin` pixels each, from pixel `first`.
typedef struct {
  int first[2], size[2], bin[2];
} MiDetectorWindow;

MiCtGeometry *mi_ct_geometry_crop(const MiCtGeometry *geometry, const MiDetectorWindow *window);

// Whether z runs along the rows of the images, from column to column.
gboolean mi_ct_geometry_is_sideways(const MiCtGeometry *geometry);
// With columns and rows exchanged.
MiCtGeometry *mi_ct_geometry_transpose(const MiCtGeometry *geometry);
