// Buffers of floats, and the operations that solvers are written in. The destination comes first
// and may also be a source.
#pragma once

#include "compute/kernel.h"

MiBuffer *mi_vector_new_filled(MiCompute *compute, gsize length, double value);
MiBuffer *mi_vector_new_from(MiCompute *compute, const float *values, gsize length);
MiBuffer *mi_vector_dup(const MiBuffer *x);

static inline gsize mi_vector_length(const MiBuffer *x) {
  return x->bytes / sizeof(float);
}

void mi_vector_read(const MiBuffer *x, float *values);
void mi_vector_copy(MiBuffer *out, const MiBuffer *x);
void mi_vector_fill(MiBuffer *out, double value);
// out = a x
void mi_vector_scale(MiBuffer *out, double a, const MiBuffer *x);
// out = a x + b y
void mi_vector_combine(MiBuffer *out, double a, const MiBuffer *x, double b, const MiBuffer *y);
void mi_vector_multiply(MiBuffer *out, const MiBuffer *x, const MiBuffer *y);
// out = x / y, and 0 where y is 0
void mi_vector_divide(MiBuffer *out, const MiBuffer *x, const MiBuffer *y);
// out = exp(a x)
void mi_vector_exp(MiBuffer *out, double a, const MiBuffer *x);
void mi_vector_clamp(MiBuffer *out, const MiBuffer *x, double low, double high);
// out = x where gate > threshold, and 0 elsewhere
void mi_vector_gate(MiBuffer *out, const MiBuffer *x, const MiBuffer *gate, double threshold);

// Each element of `x` several times in a row, so that they fill `out`.
void mi_vector_repeat(MiBuffer *out, const MiBuffer *x);

// Reductions wait for the queue. Partial sums are short, and are added in double on the host.
double mi_vector_sum(const MiBuffer *x);
double mi_vector_dot(const MiBuffer *x, const MiBuffer *y);
void mi_vector_range(const MiBuffer *x, float *least, float *greatest);

// Run kernels made with MAP and SUM of kernels/vector.h over `length` elements.
void mi_vector_map(MiKernel *kernel, gsize length, const MiArgument *arguments, gsize n_arguments);
double mi_vector_sum_terms(MiKernel *kernel, gsize length, const MiArgument *arguments,
                           gsize n_arguments);
#define MI_MAP(kernel, length, ...) mi_vector_map(kernel, length, MI_ARGUMENTS(__VA_ARGS__))
#define MI_SUM(kernel, length, ...) mi_vector_sum_terms(kernel, length, MI_ARGUMENTS(__VA_ARGS__))
