// Buffers on an OpenCL device.
#include "compute/opencl.h"

static gboolean allocate(MiBuffer *buffer) {
  MiCompute *compute = buffer->compute;
  guint64 room = MIN(compute->device->max_allocation,
                     compute->budget - MIN(compute->allocated, compute->budget));
  if (buffer->bytes > room) {
    g_autofree char *needed = g_format_size(buffer->bytes);
    g_autofree char *available = g_format_size(room);
    mi_compute_fail(compute, MI_ERROR_MEMORY,
                    _("The job needs a block of %s, and %s has room for %s. Use fewer or larger "
                      "voxels, more subsets, or bin the data."),
                    needed, compute->device->name, available);
    return FALSE;
  }
  cl_int status = CL_SUCCESS;
  // OpenCL has no empty buffers.
  buffer->cl_memory =
      clCreateBuffer(compute->context, CL_MEM_READ_WRITE, MAX(buffer->bytes, 4), NULL, &status);
  return mi_compute_accept(compute, status, _("allocating a buffer"));
}

static void release(MiBuffer *buffer) {
  clReleaseMemObject(buffer->cl_memory);
}

static void write_stored(MiBuffer *buffer, gsize offset, const void *source, gsize bytes) {
  MiCompute *compute = buffer->compute;
  mi_compute_accept(compute,
                    clEnqueueWriteBuffer(compute->queue, buffer->cl_memory, CL_TRUE, offset, bytes,
                                         source, 0, NULL, NULL),
                    _("writing a buffer"));
}

static gboolean read_stored(const MiBuffer *buffer, gsize offset, void *target, gsize bytes) {
  MiCompute *compute = buffer->compute;
  return mi_compute_accept(compute,
                           clEnqueueReadBuffer(compute->queue, buffer->cl_memory, CL_TRUE, offset,
                                               bytes, target, 0, NULL, NULL),
                           _("reading a buffer"));
}

static void copy(MiBuffer *target, gsize target_offset, const MiBuffer *source, gsize source_offset,
                 gsize bytes) {
  MiCompute *compute = target->compute;
  mi_compute_accept(compute,
                    clEnqueueCopyBuffer(compute->queue, source->cl_memory, target->cl_memory,
                                        source_offset, target_offset, bytes, 0, NULL, NULL),
                    _("copying a buffer"));
}

static gpointer map(MiBuffer *buffer) {
  MiCompute *compute = buffer->compute;
  cl_int status = CL_SUCCESS;
  gpointer mapped =
      clEnqueueMapBuffer(compute->queue, buffer->cl_memory, CL_TRUE, CL_MAP_READ | CL_MAP_WRITE, 0,
                         MAX(buffer->bytes, 4), 0, NULL, NULL, &status);
  return mi_compute_accept(compute, status, _("mapping a buffer")) ? mapped : NULL;
}

static void unmap(MiBuffer *buffer, gpointer mapped) {
  MiCompute *compute = buffer->compute;
  mi_compute_accept(
      compute, clEnqueueUnmapMemObject(compute->queue, buffer->cl_memory, mapped, 0, NULL, NULL),
      _("unmapping a buffer"));
}

const MiStorage mi_opencl_storage = {allocate, release, write_stored, read_stored,
                                     copy,     map,     unmap};
