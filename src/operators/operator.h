// A linear map between vectors on the device, with its exact adjoint. Failures and Stop are sticky
// in the MiCompute, so no call here returns an error.
#pragma once

#include "compute/vector.h"

typedef struct MiOperator MiOperator;

// The Poisson model: expected = factors * (A image) + background.
typedef struct {
  const MiBuffer *counts;     // NULL: each is 1, as in list mode
  const MiBuffer *factors;    // NULL: 1
  const MiBuffer *background; // NULL: 0
  MiBuffer *expected;         // written
} MiRatioTerms;

typedef struct {
  void (*forward)(MiOperator *self, MiBuffer *data, const MiBuffer *image);
  void (*adjoint)(MiOperator *self, MiBuffer *image, const MiBuffer *data);
  // Optional: mi_operator_ratio_pass() in one go, for an operator that can reuse its weights.
  void (*ratio_pass)(MiOperator *self, MiBuffer *back, const MiBuffer *image,
                     const MiRatioTerms *terms);
  // Optional: releases what the operator holds besides this struct.
  void (*clear)(MiOperator *self);
} MiOperatorClass;

// The first member of every operator's own struct.
struct MiOperator {
  const MiOperatorClass *klass;
  MiCompute *compute;
  gsize domain_length; // floats in an image
  gsize range_length;  // floats in the data
};

// For implementations: `size` zeroed bytes that start with a filled MiOperator.
gpointer mi_operator_new(gsize size, const MiOperatorClass *klass, MiCompute *compute,
                         gsize domain_length, gsize range_length);
MiOperator *mi_operator_ref(MiOperator *op);
// Accepts NULL.
void mi_operator_unref(MiOperator *op);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiOperator, mi_operator_unref)

// Each overwrites all of its first vector.
void mi_operator_forward(MiOperator *op, MiBuffer *data, const MiBuffer *image);
void mi_operator_adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data);

// back = Aᵀ(factors * counts / expected), the heart of every EM-like update. Bins that expect
// 1e-35 or less add nothing.
void mi_operator_ratio_pass(MiOperator *op, MiBuffer *back, const MiBuffer *image,
                            const MiRatioTerms *terms);

// For implementations: the same from a forward and a back projection.
void mi_operator_ratio_in_steps(MiOperator *op, MiBuffer *back, const MiBuffer *image,
                                const MiRatioTerms *terms);

// `outer` after `inner`. Both get a new reference.
MiOperator *mi_operator_chain(MiOperator *outer, MiOperator *inner);

// diag(factors) after `op`. Both get a new reference.
MiOperator *mi_operator_weighted(MiOperator *op, MiBuffer *factors);
