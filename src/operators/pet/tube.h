// The tubes of response: the orthogonal distance and the volume of intersection.
#pragma once

#include "operators/pet/model.h"

static inline gboolean mi_pet_is_tube(const MiPetModel *model) {
  return model->kernel == MI_PET_ORTHOGONAL || model->kernel == MI_PET_VOLUME;
}

// Across the scanner's axis and along it.
void mi_pet_tube_radii(const MiPetBox *box, const MiPetModel *model, float radii[2]);

#define MI_PET_PROFILE_LENGTH (MI_PET_PROFILE_STEPS + 2)

// The table of kernels/pet/tube.h.
MiBuffer *mi_pet_tube_profile_new(MiCompute *compute, const MiPetBox *box, const MiPetModel *model);
