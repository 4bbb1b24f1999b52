// The second half of FBP, on an OpenCL device: the host's side of kernels/ct/fbp.cl.
#pragma once

#include "operators/ct/pinhole.h"
#include "operators/plain/fbp.h"

#define MI_FBP_SLACK 64 // floats that the kernels may load past the last view

// MI_COLUMN or MI_ROW: the index along which the filtered pixels are best stored as neighbours.
int mi_fbp_fastest_side(const MiCompute *compute, const MiGrid *grid, MiVec rotation_axis);

// As mi_plain_fbp_add(), with the views' values in `values`.
void mi_fbp_device_add(MiBuffer *image, const MiGrid *grid, const MiFilteredViews *views,
                       const MiBuffer *values, MiPace *pace);
