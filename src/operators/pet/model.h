// A projector's grid, model and time-of-flight settings, as the kernels take them.
#pragma once

#include "../../../kernels/pet/setup.h"
#include "operators/pet/rules.h"

// Floats in a padded copy of the image; see MiPetBox.
gsize mi_pet_padded_length(const MiGrid *grid, gboolean paired);

// `max_blocks` is 0 where they are too many to count.
MiPetSetup mi_pet_setup(const MiGrid *grid, const MiPetModel *model, const MiTof *tof,
                        gboolean paired);

// Of a voxel.
double mi_pet_largest_side(const MiPetBox *box);

// The most millimetres of a line from one plane to the next.
static inline double mi_pet_longest_step(const MiPetBox *box) {
  return 1.7321 * mi_pet_largest_side(box);
}

// No value has more weight than this in any voxel.
double mi_pet_greatest_weight(const MiPetSetup *setup, const MiPetModel *model, const MiTof *tof,
                              gsize n_lines);

// For a model whose working memory could not be counted in an int.
void mi_pet_fail_on_width(MiCompute *compute);

// The kernel `name` of `file`, built for the model and the kind of TOF.
MiKernel *mi_pet_kernel(MiCompute *compute, const char *file, const char *name,
                        const MiPetModel *model, const MiTof *tof);
