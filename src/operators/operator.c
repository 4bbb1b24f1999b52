#include "operators/operator.h"

gpointer mi_operator_new(gsize size, const MiOperatorClass *klass, MiCompute *compute,
                         gsize domain_length, gsize range_length) {
  MiOperator *op = g_atomic_rc_box_alloc0(size);
  *op = (MiOperator){klass, mi_compute_ref(compute), domain_length, range_length};
  return op;
}

MiOperator *mi_operator_ref(MiOperator *op) {
  return g_atomic_rc_box_acquire(op);
}

static void clear_operator(gpointer data) {
  MiOperator *op = data;
  if (op->klass->clear)
    op->klass->clear(op);
  mi_compute_unref(op->compute);
}

void mi_operator_unref(MiOperator *op) {
  if (op)
    g_atomic_rc_box_release_full(op, clear_operator);
}

static gboolean fits(const MiOperator *op, const MiBuffer *image, const MiBuffer *data) {
  return mi_vector_length(image) == op->domain_length && mi_vector_length(data) == op->range_length;
}

void mi_operator_forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  if (!mi_compute_ok(op->compute))
    return;
  g_return_if_fail(fits(op, image, data));
  op->klass->forward(op, data, image);
}

void mi_operator_adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  if (!mi_compute_ok(op->compute))
    return;
  g_return_if_fail(fits(op, image, data));
  op->klass->adjoint(op, image, data);
}

void mi_operator_ratio_pass(MiOperator *op, MiBuffer *back, const MiBuffer *image,
                            const MiRatioTerms *terms) {
  if (!mi_compute_ok(op->compute))
    return;
  g_return_if_fail(fits(op, image, terms->expected) && back->bytes == image->bytes);
  (op->klass->ratio_pass ? op->klass->ratio_pass : mi_operator_ratio_in_steps)(op, back, image,
                                                                               terms);
}

void mi_operator_ratio_in_steps(MiOperator *op, MiBuffer *back, const MiBuffer *image,
                                const MiRatioTerms *terms) {
  g_autoptr(MiBuffer) ratio = mi_vector_new(op->compute, op->range_length);
  mi_operator_forward(op, terms->expected, image);
  MI_MAP(mi_kernel_get(op->compute, "operator.cl", "poisson_ratio", NULL), op->range_length,
         MI_BUFFER(ratio), MI_BUFFER(terms->expected), MI_BUFFER(terms->counts),
         MI_BUFFER(terms->factors), MI_BUFFER(terms->background));
  mi_operator_adjoint(op, back, ratio);
}
