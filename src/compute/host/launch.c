// Runs the kernels that were compiled as C.
#include "base/parallel.h"
#include "compute/host.h"
#include "compute/opencl.h"

#include <string.h>

#define RUNS_PER_THREAD 8
// Starting threads takes longer than so few work-items.
#define LEAST_RUN 4

const MiHostKernel *mi_host_kernel_find(MiCompute *compute, const char *file, const char *name) {
  const MiHostKernel *const *files =
      mi_compute_is_plain(compute) ? mi_host_kernels_double : mi_host_kernels_float;
  for (; *files; files++)
    for (const MiHostKernel *kernel = *files; kernel->name; kernel++)
      if (strcmp(kernel->file, file) == 0 && strcmp(kernel->name, name) == 0)
        return kernel;
  mi_compute_fail(compute, MI_ERROR_NO_DEVICE,
                  _("This method runs only on a single OpenCL device that holds all of its data "
                    "(kernel “%s”)."),
                  name);
  return NULL;
}

typedef struct {
  const MiHostKernel *kernel;
  const void *const *values;
  size_t range[3];
} Launch;

static void run_items(gsize first, gsize end, guint thread, gpointer data) {
  const Launch *launch = data;
  launch->kernel->run(launch->values, launch->range, first, end);
}

void mi_host_kernel_launch(const MiHostKernel *kernel, MiRange range, const MiArgument *arguments,
                           gsize n_arguments) {
  g_return_if_fail(n_arguments == kernel->n_arguments);
  static const gpointer no_buffer = NULL;
  g_autofree const void **values = g_new(const void *, n_arguments);
  for (gsize i = 0; i < n_arguments; i++)
    values[i] = arguments[i].value ? arguments[i].value : &no_buffer;
  Launch launch = {kernel, values};
  gsize count = 1;
  for (int axis = 0; axis < 3; axis++)
    count *= launch.range[axis] = MAX(range.items[axis], 1);
  gsize run = count / RUNS_PER_THREAD / mi_parallel_threads();
  mi_parallel_for(count, MAX(run, LEAST_RUN), run_items, &launch);
}
