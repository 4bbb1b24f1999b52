// Buffers on an OpenCL device.
#include "compute/opencl.h"

#define LEAST_OWN_BLOCK ((gsize)1 << 20)
#define PAGE 4096

static void CL_CALLBACK free_block(cl_mem memory, void *block) {
  g_free(block);
}

// A CPU driver asks the C library for aligned blocks, and glibc 2.36 does not put one where
// another of its size has been. A run's passing vectors would leave a third of its memory in holes.
static cl_mem create(const MiCompute *compute, gsize bytes, cl_int *status) {
  char *block =
      compute->device->is_cpu && bytes >= LEAST_OWN_BLOCK ? g_try_malloc(bytes + PAGE) : NULL;
  if (!block)
    return clCreateBuffer(compute->context, CL_MEM_READ_WRITE, bytes, NULL, status);
  cl_mem memory = clCreateBuffer(compute->context, CL_MEM_READ_WRITE | CL_MEM_USE_HOST_PTR, bytes,
                                 block + (PAGE - (guintptr)block % PAGE), status);
  if (memory)
    clSetMemObjectDestructorCallback(memory, free_block, block);
  else
    g_free(block);
  return memory;
}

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
  buffer->cl_memory = create(compute, MAX(buffer->bytes, 4), &status);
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
