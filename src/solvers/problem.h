// What a solver is given: operators and vectors, never a geometry or a device.
#pragma once

#include "base/grid.h"
#include "operators/inverse.h"

typedef enum {
  MI_NOISE_POISSON,  // PET: data ~ Poisson(A x + background)
  MI_NOISE_GAUSSIAN, // CT: least squares on A x = data
} MiNoise;

typedef struct {
  MiOperator *op;        // A, with every factor and blur
  MiBuffer *data;        // Poisson: NULL for list mode, where each value is 1
  MiBuffer *background;  // Poisson; may be NULL
  MiBuffer *sensitivity; // Poisson: Aᵀ1 over all lines this subset could have measured
} MiSubset;

// It owns every pointer in it. Subsets are listed in the order in which they are visited.
typedef struct {
  MiCompute *compute;
  MiNoise noise;
  // The unknowns are the voxels of each grid in turn. The second grid is a locally refined box.
  MiGrid grids[2];
  guint n_grids;
  MiSubset *subsets;
  guint n_subsets;
  MiInverse *inverse; // for an analytic algorithm, which has no subsets
  MiBuffer *initial;  // NULL lets the solver choose a start that fits the scale of the data
  MiBuffer *anatomy;  // on grids[0], for anatomical priors; may be NULL
  // Poisson: a subset does not update voxels whose sensitivity is at or below this. Voxels that no
  // subset sees are 0.
  float least_sensitivity;
} MiProblem;

MiProblem *mi_problem_new(MiCompute *compute, MiNoise noise, const MiGrid *grid, guint n_subsets);
void mi_problem_free(MiProblem *problem);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiProblem, mi_problem_free)

// The voxels of all grids.
gsize mi_problem_unknowns(const MiProblem *problem);
