// The projector that takes one line at a time, and so serves every model and geometry.
#pragma once

#include "operators/pet/projector.h"

MiOperator *mi_pet_ring_lines_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                                  const MiRingLines *lines);
