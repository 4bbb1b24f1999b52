// Siddon's and Joseph's projectors in plain C and double precision, for a context of which
// mi_compute_is_plain() holds. Each takes the arguments, and keeps the conventions, of the function
// that it stands in for. Any other model is a failure of the context.
#pragma once

#include "operators/ct/projector.h"
#include "operators/pet/projector.h"

// For mi_pet_lines_new().
MiOperator *mi_plain_lines_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                               const MiLines *lines);
// For mi_pet_rings_new().
MiOperator *mi_plain_rings_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                               const MiRingLines *lines);
// For mi_ct_projector_new().
MiOperator *mi_plain_ct_new(MiCompute *compute, const MiGrid *grid, const MiCtGeometry *geometry,
                            const MiCtModel *model);
