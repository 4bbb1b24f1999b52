// One column of a CT system matrix: the shadow of a single voxel of 1/mm on a flat detector.
// Failures stay in the context.
#pragma once

#include "base/settings.h"
#include "compute/compute.h"
#include "ct/geometry.h"
#include "draw/plane.h"
#include "draw/plot.h"

// The detector only numbers the pixels: a shadow is followed beyond its edges.
typedef struct {
  MiChoice choice;
  double source_axis, source_detector, pixel;
  int columns, rows;
  MiGrid voxel;
  int rays; // Siddon takes this many along each side of a pixel
} MiVoxelSetUp;

// Those in which Kulvait, Moosmann and Rose measure the cutting voxel projector's accuracy.
#define MI_VOXEL_SET_UPS 3
extern const MiVoxelSetUp mi_voxel_set_ups[MI_VOXEL_SET_UPS];

// The voxel may be moved this far along each axis, which keeps it clear of source and detector.
#define MI_VOXEL_REACH 200
#define MI_VOXEL_MOST_RAYS 16

typedef enum {
  MI_FOOTPRINT_CUTTING_VOXEL,
  MI_FOOTPRINT_TT,
  MI_FOOTPRINT_SIDDON,
  MI_FOOTPRINT_DENSE, // the truth that the others are judged by
  MI_N_FOOTPRINTS,
} MiFootprintKind;

extern const MiChoice mi_footprint_kinds[MI_N_FOOTPRINTS];

typedef struct {
  MiCamera camera;
  MiPlane *planes[MI_N_FOOTPRINTS];  // of the same pixels, in mm
  double errors[MI_FOOTPRINT_DENSE]; // 100 ‖plane − dense‖ / ‖dense‖
} MiFootprints;

// `degrees` is the angle of MiOrbit.
MiFootprints mi_footprints(const MiVoxelSetUp *set_up, double degrees, MiCompute *compute);
void mi_footprints_clear(MiFootprints *footprints);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiFootprints, mi_footprints_clear)

// A footprint less the dense one.
MiPlane *mi_footprint_difference(const MiFootprints *footprints, MiFootprintKind kind);

// footprint-base.c
// The voxel from above. Each point of its base holds the percentage of the cutting voxel footprint
// that falls in the point's detector column.
MiPlane *mi_footprint_base(const MiFootprints *footprints, const MiVoxelSetUp *set_up);

// The errors of `count` views, evenly spread over a turn from 0°.
#define MI_ERROR_CURVE_MOST_VIEWS 360
typedef struct {
  int count, done;
  double degrees[MI_ERROR_CURVE_MOST_VIEWS];
  double errors[MI_FOOTPRINT_DENSE][MI_ERROR_CURVE_MOST_VIEWS];
} MiErrorCurve;

// Adds up to `views` more.
void mi_error_curve_extend(MiErrorCurve *curve, const MiVoxelSetUp *set_up, int views,
                           MiCompute *compute);
double mi_error_curve_mean(const MiErrorCurve *curve, MiFootprintKind kind);
MiPlot *mi_error_curve_plot(const MiErrorCurve *curve);
