// The projectors of a streaming context (compute/host.h), whose vectors may be larger than any of
// its devices. Each takes the arguments, and gives the results, of the function it stands in for.
#pragma once

#include "operators/ct/projector.h"
#include "operators/pet/projector.h"

// For mi_pet_lines_new().
MiOperator *mi_streamed_lines_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                                  const MiLines *lines);
// For mi_pet_rings_new().
MiOperator *mi_streamed_rings_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                                  const MiRingLines *lines);
// For mi_ct_projector_new().
MiOperator *mi_streamed_ct_new(MiCompute *compute, const MiGrid *grid, const MiCtGeometry *geometry,
                               const MiCtModel *model);
