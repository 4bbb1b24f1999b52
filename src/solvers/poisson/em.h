// What the algorithms for Poisson data share. For subset m, with A its operator,
//
//   sₘ = Aᵀ1,  s = Σ sₘ,  eₘ = Aᵀ(y / (A x + background)),
//
// and g is the slope of the penalty (penalty.h). The subset's share of the objective then has the
// gradient eₘ − sₘ (1 + g).
#pragma once

#include "solvers/method.h"

typedef struct {
  MiSolver parent;
  MiBuffer *sensitivity; // s, and 0 in voxels that no subset sees
  MiBuffer *peak;        // the greatest sₘ of each voxel
  MiBuffer *back;        // eₘ of the latest pass
  gboolean *has_counts;  // by subset
  double counts;
  double background; // its sum over a histogram; unknown, and 0, for list mode
  double mean;       // the value of the uniform image that explains all counts
} MiEm;

// The images above with the estimate, and the expected counts.
#define MI_EM_FOOTPRINT(more_images, per_subset) \
  { .images = 4 + (more_images), .images_per_subset = (per_subset), .subset_data = 1 }

void mi_em_start(MiSolver *solver);

// Computes eₘ at the estimate. Returns the subset's log-likelihood.
double mi_em_project(MiEm *em, guint subset);
// Computes eₘ and g at the estimate. Returns the subset's share of the objective.
double mi_em_pass(MiEm *em, guint subset);

// A multiplicative update never leaves 0, so some algorithms keep voxels above this.
static inline float mi_em_lowest(const MiEm *em) {
  return 1e-6 * em->mean;
}

// x ← x + θ (x eₘ / (sₘ (1 + g)) − x), where θ = sₘ / (`share` · s), or 1 for a `share` of 0.
void mi_em_update(MiEm *em, guint subset, double share);

// A step along the gradient:  x ← x + λ x (eₘ − sₘ (1 + g)) / p,  p = `scaling` / `parts`.
typedef struct {
  double relaxation; // λ
  const MiBuffer *scaling;
  guint parts;      // 0 counts as 1
  gboolean bounded; // min(x, U − x) replaces the factor x, and x stays below U
} MiAscent;

// The pass and the step. Returns what mi_em_pass() does.
double mi_em_ascend(MiEm *em, guint subset, MiAscent ascent);
