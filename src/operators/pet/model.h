// A projector's model and time-of-flight settings, as the kernels take them.
#pragma once

#include "operators/pet/frame.h"

// Fails the context on settings that make no sense.
MiPetSetup mi_pet_setup(const MiPetFrame *frame, const MiPetModel *model, const MiTof *tof);

// For a model whose working memory could not be counted in an int.
void mi_pet_fail_on_width(MiCompute *compute);

// The kernel `name` of `file`, built for the model and the kind of TOF.
MiKernel *mi_pet_kernel(MiCompute *compute, const char *file, const char *name,
                        const MiPetModel *model, const MiTof *tof);

// The table of kernels/pet/tube.h, or NULL for a model that is no tube.
MiBuffer *mi_pet_profile_new(const MiPetFrame *frame, const MiPetModel *model);
