#include "compute/kernel.h"

#include "base/memory.h"
#include "compute/host.h"
#include "compute/opencl.h"

#include <string.h>

struct MiKernel {
  MiCompute *compute;
  cl_kernel handle;
  const MiHostKernel *on_host;
  char *action; // "running <name>", for errors
};

void mi_kernel_free(gpointer data) {
  MiKernel *kernel = data;
  g_clear_pointer(&kernel->handle, clReleaseKernel);
  g_free(kernel->action);
  g_free(kernel);
}

// Drivers cannot see compiled-in files, so includes are expanded here. #line keeps the build log
// pointing at the right file.
static void append_source(MiCompute *compute, GString *source, const char *file,
                          GHashTable *included) {
  if (!g_hash_table_add(included, g_strdup(file)))
    return;
  g_autofree char *path = g_strconcat("/org/michelo/Michelo/kernels/", file, NULL);
  g_autoptr(GBytes) bytes = g_resources_lookup_data(path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
  if (!bytes) {
    mi_compute_fail(compute, MI_ERROR_DEVICE, _("The kernel file “%s” is not compiled in."), file);
    return;
  }
  g_auto(GStrv) lines = g_strsplit(g_bytes_get_data(bytes, NULL), "\n", -1);
  g_string_append_printf(source, "#line 1 \"%s\"\n", file);
  for (guint i = 0; lines[i]; i++) {
    if (g_str_has_prefix(lines[i], "#include \"")) {
      g_auto(GStrv) parts = g_strsplit(lines[i], "\"", 3);
      append_source(compute, source, parts[1], included);
      g_string_append_printf(source, "#line %u \"%s\"\n", i + 2, file);
    } else {
      g_string_append_printf(source, "%s\n", lines[i]);
    }
  }
}

static void fail_with_build_log(MiCompute *compute, cl_program program, const char *file) {
  cl_device_id device = compute->device->cl_device;
  size_t length = 0;
  clGetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, 0, NULL, &length);
  g_autofree char *log = g_malloc0(length + 1);
  clGetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, length, log, NULL);
  mi_compute_fail(compute, MI_ERROR_DEVICE, _("%s could not build the kernels of “%s”:\n%s"),
                  compute->device->name, file, log);
}

static cl_program build_program(MiCompute *compute, const char *file, const char *options) {
  g_autoptr(GString) source = g_string_new("");
  g_autoptr(GHashTable) included = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  append_source(compute, source, file, included);
  if (!mi_compute_ok(compute))
    return NULL;

  cl_int status = CL_SUCCESS;
  const char *text = source->str;
  cl_program program = clCreateProgramWithSource(compute->context, 1, &text, NULL, &status);
  if (!mi_compute_accept(compute, status, _("loading a kernel")))
    return NULL;
  cl_device_id device = compute->device->cl_device;
  if (clBuildProgram(program, 1, &device, options, NULL, NULL) != CL_SUCCESS) {
    fail_with_build_log(compute, program, file);
    g_clear_pointer(&program, clReleaseProgram);
  }
  return program;
}

static cl_kernel create_kernel(MiCompute *compute, const char *file, const char *name,
                               const char *options) {
  g_autofree char *key = g_strconcat(file, " ", options, NULL);
  cl_program program = g_hash_table_lookup(compute->programs, key);
  if (!program && (program = build_program(compute, file, options)))
    g_hash_table_insert(compute->programs, g_steal_pointer(&key), program);
  if (!program)
    return NULL;
  cl_int status = CL_SUCCESS;
  cl_kernel handle = clCreateKernel(program, name, &status);
  g_autofree char *action = g_strdup_printf(_("looking up the kernel %s"), name);
  return mi_compute_accept(compute, status, action) ? handle : NULL;
}

MiKernel *mi_kernel_get(MiCompute *compute, const char *file, const char *name,
                        const char *options) {
  gboolean fixed = compute->shape == MI_SHAPE_GPU && compute->atomics == MI_ATOMICS_FIXED;
  // -w: PoCL prints a count of warnings to the terminal, and warns of every wide vector argument.
  g_autofree char *all_options =
      g_strdup_printf("-cl-std=CL1.2 -w -DSHAPE_%s -DVECTOR_WIDTH=%u %s%s",
                      compute->shape == MI_SHAPE_CPU ? "CPU" : "GPU", compute->device->vector_width,
                      fixed ? "-DATOMICS_FIXED " : "", options ? options : "");
  g_autofree char *key = g_strconcat(file, " ", name, " ", all_options, NULL);
  MiKernel *kernel = g_hash_table_lookup(compute->kernels, key);
  if (!kernel) {
    kernel = g_new0(MiKernel, 1);
    kernel->compute = compute;
    kernel->action = g_strdup_printf(_("running the kernel %s"), name);
    g_hash_table_insert(compute->kernels, g_steal_pointer(&key), kernel);
  }
  if (kernel->handle || kernel->on_host || !mi_compute_ok(compute))
    return kernel;
  if (mi_compute_is_host(compute))
    kernel->on_host = mi_host_kernel_find(compute, file, name);
  else
    kernel->handle = create_kernel(compute, file, name, all_options);
  return kernel;
}

MiCompute *mi_kernel_compute(const MiKernel *kernel) {
  return kernel->compute;
}

void mi_kernel_launch(MiKernel *kernel, MiRange range, const MiArgument *arguments,
                      gsize n_arguments) {
  MiCompute *compute = kernel->compute;
  if (!mi_compute_ok(compute) || range.items[0] == 0)
    return;
  if (mi_compute_is_host(compute)) {
    mi_host_kernel_launch(kernel->on_host, range, arguments, n_arguments);
    return;
  }
  cl_int status = CL_SUCCESS;
  for (cl_uint i = 0; i < n_arguments && status == CL_SUCCESS; i++)
    status = clSetKernelArg(kernel->handle, i, arguments[i].size, arguments[i].value);

  size_t items[3], group[3];
  for (int axis = 0; axis < 3; axis++) {
    group[axis] = MAX(range.group[axis], 1);
    items[axis] = mi_round_up(MAX(range.items[axis], 1), group[axis]);
  }
  if (status == CL_SUCCESS)
    status = clEnqueueNDRangeKernel(compute->queue, kernel->handle, 3, NULL, items, group, 0, NULL,
                                    NULL);
  mi_compute_accept(compute, status, kernel->action);
}
