// The COSEM family keeps the complete data Cₘ = x^(1/h) eₘ of every subset's latest visit, and
// makes each image from all of them.
#pragma once

#include "solvers/poisson/em.h"

typedef struct {
  MiEm parent;
  double power;     // h
  MiBuffer **parts; // Cₘ
  MiBuffer *total;  // Σ Cₘ
  double *trues;    // ⟨x, eₘ⟩ by subset: the counts that the image accounts for
} MiComplete;

#define MI_COMPLETE_FOOTPRINT MI_EM_FOOTPRINT(1, 1)

// Fills every Cₘ from the first estimate.
void mi_complete_start(MiComplete *complete, double power);
// mi_em_pass(), after which Cₘ is renewed.
double mi_complete_pass(MiComplete *complete, guint subset);
void mi_complete_list_state(MiSolver *solver, MiSolverState *state);
