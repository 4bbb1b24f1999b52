#include "compute/vector.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

// These three agree with kernels/vector.h.
#define CPU_RUN 4096
#define GPU_RUN 64
#define GPU_GROUP 64

#define MAX_ARGUMENTS 32

static MiRange element_range(const MiKernel *kernel, gsize length, gsize gpu_run) {
  if (mi_compute_shape(mi_kernel_compute(kernel)) == MI_SHAPE_CPU)
    return MI_RANGE((length + CPU_RUN - 1) / CPU_RUN, 1);
  return MI_RANGE(mi_round_up((length + gpu_run - 1) / gpu_run, GPU_GROUP), GPU_GROUP);
}

static void launch_after(MiKernel *kernel, MiRange range, const MiArgument *leading,
                         gsize n_leading, const MiArgument *arguments, gsize n_arguments) {
  MiArgument all[MAX_ARGUMENTS];
  g_return_if_fail(n_leading + n_arguments <= MAX_ARGUMENTS);
  memcpy(all, leading, n_leading * sizeof *all);
  memcpy(all + n_leading, arguments, n_arguments * sizeof *all);
  mi_kernel_launch(kernel, range, all, n_leading + n_arguments);
}

void mi_vector_map(MiKernel *kernel, gsize length, const MiArgument *arguments, gsize n_arguments) {
  launch_after(kernel, element_range(kernel, length, 1), MI_ARGUMENTS(MI_ULONG(length)), arguments,
               n_arguments);
}

// Runs a reduction whose work-items each leave `width` values.
static double *read_partials(MiKernel *kernel, gsize length, gsize width, gsize *count,
                             const MiArgument *arguments, gsize n_arguments) {
  MiRange range = element_range(kernel, length, GPU_RUN);
  *count = range.items[0];
  g_autoptr(MiBuffer) partials = mi_vector_new(mi_kernel_compute(kernel), *count * width);
  launch_after(kernel, range, MI_ARGUMENTS(MI_ULONG(length), MI_BUFFER(partials)), arguments,
               n_arguments);
  g_autofree gpointer stored = g_malloc(mi_buffer_stored_bytes(partials));
  mi_buffer_read_stored(partials, 0, stored, mi_buffer_stored_bytes(partials));
  if (partials->holds_doubles)
    return g_steal_pointer(&stored);
  double *values = g_new0(double, mi_vector_length(partials));
  for (gsize i = 0; i < mi_vector_length(partials); i++)
    values[i] = ((const float *)stored)[i];
  return values;
}

double mi_vector_sum_terms(MiKernel *kernel, gsize length, const MiArgument *arguments,
                           gsize n_arguments) {
  gsize count = 0;
  g_autofree double *partials = read_partials(kernel, length, 1, &count, arguments, n_arguments);
  double sum = 0;
  for (gsize i = 0; i < count; i++)
    sum += partials[i];
  return sum;
}

static MiKernel *kernel_for(const MiBuffer *x, const char *name) {
  return mi_kernel_get(x->compute, "vector.cl", name, NULL);
}

#define APPLY(name, out, ...) \
  MI_MAP(kernel_for(out, name), mi_vector_length(out), MI_BUFFER(out), __VA_ARGS__)

MiBuffer *mi_vector_new_filled(MiCompute *compute, gsize length, double value) {
  MiBuffer *x = mi_vector_new(compute, length);
  mi_vector_fill(x, value);
  return x;
}

MiBuffer *mi_vector_new_from(MiCompute *compute, const float *values, gsize length) {
  MiBuffer *x = mi_vector_new(compute, length);
  mi_buffer_write(x, 0, values, x->bytes);
  return x;
}

MiBuffer *mi_vector_dup(const MiBuffer *x) {
  MiBuffer *copy = mi_vector_new(x->compute, mi_vector_length(x));
  mi_vector_copy(copy, x);
  return copy;
}

