// A projector's model and time-of-flight settings, as the kernels take them.
#pragma once

#include "operators/pet/frame.h"

// Fails the context on settings that make no sense.
MiPetSetup mi_pet_setup(const MiPetFrame *frame, const MiPetModel *model, const MiTof *tof);

// The kernel's build options, for g_free().
char *mi_pet_options(const MiPetModel *model, MiTofKind tof);

// The table of kernels/pet/tube.h, or NULL for a model that is no tube.
MiBuffer *mi_pet_profile_new(const MiPetFrame *frame, const MiPetModel *model);

static inline int mi_tof_values_per_line(const MiTof *tof) {
  return tof->kind == MI_TOF_SINOGRAM ? MAX(tof->n_bins, 1) : 1;
}
