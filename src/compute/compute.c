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

MiCompute *mi_compute_new(const MiDevice *device, const gintptr *properties, GError **error) {
  g_autoptr(MiCompute) compute = g_atomic_rc_box_new0(MiCompute);
  compute->device = device;
  compute->programs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, release_program);
  compute->kernels = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, mi_kernel_free);
  mi_compute_set_shape(compute, MI_SHAPE_AUTO);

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
  compute->shape = shape == MI_SHAPE_AUTO ? natural : shape;
}

MiShape mi_compute_shape(const MiCompute *compute) {
  return compute->shape;
}

gboolean mi_compute_ok(const MiCompute *compute) {
  return compute->failure == NULL;
}

void mi_compute_fail(MiCompute *compute, MiError code, const char *format, ...) {
  if (compute->failure)
    return;
  va_list arguments;
  va_start(arguments, format);
  compute->failure = g_error_new_valist(MI_ERROR, code, format, arguments);
  va_end(arguments);
}

static void wait_for_queue(MiCompute *compute) {
  if (compute->queue)
    mi_compute_accept(compute, clFinish(compute->queue), _("running a kernel"));
}

gboolean mi_compute_finish(MiCompute *compute, GError **error) {
  wait_for_queue(compute);
  if (!compute->failure)
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&compute->failure));
  return FALSE;
}

gboolean mi_compute_pause(MiCompute *compute) {
  wait_for_queue(compute);
  if (!compute->failure && compute->pause) {
    // The short jobs may pause too; they must neither nest nor see the long job's cancellation.
    MiPauseFunc pause = g_steal_pointer(&compute->pause);
    GCancellable *cancellable = g_steal_pointer(&compute->cancellable);
    pause(compute->pause_data);
    compute->pause = pause;
    compute->cancellable = cancellable;
  }
  if (!compute->failure)
    g_cancellable_set_error_if_cancelled(compute->cancellable, &compute->failure);
  return mi_compute_ok(compute);
}

void mi_compute_set_pause_func(MiCompute *compute, MiPauseFunc func, gpointer user_data) {
  compute->pause = func;
  compute->pause_data = user_data;
}

void mi_compute_set_cancellable(MiCompute *compute, GCancellable *cancellable) {
  g_set_object(&compute->cancellable, cancellable);
}
