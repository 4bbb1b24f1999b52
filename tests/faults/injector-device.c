// The faults of the device, as an OpenCL layer that also counts the objects alive.
#include "faults/injector.h"
#include "support/layer.h"

// What NVIDIA's driver answers after a reset.
#define LOST CL_OUT_OF_RESOURCES

static const cl_icd_dispatch *below;
static GHashTable *healthy_queues;
G_LOCK_DEFINE_STATIC(healthy_queues);

static gboolean is_lost(cl_command_queue queue) {
  G_LOCK(healthy_queues);
  gboolean healthy = g_hash_table_contains(healthy_queues, queue);
  G_UNLOCK(healthy_queues);
  return !healthy;
}

static gpointer count(gpointer object) {
  mi_injector.live_objects += object != NULL;
  return object;
}

static gpointer refuse(cl_int *status, cl_int code) {
  if (status)
    *status = code;
  return NULL;
}

static cl_context create_context(const cl_context_properties *properties, cl_uint n_devices,
                                 const cl_device_id *devices,
                                 void (*notify)(const char *, const void *, size_t, void *),
                                 void *data, cl_int *status) {
  if (mi_injector.refuses_contexts)
    return refuse(status, CL_DEVICE_NOT_AVAILABLE);
  mi_injector.contexts_made++;
  return count(below->clCreateContext(properties, n_devices, devices, notify, data, status));
}

static cl_command_queue create_queue(cl_context context, cl_device_id device,
                                     cl_command_queue_properties properties, cl_int *status) {
  cl_command_queue queue = below->clCreateCommandQueue(context, device, properties, status);
  G_LOCK(healthy_queues);
  g_hash_table_add(healthy_queues, queue);
  G_UNLOCK(healthy_queues);
  return count(queue);
}

static cl_program create_program(cl_context context, cl_uint n_texts, const char **texts,
                                 const size_t *lengths, cl_int *status) {
  return count(below->clCreateProgramWithSource(context, n_texts, texts, lengths, status));
}

static cl_kernel create_kernel(cl_program program, const char *name, cl_int *status) {
  return count(below->clCreateKernel(program, name, status));
}

static cl_mem create_buffer(cl_context context, cl_mem_flags flags, size_t size, void *host,
                            cl_int *status) {
  return mi_injector_has_struck(MI_INJECT_FULL_DEVICE) ||
                 mi_injector_strikes(MI_INJECT_DEVICE_MEMORY)
             ? refuse(status, CL_MEM_OBJECT_ALLOCATION_FAILURE)
             : count(below->clCreateBuffer(context, flags, size, host, status));
}

#define COUNT_RELEASE(name, type, call) \
  static cl_int name(type object) { \
    mi_injector.live_objects--; \
    return below->call(object); \
  }

COUNT_RELEASE(release_context, cl_context, clReleaseContext)
COUNT_RELEASE(release_queue, cl_command_queue, clReleaseCommandQueue)
COUNT_RELEASE(release_program, cl_program, clReleaseProgram)
COUNT_RELEASE(release_kernel, cl_kernel, clReleaseKernel)
COUNT_RELEASE(release_memory, cl_mem, clReleaseMemObject)

static cl_int build(cl_program program, cl_uint n_devices, const cl_device_id *devices,
                    const char *options, void (*notify)(cl_program, void *), void *data) {
  return mi_injector_strikes(MI_INJECT_FAILED_BUILD)
             ? CL_BUILD_PROGRAM_FAILURE
             : below->clBuildProgram(program, n_devices, devices, options, notify, data);
}

static cl_int get_build_info(cl_program program, cl_device_id device, cl_program_build_info what,
                             size_t room, void *value, size_t *size) {
  return what == CL_PROGRAM_BUILD_LOG && mi_injector.injection == MI_INJECT_FAILED_BUILD
             ? mi_layer_answer(MI_INJECTED_BUILD_LOG, sizeof MI_INJECTED_BUILD_LOG, room, value,
                               size)
             : below->clGetProgramBuildInfo(program, device, what, room, value, size);
}

static cl_int launch(cl_command_queue queue, cl_kernel kernel, cl_uint rank, const size_t *offset,
                     const size_t *items, const size_t *group, cl_uint n_waits,
                     const cl_event *waits, cl_event *event) {
  if (mi_injector_strikes(MI_INJECT_LOST_DEVICE)) {
    G_LOCK(healthy_queues);
    g_hash_table_remove_all(healthy_queues);
    G_UNLOCK(healthy_queues);
  }
  return is_lost(queue) || mi_injector_strikes(MI_INJECT_FAILED_LAUNCH)
             ? LOST
             : below->clEnqueueNDRangeKernel(queue, kernel, rank, offset, items, group, n_waits,
                                             waits, event);
}

static cl_int finish(cl_command_queue queue) {
  cl_int status = below->clFinish(queue);
  return is_lost(queue) ? LOST : status;
}

static cl_int read_buffer(cl_command_queue queue, cl_mem buffer, cl_bool blocks, size_t offset,
                          size_t size, void *target, cl_uint n_waits, const cl_event *waits,
                          cl_event *event) {
  return is_lost(queue) ? LOST
                        : below->clEnqueueReadBuffer(queue, buffer, blocks, offset, size, target,
                                                     n_waits, waits, event);
}

const cl_icd_dispatch *mi_layer_start(const cl_icd_dispatch *target) {
  static const cl_icd_dispatch dispatch = {
      .clCreateContext = create_context,
      .clCreateCommandQueue = create_queue,
      .clCreateProgramWithSource = create_program,
      .clCreateKernel = create_kernel,
      .clCreateBuffer = create_buffer,
      .clReleaseContext = release_context,
      .clReleaseCommandQueue = release_queue,
      .clReleaseProgram = release_program,
      .clReleaseKernel = release_kernel,
      .clReleaseMemObject = release_memory,
      .clBuildProgram = build,
      .clGetProgramBuildInfo = get_build_info,
      .clEnqueueNDRangeKernel = launch,
      .clFinish = finish,
      .clEnqueueReadBuffer = read_buffer,
  };
  below = target;
  healthy_queues = g_hash_table_new(NULL, NULL);
  return &dispatch;
}
