#include "compute/buffer.h"

#include "compute/opencl.h"

#include <string.h>

static gboolean check_room(MiCompute *compute, gsize bytes) {
  const MiDevice *device = compute->device;
  guint64 free = device->memory - MIN(compute->allocated, device->memory);
  guint64 room = MIN(device->max_allocation, free);
  if (bytes <= room)
    return TRUE;
  g_autofree char *needed = g_format_size(bytes);
  g_autofree char *available = g_format_size(room);
  mi_compute_fail(compute, MI_ERROR_MEMORY,
                  _("The job needs a block of %s, and %s has room for %s. Use fewer or larger "
                    "voxels, more subsets, or bin the data."),
                  needed, device->name, available);
  return FALSE;
}

MiBuffer *mi_buffer_new(MiCompute *compute, gsize bytes) {
  MiBuffer *buffer = g_atomic_rc_box_new0(MiBuffer);
  buffer->compute = mi_compute_ref(compute);
  buffer->bytes = bytes;
  if (!mi_compute_ok(compute) || !check_room(compute, bytes))
    return buffer;
  cl_int status = CL_SUCCESS;
  // OpenCL has no empty buffers.
  cl_mem memory = clCreateBuffer(compute->context, CL_MEM_READ_WRITE, MAX(bytes, 4), NULL, &status);
  if (mi_compute_accept(compute, status, _("allocating a buffer"))) {
    buffer->cl_memory = memory;
    compute->allocated += bytes;
  }
  return buffer;
}

MiBuffer *mi_buffer_new_from(MiCompute *compute, const void *source, gsize bytes) {
  MiBuffer *buffer = mi_buffer_new(compute, bytes);
  mi_buffer_write(buffer, 0, source, bytes);
  return buffer;
}

MiBuffer *mi_buffer_ref(MiBuffer *buffer) {
  return g_atomic_rc_box_acquire(buffer);
}

static void clear_buffer(gpointer data) {
  MiBuffer *buffer = data;
  if (buffer->cl_memory) {
    clReleaseMemObject(buffer->cl_memory);
    buffer->compute->allocated -= buffer->bytes;
  }
  mi_compute_unref(buffer->compute);
}

void mi_buffer_unref(MiBuffer *buffer) {
  if (buffer)
    g_atomic_rc_box_release_full(buffer, clear_buffer);
}

void mi_buffer_write(MiBuffer *buffer, gsize offset, const void *source, gsize bytes) {
  MiCompute *compute = buffer->compute;
  if (mi_compute_ok(compute) && bytes > 0)
    mi_compute_accept(compute,
                      clEnqueueWriteBuffer(compute->queue, buffer->cl_memory, CL_TRUE, offset,
                                           bytes, source, 0, NULL, NULL),
                      _("writing a buffer"));
}

void mi_buffer_read(const MiBuffer *buffer, gsize offset, void *target, gsize bytes) {
  MiCompute *compute = buffer->compute;
  if (bytes == 0)
    return;
  if (!mi_compute_ok(compute) ||
      !mi_compute_accept(compute,
                         clEnqueueReadBuffer(compute->queue, buffer->cl_memory, CL_TRUE, offset,
                                             bytes, target, 0, NULL, NULL),
                         _("reading a buffer")))
    memset(target, 0, bytes);
}

void mi_buffer_copy(MiBuffer *target, gsize target_offset, const MiBuffer *source,
                    gsize source_offset, gsize bytes) {
  MiCompute *compute = target->compute;
  if (mi_compute_ok(compute) && bytes > 0)
    mi_compute_accept(compute,
                      clEnqueueCopyBuffer(compute->queue, source->cl_memory, target->cl_memory,
                                          source_offset, target_offset, bytes, 0, NULL, NULL),
                      _("copying a buffer"));
}

gpointer mi_buffer_map(MiBuffer *buffer) {
  MiCompute *compute = buffer->compute;
  if (!mi_compute_ok(compute))
    return NULL;
  cl_int status = CL_SUCCESS;
  gpointer mapped =
      clEnqueueMapBuffer(compute->queue, buffer->cl_memory, CL_TRUE, CL_MAP_READ | CL_MAP_WRITE, 0,
                         MAX(buffer->bytes, 4), 0, NULL, NULL, &status);
  return mi_compute_accept(compute, status, _("mapping a buffer")) ? mapped : NULL;
}

void mi_buffer_unmap(MiBuffer *buffer, gpointer mapped) {
  MiCompute *compute = buffer->compute;
  if (mapped)
    mi_compute_accept(
        compute, clEnqueueUnmapMemObject(compute->queue, buffer->cl_memory, mapped, 0, NULL, NULL),
        _("unmapping a buffer"));
}
