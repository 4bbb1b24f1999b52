#include "compute/opencl.h"

#define NAME(status) \
  case status: \
    return #status

const char *mi_opencl_status_name(cl_int status) {
  switch (status) {
    NAME(CL_DEVICE_NOT_AVAILABLE);
    NAME(CL_COMPILER_NOT_AVAILABLE);
    NAME(CL_MEM_OBJECT_ALLOCATION_FAILURE);
    NAME(CL_OUT_OF_RESOURCES);
    NAME(CL_OUT_OF_HOST_MEMORY);
    NAME(CL_IMAGE_FORMAT_NOT_SUPPORTED);
    NAME(CL_BUILD_PROGRAM_FAILURE);
    NAME(CL_INVALID_VALUE);
    NAME(CL_INVALID_PLATFORM);
    NAME(CL_INVALID_DEVICE);
    NAME(CL_INVALID_CONTEXT);
    NAME(CL_INVALID_COMMAND_QUEUE);
    NAME(CL_INVALID_MEM_OBJECT);
    NAME(CL_INVALID_BUILD_OPTIONS);
    NAME(CL_INVALID_KERNEL_NAME);
    NAME(CL_INVALID_ARG_INDEX);
    NAME(CL_INVALID_ARG_VALUE);
    NAME(CL_INVALID_ARG_SIZE);
    NAME(CL_INVALID_KERNEL_ARGS);
    NAME(CL_INVALID_WORK_GROUP_SIZE);
    NAME(CL_INVALID_WORK_ITEM_SIZE);
    NAME(CL_INVALID_OPERATION);
    NAME(CL_INVALID_GL_OBJECT);
    NAME(CL_INVALID_BUFFER_SIZE);
    NAME(CL_INVALID_GLOBAL_WORK_SIZE);
    NAME(CL_INVALID_PROPERTY);
  default:
    return "OpenCL status";
  }
}

gboolean mi_compute_accept(MiCompute *compute, cl_int status, const char *action) {
  if (status == CL_SUCCESS)
    return TRUE;
  gboolean full = status == CL_MEM_OBJECT_ALLOCATION_FAILURE || status == CL_OUT_OF_HOST_MEMORY;
  compute->lost |= !full;
  if (full)
    mi_compute_fail(
        compute, MI_ERROR_MEMORY,
        _("%s ran out of memory while %s. Use fewer or larger voxels, or bin the data."),
        compute->device->name, action);
  else
    mi_compute_fail(compute, MI_ERROR_DEVICE, _("%s failed while %s (%s, %d)."),
                    compute->device->name, action, mi_opencl_status_name(status), status);
  return FALSE;
}
