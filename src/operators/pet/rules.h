// What the kernels and the plain C projectors have in common.
#pragma once

#include "operators/pet/projector.h"

static inline int mi_tof_values_per_line(const MiTof *tof) {
  return tof->kind == MI_TOF_SINOGRAM ? MAX(tof->n_bins, 1) : 1;
}

// In sigmas, also where no cut is asked for.
double mi_tof_cut(const MiTof *tof);
// Of the cylinder that YRT-PET cuts lines to.
double mi_pet_clip_radius(const MiGrid *grid);

// These fail the context on settings or lines that make no sense.
void mi_tof_check(MiCompute *compute, const MiTof *tof);
void mi_pet_check_rings(MiCompute *compute, const MiRingLines *lines);
// For a detector id that is out of range.
void mi_pet_fail_on_detector(MiCompute *compute);
