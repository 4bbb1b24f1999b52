// A subset of a sinogram has far more lines than bins. Stacking pieces of it keeps only one piece's
// lines in memory at a time.
#include "operators/sinogram/sum.h"

typedef struct {
  MiOperator parent;
  GPtrArray *operators;
} Stack;

static void stack_forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  const GPtrArray *operators = ((Stack *)op)->operators;
  gsize offset = 0;
  for (guint i = 0; i < operators->len; i++) {
    MiOperator *inner = operators->pdata[i];
    g_autoptr(MiBuffer) piece = mi_vector_new(op->compute, inner->range_length);
    mi_operator_forward(inner, piece, image);
    mi_buffer_copy(data, offset, piece, 0, piece->bytes);
    offset += piece->bytes;
  }
}

static void stack_adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  const GPtrArray *operators = ((Stack *)op)->operators;
  g_autoptr(MiBuffer) share = mi_vector_new(op->compute, op->domain_length);
  gsize offset = 0;
  for (guint i = 0; i < operators->len; i++) {
    MiOperator *inner = operators->pdata[i];
    g_autoptr(MiBuffer) piece = mi_vector_new(op->compute, inner->range_length);
    mi_buffer_copy(piece, 0, data, offset, piece->bytes);
    offset += piece->bytes;
    mi_operator_adjoint(inner, i == 0 ? image : share, piece);
    if (i > 0)
      mi_vector_combine(image, 1, image, 1, share);
  }
}

static void stack_clear(MiOperator *op) {
  g_ptr_array_unref(((Stack *)op)->operators);
}

MiOperator *mi_operator_stack(GPtrArray *operators) {
  static const MiOperatorClass klass = {stack_forward, stack_adjoint, NULL, stack_clear};
  const MiOperator *first = operators->pdata[0];
  gsize length = 0;
  for (guint i = 0; i < operators->len; i++)
    length += ((MiOperator *)operators->pdata[i])->range_length;
  Stack *self = mi_operator_new(sizeof *self, &klass, first->compute, first->domain_length, length);
  self->operators = operators;
  return &self->parent;
}
