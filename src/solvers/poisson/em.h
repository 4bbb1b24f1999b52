// What the algorithms for Poisson data share. For subset m, with A its operator,
//
//   sₘ = Aᵀ1,  s = Σ sₘ,  eₘ = Aᵀ(y / (A x + background)),
//
// and the gradient of its log-likelihood is eₘ − sₘ.
#pragma once

#include "solvers/method.h"

typedef struct {
  MiSolver parent;
  MiBuffer *sensitivity; // s, and 0 in voxels that no subset sees
  MiBuffer *peak;        // the greatest sₘ of each voxel
  MiBuffer *back;        // eₘ of the latest pass
  double counts;
  double background; // its sum over a histogram; unknown, and 0, for list mode
  double mean;       // the value of the uniform image that explains all counts
} MiEm;

// The images above with the estimate, and the expected counts with their ratios.
#define MI_EM_FOOTPRINT(more_images, per_subset) \
  { .images = 4 + (more_images), .images_per_subset = (per_subset), .subset_data = 2 }

void mi_em_start(MiSolver *solver);

// Projects the estimate to get eₘ. Returns the subset's term of the objective.
double mi_em_pass(MiEm *em, guint subset);