void mi_vector_read(const MiBuffer *x, float *values) {
  mi_buffer_read(x, 0, values, x->bytes);
}

void mi_vector_copy(MiBuffer *out, const MiBuffer *x) {
  g_return_if_fail(out->bytes == x->bytes);
  if (out != x)
    mi_buffer_copy(out, 0, x, 0, x->bytes);
}

void mi_vector_fill(MiBuffer *out, double value) {
  APPLY("vector_fill", out, MI_FLOAT(value));
}

void mi_vector_scale(MiBuffer *out, double a, const MiBuffer *x) {
  g_return_if_fail(out->bytes == x->bytes);
  APPLY("vector_scale", out, MI_FLOAT(a), MI_BUFFER(x));
}

void mi_vector_combine(MiBuffer *out, double a, const MiBuffer *x, double b, const MiBuffer *y) {
  g_return_if_fail(out->bytes == x->bytes && out->bytes == y->bytes);
  APPLY("vector_combine", out, MI_FLOAT(a), MI_BUFFER(x), MI_FLOAT(b), MI_BUFFER(y));
}

void mi_vector_multiply(MiBuffer *out, const MiBuffer *x, const MiBuffer *y) {
  g_return_if_fail(out->bytes == x->bytes && out->bytes == y->bytes);
  APPLY("vector_multiply", out, MI_BUFFER(x), MI_BUFFER(y));
}

void mi_vector_divide(MiBuffer *out, const MiBuffer *x, const MiBuffer *y) {
  g_return_if_fail(out->bytes == x->bytes && out->bytes == y->bytes);
  APPLY("vector_divide", out, MI_BUFFER(x), MI_BUFFER(y));
}

void mi_vector_exp(MiBuffer *out, double a, const MiBuffer *x) {
  g_return_if_fail(out->bytes == x->bytes);
  APPLY("vector_exp", out, MI_FLOAT(a), MI_BUFFER(x));
}

void mi_vector_clamp(MiBuffer *out, const MiBuffer *x, double low, double high) {
  g_return_if_fail(out->bytes == x->bytes);
  APPLY("vector_clamp", out, MI_BUFFER(x), MI_FLOAT(low), MI_FLOAT(high));
}

void mi_vector_gate(MiBuffer *out, const MiBuffer *x, const MiBuffer *gate, double threshold) {
  g_return_if_fail(out->bytes == x->bytes && out->bytes == gate->bytes);
  APPLY("vector_gate", out, MI_BUFFER(x), MI_BUFFER(gate), MI_FLOAT(threshold));
}

void mi_vector_repeat(MiBuffer *out, const MiBuffer *x) {
  g_return_if_fail(x->bytes > 0 && out->bytes % x->bytes == 0);
  APPLY("vector_repeat", out, MI_BUFFER(x), MI_ULONG(out->bytes / x->bytes));
}

double mi_vector_sum(const MiBuffer *x) {
  return MI_SUM(kernel_for(x, "vector_sum"), mi_vector_length(x), MI_BUFFER(x));
}

double mi_vector_dot(const MiBuffer *x, const MiBuffer *y) {
  g_return_val_if_fail(x->bytes == y->bytes, 0);
  return MI_SUM(kernel_for(x, "vector_dot"), mi_vector_length(x), MI_BUFFER(x), MI_BUFFER(y));
}

void mi_vector_range(const MiBuffer *x, float *least, float *greatest) {
  gsize count = 0;
  g_autofree double *partials = read_partials(kernel_for(x, "vector_range"), mi_vector_length(x), 2,
                                              &count, MI_ARGUMENTS(MI_BUFFER(x)));
  *least = INFINITY;
  *greatest = -INFINITY;
  for (gsize i = 0; i < count; i++) {
    *least = fminf(*least, (float)partials[2 * i]);
    *greatest = fmaxf(*greatest, (float)partials[2 * i + 1]);
  }
}
