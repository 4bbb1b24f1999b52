#include "compute/host.h"
#include "compute/opencl.h"

static void release_program(gpointer program) {
  clReleaseProgram(program);
}

static cl_context create_context(const MiDevice *device, const gintptr *extra, cl_int *status) {
  g_autoptr(GArray) properties = g_array_new(TRUE, TRUE, sizeof(cl_context_properties));
  cl_context_properties platform[] = {CL_CONTEXT_PLATFORM,
                                      (cl_context_properties)device->cl_platform};
  g_array_append_vals(properties, platform, 2);
  for (; extra && extra[0] != 0; extra += 2)
    g_array_append_vals(properties, extra, 2);
  cl_device_id handle = device->cl_device;
  return clCreateContext(&g_array_index(properties, cl_context_properties, 0), 1, &handle, NULL,
                         NULL, status);
}

MiCompute *mi_compute_allocate(const MiDevice *device) {
  MiCompute *compute = g_atomic_rc_box_new0(MiCompute);
  compute->device = device;
  compute->budget = device->memory;
  compute->programs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, release_program);
  compute->kernels = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, mi_kernel_free);
  mi_compute_set_shape(compute, MI_SHAPE_AUTO);
  mi_compute_set_atomics(compute, MI_ATOMICS_AUTO);
  return compute;
}

MiCompute *mi_compute_new(const MiDevice *device, const gintptr *properties, GError **error) {
  g_autoptr(MiCompute) compute = mi_compute_allocate(device);
  if (mi_compute_is_host(compute))
    return g_steal_pointer(&compute);
  cl_int status = CL_SUCCESS;
  compute->context = create_context(device, properties, &status);
  if (mi_compute_accept(compute, status, _("creating a context"))) {
    compute->queue = clCreateCommandQueue(compute->context, device->cl_device, 0, &status);
    mi_compute_accept(compute, status, _("creating a queue"));
  }
  return mi_compute_finish(compute, error) ? g_steal_pointer(&compute) : NULL;
}

MiCompute *mi_compute_ref(MiCompute *compute) {
  return g_atomic_rc_box_acquire(compute);
}

static void clear_compute(gpointer data) {
  MiCompute *compute = data;
  mi_compute_finish(compute, NULL);
  g_hash_table_unref(compute->kernels);
  g_hash_table_unref(compute->programs);
  g_clear_pointer(&compute->queue, clReleaseCommandQueue);
  g_clear_pointer(&compute->context, clReleaseContext);
  g_clear_object(&compute->cancellable);
  if (compute->release_kept)
    compute->release_kept(compute->kept);
  g_clear_pointer(&compute->members, g_ptr_array_unref);
  g_free(compute->shares);
  g_clear_pointer(&compute->parent, mi_compute_unref);
}

void mi_compute_keep(MiCompute *compute, gpointer data, GDestroyNotify release) {
  g_return_if_fail(!compute->release_kept);
  compute->kept = data;
  compute->release_kept = release;
}

void mi_compute_unref(MiCompute *compute) {
  g_atomic_rc_box_release_full(compute, clear_compute);
}

const MiDevice *mi_compute_device(const MiCompute *compute) {
  return compute->device;
}

void mi_compute_set_shape(MiCompute *compute, MiShape shape) {
  MiShape natural = compute->device->is_cpu ? MI_SHAPE_CPU : MI_SHAPE_GPU;
  compute->shape = mi_compute_is_host(compute) ? MI_SHAPE_CPU
                   : shape == MI_SHAPE_AUTO    ? natural
                                               : shape;
}

MiShape mi_compute_shape(const MiCompute *compute) {
  return compute->shape;
}

void mi_compute_set_atomics(MiCompute *compute, MiAtomics atomics) {
  gboolean possible = mi_device_has_extension(compute->device, "cl_khr_int64_base_atomics");
  compute->atomics = possible && atomics != MI_ATOMICS_FLOAT ? MI_ATOMICS_FIXED : MI_ATOMICS_FLOAT;
}

MiAtomics mi_compute_atomics(const MiCompute *compute) {
  return compute->atomics;
}

void mi_compute_set_budget(MiCompute *compute, guint64 bytes) {
  compute->budget = MIN(bytes, compute->device->memory);
}

guint64 mi_compute_budget(const MiCompute *compute) {
  return compute->budget;
}

guint64 mi_compute_allocated(const MiCompute *compute) {
  return compute->allocated;
}

guint64 mi_compute_peak(const MiCompute *compute) {
  return compute->peak;
}

MiCompute *mi_compute_root(MiCompute *compute) {
  return compute->parent ? compute->parent : compute;
}

gboolean mi_compute_ok(const MiCompute *compute) {
  return compute->failure == NULL;
}

gboolean mi_compute_is_lost(const MiCompute *compute) {
  for (guint i = 0; i < mi_compute_n_members(compute); i++)
    if (mi_compute_member(compute, i)->lost)
      return TRUE;
  return compute->lost;
}

void mi_compute_fail(MiCompute *compute, MiError code, const char *format, ...) {
  if (compute->failure)
    return;
  va_list arguments;
  va_start(arguments, format);
  compute->failure = g_error_new_valist(MI_ERROR, code, format, arguments);
  va_end(arguments);
}

void mi_compute_wait(MiCompute *compute) {
  if (compute->queue)
    mi_compute_accept(compute, clFinish(compute->queue), _("running a kernel"));
}

gboolean mi_compute_finish(MiCompute *compute, GError **error) {
  mi_compute_wait(compute);
  if (!compute->failure)
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&compute->failure));
  return FALSE;
}

gboolean mi_compute_recover_memory(MiCompute *compute) {
  mi_compute_wait(compute);
  return g_error_matches(compute->failure, MI_ERROR, MI_ERROR_MEMORY) &&
         !mi_compute_finish(compute, NULL);
}

gboolean mi_compute_conclude(MiCompute *compute, GError *failure, GError **error) {
  mi_compute_wait(compute);
  if (mi_compute_ok(compute))
    compute->failure = failure;
  else
    g_clear_error(&failure);
  return mi_compute_finish(compute, error);
}

gboolean mi_compute_pause(MiCompute *compute) {
  MiCompute *root = mi_compute_root(compute);
  mi_compute_wait(compute);
  if (!compute->failure && root->pause) {
    // The short jobs may pause too; they must neither nest nor see the long job's cancellation.
    MiPauseFunc pause = g_steal_pointer(&root->pause);
    GCancellable *cancellable = g_steal_pointer(&root->cancellable);
    pause(root->pause_data);
    root->pause = pause;
    root->cancellable = cancellable;
  }
  if (!compute->failure)
    g_cancellable_set_error_if_cancelled(root->cancellable, &compute->failure);
  return mi_compute_ok(compute);
}

void mi_compute_set_pause_func(MiCompute *compute, MiPauseFunc func, gpointer user_data) {
  mi_compute_root(compute)->pause = func;
  mi_compute_root(compute)->pause_data = user_data;
}

void mi_compute_set_cancellable(MiCompute *compute, GCancellable *cancellable) {
  g_set_object(&mi_compute_root(compute)->cancellable, cancellable);
}
