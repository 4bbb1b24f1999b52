// Memory on the device. Constructors never return NULL: a failed allocation is a sticky failure of
// the context (compute.h). Use buffers on the thread that uses the context; release them anywhere.
#pragma once

#include "compute/compute.h"

typedef struct {
  MiCompute *compute;
  gsize bytes;
  union {
    gpointer cl_memory, host_memory;
  };
  // A vector of a plain context (host.h). Sizes and offsets still count four bytes a value.
  gboolean holds_doubles;
} MiBuffer;

// With undefined contents.
MiBuffer *mi_buffer_new(MiCompute *compute, gsize bytes);
// Likewise, for values that vector.h and the operators work on.
MiBuffer *mi_vector_new(MiCompute *compute, gsize length);
MiBuffer *mi_buffer_new_from(MiCompute *compute, const void *source, gsize bytes);
MiBuffer *mi_buffer_ref(MiBuffer *buffer);
// Accepts NULL.
void mi_buffer_unref(MiBuffer *buffer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiBuffer, mi_buffer_unref)

// Offsets and lengths are in bytes. Both calls wait. After a failure, reading gives zeros.
void mi_buffer_write(MiBuffer *buffer, gsize offset, const void *source, gsize bytes);
void mi_buffer_read(const MiBuffer *buffer, gsize offset, void *target, gsize bytes);
void mi_buffer_copy(MiBuffer *target, gsize target_offset, const MiBuffer *source,
                    gsize source_offset, gsize bytes);

// The contents as they are stored, so that doubles are not rounded to floats.
gsize mi_buffer_stored_bytes(const MiBuffer *buffer);
void mi_buffer_write_stored(MiBuffer *buffer, gsize offset, const void *source, gsize bytes);
void mi_buffer_read_stored(const MiBuffer *buffer, gsize offset, void *target, gsize bytes);

// The whole buffer in host memory, which costs no copy on a CPU device. NULL after a failure.
gpointer mi_buffer_map(MiBuffer *buffer);
void mi_buffer_unmap(MiBuffer *buffer, gpointer mapped);
