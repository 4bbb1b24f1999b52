// What SIRT, OS-SART and PDHG share. All minimise  ½ ⟨A x − b, W (A x − b)⟩ + P(x),  where W
// divides each ray by its length in the volume, and P is weighted by the column sums c = Aᵀ1.
// Then AᵀW A ≤ diag(c), so steps scaled by 1 / c need no operator norm and suit voxels of any size.
#pragma once

#include "solvers/method.h"

typedef struct {
  MiSolver parent;
  MiBuffer **ray_weights; // W, by subset; 0 for rays that miss
  MiBuffer *columns;      // c, and 0 in voxels that no ray meets
  MiBuffer *peak;         // the greatest column sum of any one subset
  MiBuffer *back;
  double data_norm; // ‖b‖², or 1 for empty data
  float lowest;     // 0 for a non-negative image, otherwise −∞
} MiWeighted;

extern const MiSetting mi_setting_non_negative;

void mi_weighted_start(MiSolver *solver);

// residual = W (b − A image) over one subset. Returns its term of the squared relative residual.
double mi_weighted_residual(MiWeighted *weighted, guint subset, MiBuffer *residual,
                            const MiBuffer *image);
