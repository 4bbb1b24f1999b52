// The fast projector of listed lines on a CPU; see kernels/pet/sweep.cl.
#pragma once

#include "operators/pet/base.h"

// Whether it can serve: Joseph's method or Siddon's with one ray, and one value for each line.
gboolean mi_pet_can_sweep(MiPetTarget target, const MiPetModel *model, const MiTof *tof);

MiOperator *mi_pet_sweep_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiLines *lines);

MiPetMemory mi_pet_sweep_memory(MiPetTarget target, const MiGrid *grid, const MiLines *lines);
