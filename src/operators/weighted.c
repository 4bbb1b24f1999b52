#include "operators/operator.h"

typedef struct {
  MiOperator parent;
  MiOperator *inner;
  MiBuffer *factors;
} Weighted;

static MiBuffer *times_factors(const Weighted *self, const MiBuffer *data) {
  MiBuffer *product = mi_vector_new(self->parent.compute, self->parent.range_length);
  mi_vector_multiply(product, data, self->factors);
  return product;
}

static void weighted_forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  Weighted *self = (Weighted *)op;
  mi_operator_forward(self->inner, data, image);
  mi_vector_multiply(data, data, self->factors);
}

static void weighted_adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  Weighted *self = (Weighted *)op;
  g_autoptr(MiBuffer) weighted = times_factors(self, data);
  mi_operator_adjoint(self->inner, image, weighted);
}

static void weighted_ratio_pass(MiOperator *op, MiBuffer *back, const MiBuffer *image,
                                const MiRatioTerms *terms) {
  Weighted *self = (Weighted *)op;
  g_autoptr(MiBuffer) factors =
      terms->factors ? times_factors(self, terms->factors) : mi_buffer_ref(self->factors);
  MiRatioTerms inner_terms = *terms;
  inner_terms.factors = factors;
  mi_operator_ratio_pass(self->inner, back, image, &inner_terms);
}

static void weighted_clear(MiOperator *op) {
  Weighted *self = (Weighted *)op;
  mi_operator_unref(self->inner);
  mi_buffer_unref(self->factors);
}

MiOperator *mi_operator_weighted(MiOperator *op, MiBuffer *factors) {
  static const MiOperatorClass klass = {weighted_forward, weighted_adjoint, weighted_ratio_pass,
                                        weighted_clear};
  g_return_val_if_fail(mi_vector_length(factors) == op->range_length, NULL);
  Weighted *self =
      mi_operator_new(sizeof *self, &klass, op->compute, op->domain_length, op->range_length);
  self->inner = mi_operator_ref(op);
  self->factors = mi_buffer_ref(factors);
  return &self->parent;
}
