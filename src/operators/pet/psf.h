// Blurring in image space: the scanner's point-spread function, or a filter after reconstruction.
#pragma once

#include "base/grid.h"
#include "operators/operator.h"
#include "pet/psf.h"

// One kernel for each of x, y and z, with taps one voxel apart. They are used as given:
//   out[i] = Σ taps[h + j] · in[i − j]  for j = −h … h
typedef struct {
  const float *taps[3];
  int length[3]; // 2h + 1
  gboolean wrap; // around the faces of the image, as YRT-PET does; otherwise zeros lie beyond them
} MiSeparablePsf;

// The taps are copied.
MiOperator *mi_psf_separable_new(MiCompute *compute, const MiGrid *grid, const MiSeparablePsf *psf);

#define MI_GAUSSIAN_REACH_SIGMAS 4

// A Gaussian sampled at voxel centres out to that, with a sum of 1. `fwhm` is in millimetres
// along x, y and z; 0 leaves that axis alone.
MiOperator *mi_psf_gaussian_new(MiCompute *compute, const MiGrid *grid, const double fwhm[3],
                                gboolean wrap);

// Each voxel becomes the mean of its neighbours under the Gaussians of the node nearest to it. A
// Gaussian reaches max(1, floor(cut · sigma / voxel) − 1) voxels. As `yrt_pet`, the blur wraps
// around, and the nodes are placed from the centre of the image instead of the scanner's.
MiOperator *mi_psf_variant_new(MiCompute *compute, const MiGrid *grid, const MiPsfField *field,
                               gboolean yrt_pet);
