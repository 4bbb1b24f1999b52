// The cutting voxel projector and the TT footprint, for the cameras that upright.h accepts.
#pragma once

#include "operators/ct/projector.h"

MiOperator *mi_ct_cut_projector_new(MiCompute *compute, const MiGrid *grid,
                                    const MiCtGeometry *geometry, const MiCtModel *model);
MiCtBytes mi_ct_cut_projector_bytes(const MiCompute *compute, const MiGrid *grid,
                                    const MiCtGeometry *geometry, const MiCtModel *model);
