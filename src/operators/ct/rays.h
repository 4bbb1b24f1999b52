// Siddon's and Joseph's projectors, for any cameras.
#pragma once

#include "operators/ct/projector.h"

MiOperator *mi_ct_ray_projector_new(MiCompute *compute, const MiGrid *grid,
                                    const MiCtGeometry *geometry, const MiCtModel *model);
MiCtBytes mi_ct_ray_projector_bytes(const MiCompute *compute, const MiGrid *grid,
                                    const MiCtGeometry *geometry, const MiCtModel *model);
