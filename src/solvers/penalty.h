// A prior applied to a problem. With weights κ (the sensitivity) and the object's typical value μ,
//
//   P(x) = strength · μᵖ · Σⱼ κⱼ ρⱼ(x / μ),
//
// where p is 1 for Poisson and 2 for Gaussian noise, so that P scales as the data term does.
// Voxels with κ = 0 take no part, and each grid stands alone.
#pragma once

#include "solvers/prior.h"

typedef struct MiPenalty MiPenalty;

// Reads `weights` at once. A `typical` of 0, as for empty data, counts as 1.
MiPenalty *mi_penalty_new(const MiProblem *problem, const MiPrior *prior, MiPriorTuning tuning,
                          const MiBuffer *weights, double typical);
void mi_penalty_free(MiPenalty *penalty);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPenalty, mi_penalty_free)

// Computes the slope and the curvature at x, and returns P(x), or 0 for a prior without an energy.
// It may be stopped, unless the prior keeps state. Here and below, `penalty` may be NULL.
double mi_penalty_evaluate(MiPenalty *penalty, const MiBuffer *x);

// Appends the buffers that one evaluation leaves to the next.
void mi_penalty_list_state(const MiPenalty *penalty, GPtrArray *vectors);

// g = ∇P / κ
const MiBuffer *mi_penalty_slope(const MiPenalty *penalty);
// d, a bound on how fast g changes with x: a step of −g / d does not overshoot.
const MiBuffer *mi_penalty_curvature(const MiPenalty *penalty);
// Both as kernel arguments, which are null without a penalty.
#define MI_PENALTY_ARGUMENTS(penalty) \
  MI_BUFFER(mi_penalty_slope(penalty)), MI_BUFFER(mi_penalty_curvature(penalty))

// Σ κ x² / Σ κ |x|: the mean over the object, which empty space around it does not change.
double mi_typical_value(const MiBuffer *x, const MiBuffer *weights);

// How many images a penalty holds.
guint mi_penalty_images(const MiPrior *prior);
