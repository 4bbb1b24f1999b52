// What the host works out for the kernels of the cutting voxel projector and the TT footprint.
// Views are taken a chunk at a time, through a working copy that is laid out for the kernels and
// small enough to stay in the cache.
#pragma once

#include "operators/ct/projector.h"
#include "operators/ct/shadow.h"

#define MI_CUT_SLACK 64 // floats that kernels/ct/stacks.cl may load past the last line

// The Setup of kernels/ct/cuts.h.
typedef struct {
  gint32 size[3];
  float voxel[3];
  gint32 columns, rows, moments, is_layered;
  gint32 column_stride, view_stride, stack_stride;
} MiCutSetup;

// The Setup of kernels/ct/pixels.cl.
typedef struct {
  gint32 columns, rows, line_stride, view_stride, copies, scaling;
} MiCutPixelSetup;

typedef struct {
  MiCutSetup setup;
  MiCutPixelSetup pixel_setup;
  gboolean by_stacks;
  int lanes; // stacks that a work-item takes at once on a CPU
  int n_views, chunk;
  // Floats of working memory, which lasts for one call. 0 where there is none.
  gsize working_length, stacks_length, scratch_length;
} MiCutPlan;

// `line_stride` is the width of the whole detector.
MiCutPlan mi_cut_plan(const MiCompute *compute, const MiGrid *grid, const MiCtGeometry *windows,
                      int line_stride, const MiCtModel *model);
MiCtBytes mi_cut_plan_bytes(const MiCutPlan *plan, const MiCompute *compute,
                            const MiCtModel *model);

typedef struct {
  MiBuffer *upright, *pixels; // the View of kernels/ct/cuts.h, and that of pixels.cl
  double greatest_weight;     // of a voxel in a pixel of the working copy
} MiCutViews;

// Also sets those parts of the plan's setup that depend on the cameras.
MiCutViews mi_cut_views_upload(MiCompute *compute, MiCutPlan *plan, const MiGrid *grid,
                               const MiShadow *shadow, const MiCtModel *model);
