#include "operators/pet/lines.h"

MiOperator *mi_pet_rings_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiRingLines *lines) {
  return mi_pet_ring_lines_new(compute, grid, model, lines);
}
