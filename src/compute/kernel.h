// Compiled kernels, and the one place that launches them.
#pragma once

#include "compute/buffer.h"
#include "compute/host/entry.h"

typedef struct MiKernel MiKernel;

// The kernel `name` of kernels/`file`, built on first use and owned by the context. Never NULL.
// `#include "path"` in a kernel is relative to kernels/, and includes each file once. Besides
// `options` (may be NULL), the build defines SHAPE_CPU or SHAPE_GPU, ATOMICS_FIXED and
// VECTOR_WIDTH. A host context has the kernels that kernels/meson.build lists for it.
MiKernel *mi_kernel_get(MiCompute *compute, const char *file, const char *name,
                        const char *options);
MiCompute *mi_kernel_compute(const MiKernel *kernel);

// Work-items along up to three axes; 0 counts as an unused axis, except that nothing runs when
// items[0] is 0. They are rounded up to whole groups, so kernels take the true sizes and return
// early. Keep `group` constant: PoCL compiles a kernel again for each group size.
typedef struct {
  gsize items[3];
  gsize group[3];
} MiRange;

#define MI_RANGE(n_items, group_size) ((MiRange){{n_items}, {group_size}})

typedef struct {
  gsize size;
  const void *value;
} MiArgument;

static inline MiReal mi_real(double number) {
  return (MiReal){(float)number, number};
}

#define MI_INT(number) ((MiArgument){4, &(gint32){number}})
#define MI_UINT(number) ((MiArgument){4, &(guint32){number}})
#define MI_ULONG(number) ((MiArgument){8, &(guint64){number}})
#define MI_FLOAT(number) ((MiArgument){4, (MiReal[]){mi_real(number)}})
#define MI_DOUBLE(number) ((MiArgument){8, &(double){number}})
// A variable of struct or vector type, passed by value.
#define MI_STRUCT(variable) ((MiArgument){sizeof(variable), &(variable)})
#define MI_LOCAL(bytes) ((MiArgument){bytes, NULL})

// A NULL buffer is a null pointer in the kernel.
static inline MiArgument mi_buffer_argument(const MiBuffer *buffer) {
  return (MiArgument){sizeof(gpointer), buffer ? &buffer->cl_memory : NULL};
}
#define MI_BUFFER(buffer) mi_buffer_argument(buffer)

// The two last parameters of a function that takes `arguments, n_arguments`.
#define MI_ARGUMENTS(...) \
  (const MiArgument[]){__VA_ARGS__}, sizeof((const MiArgument[]){__VA_ARGS__}) / sizeof(MiArgument)

// Queues the kernel and returns at once.
void mi_kernel_launch(MiKernel *kernel, MiRange range, const MiArgument *arguments,
                      gsize n_arguments);
#define MI_LAUNCH(kernel, range, ...) mi_kernel_launch(kernel, range, MI_ARGUMENTS(__VA_ARGS__))
