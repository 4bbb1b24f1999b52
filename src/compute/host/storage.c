// Buffers in the computer's own memory.
#include "base/memory.h"
#include "compute/opencl.h"

#include <string.h>

static gboolean allocate(MiBuffer *buffer) {
  MiCompute *compute = buffer->compute;
  gsize bytes = mi_buffer_stored_bytes(buffer);
  // Each block alone may be granted, and the process be killed once all are in use.
  gsize total = MIN(bytes, G_MAXSIZE - compute->allocated) + compute->allocated;
  if (total > mi_physical_memory())
    bytes = total;
  buffer->host_memory = mi_allocate(bytes, 1, _("The job"), &compute->failure);
  return buffer->host_memory != NULL;
}

static void release(MiBuffer *buffer) {
  g_free(buffer->host_memory);
}

static void write_stored(MiBuffer *buffer, gsize offset, const void *source, gsize bytes) {
  memcpy((char *)buffer->host_memory + offset, source, bytes);
}

static gboolean read_stored(const MiBuffer *buffer, gsize offset, void *target, gsize bytes) {
  memcpy(target, (const char *)buffer->host_memory + offset, bytes);
  return TRUE;
}

static void copy(MiBuffer *target, gsize target_offset, const MiBuffer *source, gsize source_offset,
                 gsize bytes) {
  write_stored(target, target_offset, (const char *)source->host_memory + source_offset, bytes);
}

static gpointer map(MiBuffer *buffer) {
  if (!buffer->holds_doubles)
    return buffer->host_memory;
  float *floats = mi_allocate(buffer->bytes, 1, _("The job"), &buffer->compute->failure);
  if (floats)
    mi_buffer_read(buffer, 0, floats, buffer->bytes);
  return floats;
}

static void unmap(MiBuffer *buffer, gpointer mapped) {
  if (!buffer->holds_doubles)
    return;
  mi_buffer_write(buffer, 0, mapped, buffer->bytes);
  g_free(mapped);
}

const MiStorage mi_host_storage = {allocate, release, write_stored, read_stored, copy, map, unmap};
