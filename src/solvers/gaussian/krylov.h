// What CGLS and LSQR share. Both minimise  ‖A x − b‖² + δ ⟨x, V x⟩,  where V holds each voxel's
// volume over that of the first grid's. They also precondition with V, so that a refined box
// converges as it would in a volume that is fine throughout.
#pragma once

#include "solvers/method.h"

typedef struct {
  MiSolver parent;
  MiOperator *op;     // A
  double data_norm;   // ‖b‖², or 1 for empty data
  double damping;     // δ
  MiBuffer *residual; // b − A x at the start; the algorithm may overwrite it
} MiKrylov;

extern const MiSetting mi_setting_tikhonov;

void mi_krylov_start(MiKrylov *krylov);

// out = V^power x
void mi_krylov_weigh(MiKrylov *krylov, MiBuffer *out, double power, const MiBuffer *x);
// ⟨x, V^power x⟩
double mi_krylov_norm(MiKrylov *krylov, double power, const MiBuffer *x);
