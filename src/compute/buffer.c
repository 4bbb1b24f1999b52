#include "compute/buffer.h"

#include "base/memory.h"
#include "compute/host.h"
#include "compute/opencl.h"

#include <string.h>

static const MiStorage *storage_of(const MiBuffer *buffer) {
  return mi_compute_is_host(buffer->compute) ? &mi_host_storage : &mi_opencl_storage;
}

static MiBuffer *new_buffer(MiCompute *compute, gsize bytes, gboolean holds_doubles) {
  MiBuffer *buffer = g_atomic_rc_box_new0(MiBuffer);
  *buffer = (MiBuffer){mi_compute_ref(compute), bytes, .holds_doubles = holds_doubles};
  if (mi_compute_ok(compute) && storage_of(buffer)->allocate(buffer)) {
    compute->allocated += mi_buffer_stored_bytes(buffer);
    compute->peak = MAX(compute->peak, compute->allocated);
  }
  return buffer;
}

MiBuffer *mi_buffer_new(MiCompute *compute, gsize bytes) {
  return new_buffer(compute, bytes, FALSE);
}

MiBuffer *mi_vector_new(MiCompute *compute, gsize length) {
  return new_buffer(compute, mi_size_product(length, sizeof(float)), mi_compute_is_plain(compute));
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
    storage_of(buffer)->release(buffer);
    buffer->compute->allocated -= mi_buffer_stored_bytes(buffer);
  }
  mi_compute_unref(buffer->compute);
}

void mi_buffer_unref(MiBuffer *buffer) {
  if (buffer)
    g_atomic_rc_box_release_full(buffer, clear_buffer);
}

static gsize stored(const MiBuffer *buffer, gsize bytes) {
  return mi_size_product(bytes, buffer->holds_doubles ? 2 : 1);
}

gsize mi_buffer_stored_bytes(const MiBuffer *buffer) {
  return stored(buffer, buffer->bytes);
}

// A buffer whose allocation failed outlives that failure, and must not be touched.
static gboolean is_usable(const MiBuffer *buffer) {
  if (!buffer->cl_memory)
    mi_compute_fail(buffer->compute, MI_ERROR_MEMORY, _("The job ran out of memory."));
  return mi_compute_ok(buffer->compute);
}

void mi_buffer_write_stored(MiBuffer *buffer, gsize offset, const void *source, gsize bytes) {
  if (bytes > 0 && is_usable(buffer))
    storage_of(buffer)->write(buffer, offset, source, bytes);
}

void mi_buffer_read_stored(const MiBuffer *buffer, gsize offset, void *target, gsize bytes) {
  if (bytes > 0 && !(is_usable(buffer) && storage_of(buffer)->read(buffer, offset, target, bytes)))
    memset(target, 0, bytes);
}

void mi_buffer_write(MiBuffer *buffer, gsize offset, const void *source, gsize bytes) {
  if (!buffer->holds_doubles || !is_usable(buffer)) {
    mi_buffer_write_stored(buffer, offset, source, bytes);
    return;
  }
  double *values = mi_vector_doubles(buffer) + offset / sizeof(float);
  for (gsize i = 0; i < bytes / sizeof(float); i++)
    values[i] = ((const float *)source)[i];
}

void mi_buffer_read(const MiBuffer *buffer, gsize offset, void *target, gsize bytes) {
  if (!buffer->holds_doubles || !is_usable(buffer)) {
    mi_buffer_read_stored(buffer, offset, target, bytes);
    return;
  }
  const double *values = mi_vector_doubles(buffer) + offset / sizeof(float);
  for (gsize i = 0; i < bytes / sizeof(float); i++)
    ((float *)target)[i] = (float)values[i];
}

void mi_buffer_copy(MiBuffer *target, gsize target_offset, const MiBuffer *source,
                    gsize source_offset, gsize bytes) {
  g_return_if_fail(target->holds_doubles == source->holds_doubles);
  if (bytes > 0 && is_usable(target) && is_usable(source))
    storage_of(target)->copy(target, stored(target, target_offset), source,
                             stored(source, source_offset), stored(source, bytes));
}

gpointer mi_buffer_map(MiBuffer *buffer) {
  return is_usable(buffer) ? storage_of(buffer)->map(buffer) : NULL;
}

void mi_buffer_unmap(MiBuffer *buffer, gpointer mapped) {
  if (mapped)
    storage_of(buffer)->unmap(buffer, mapped);
}
