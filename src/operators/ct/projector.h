// CT projectors. Volumes are [z][y][x] in 1/mm; projections are [view][row][column] line integrals.
#pragma once

#include "base/task.h"
#include "ct/geometry.h"
#include "operators/inverse.h"

typedef enum {
  MI_CT_CUTTING_VOXEL,
  MI_CT_FOOTPRINT, // TT
  MI_CT_SIDDON,
  MI_CT_JOSEPH,
} MiCtKernel;

typedef struct {
  MiCtKernel kernel;
  gboolean double_precision;
  gboolean cos_scaling;  // instead of the exact solid angle
  gboolean no_elevation; // leave out the elevation correction
  int rays;              // Siddon: K x K rays a pixel; 0 means 1
  gboolean fits_rays;    // K follows from the voxels instead, so a refined box gets more
} MiCtModel;

// Changes `model` where the geometry or the device rules it out, and says so in a note. `device`
// may be NULL.
void mi_ct_model_adapt(MiCtModel *model, const MiCtGeometry *geometry, const MiGrid *grid,
                       const MiDevice *device, const MiTask *task);

// The geometry is copied. A subset is a geometry with fewer views. Pixels and views that the grid
// cannot reach cost next to nothing.
//
// The projections of adjoining slabs add up to that of the whole. For that, adapt the model to the
// whole and clear `fits_rays`, and give a detector of one row no slab of one slice.
MiOperator *mi_ct_projector_new(MiCompute *compute, const MiGrid *grid,
                                const MiCtGeometry *geometry, const MiCtModel *model);

// Local refinement. `fine` covers whole voxels of `coarse`, which then take no part. The domain
// is the coarse volume followed by the fine one.
MiOperator *mi_ct_refined_projector_new(MiCompute *compute, const MiGrid *coarse,
                                        const MiGrid *fine, const MiCtGeometry *geometry,
                                        const MiCtModel *model);

// Filtered back-projection (parallel and fan beam) or FDK (cone beam), with short-scan and
// offset-detector weights as the geometry needs. NULL, with the reason, for a trajectory that it
// cannot invert. `projections` gets a new reference.
MiInverse *mi_ct_fbp_new(MiCompute *compute, const MiGrid *grid, const MiCtGeometry *geometry,
                         MiBuffer *projections, const MiRampFilter *filter, const MiTask *task,
                         GError **error);

// What an operator allocates. The vectors that it is given do not count.
typedef struct {
  guint64 held;    // while it lives
  guint64 passing; // the most besides, during a call
} MiCtBytes;

// For the operators above, on one OpenCL device. A NULL `compute` is this computer's processor.
MiCtBytes mi_ct_projector_bytes(const MiCompute *compute, const MiGrid *grid,
                                const MiCtGeometry *geometry, const MiCtModel *model);
MiCtBytes mi_ct_refined_projector_bytes(const MiCompute *compute, const MiGrid *coarse,
                                        const MiGrid *fine, const MiCtGeometry *geometry,
                                        const MiCtModel *model);
// 0 for a trajectory that FBP cannot invert.
MiCtBytes mi_ct_fbp_bytes(const MiCompute *compute, const MiGrid *grid,
                          const MiCtGeometry *geometry);
