#include "operators/operator.h"

typedef struct {
  MiOperator parent;
  MiOperator *outer, *inner;
} Chain;

static MiBuffer *new_middle(const Chain *self) {
  return mi_vector_new(self->parent.compute, self->inner->range_length);
}

static void chain_forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  Chain *self = (Chain *)op;
  g_autoptr(MiBuffer) middle = new_middle(self);
  mi_operator_forward(self->inner, middle, image);
  mi_operator_forward(self->outer, data, middle);
}

static void chain_adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  Chain *self = (Chain *)op;
  g_autoptr(MiBuffer) middle = new_middle(self);
  mi_operator_adjoint(self->outer, middle, data);
  mi_operator_adjoint(self->inner, image, middle);
}

static void chain_ratio_pass(MiOperator *op, MiBuffer *back, const MiBuffer *image,
                             const MiRatioTerms *terms) {
  Chain *self = (Chain *)op;
  g_autoptr(MiBuffer) middle = new_middle(self);
  g_autoptr(MiBuffer) middle_back = new_middle(self);
  mi_operator_forward(self->inner, middle, image);
  mi_operator_ratio_pass(self->outer, middle_back, middle, terms);
  mi_operator_adjoint(self->inner, back, middle_back);
}

static void chain_clear(MiOperator *op) {
  Chain *self = (Chain *)op;
  mi_operator_unref(self->outer);
  mi_operator_unref(self->inner);
}

MiOperator *mi_operator_chain(MiOperator *outer, MiOperator *inner) {
  static const MiOperatorClass klass = {chain_forward, chain_adjoint, chain_ratio_pass,
                                        chain_clear};
  g_return_val_if_fail(outer->domain_length == inner->range_length, NULL);
  Chain *self = mi_operator_new(sizeof *self, &klass, outer->compute, inner->domain_length,
                                outer->range_length);
  self->outer = mi_operator_ref(outer);
  self->inner = mi_operator_ref(inner);
  return &self->parent;
}
