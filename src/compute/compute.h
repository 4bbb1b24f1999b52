// An OpenCL context with its queue and compiled programs, or a context on the host (host.h). It is
// used by one thread at a time.
//
// Failures are sticky, as in cairo: the first one is kept, every later call does nothing, and
// mi_compute_finish() hands it over. Operators and solvers can thus read like their equations.
// Cancellation is such a failure, and is noticed only in mi_compute_pause().
#pragma once

#include "compute/device.h"

typedef struct MiCompute MiCompute;

// How work is laid out. Kernels see it as SHAPE_CPU or SHAPE_GPU.
typedef enum {
  MI_SHAPE_AUTO, // by the type of device
  MI_SHAPE_CPU,  // few work-items, explicit vectors, private accumulators
  MI_SHAPE_GPU,  // one work-item per line or voxel, atomic adds
} MiShape;

// How the GPU shape adds into shared sums. Kernels see ATOMICS_FIXED defined for the last.
typedef enum {
  MI_ATOMICS_AUTO,  // fixed point where the device has 64-bit atomics
  MI_ATOMICS_FLOAT, // compare-and-swap, whose rounding depends on the order of the additions
  MI_ATOMICS_FIXED, // 64-bit fixed point, which repeats bit for bit
} MiAtomics;

// `properties` are further cl_context_properties, ending in 0, or NULL.
MiCompute *mi_compute_new(const MiDevice *device, const gintptr *properties, GError **error);
// Buffers hold a reference, so the context outlives them.
MiCompute *mi_compute_ref(MiCompute *compute);
void mi_compute_unref(MiCompute *compute);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiCompute, mi_compute_unref)

const MiDevice *mi_compute_device(const MiCompute *compute);

// `release` is called on `data` once the OpenCL context itself is gone.
void mi_compute_keep(MiCompute *compute, gpointer data, GDestroyNotify release);

// Set it before making operators: they keep the shape they were made with.
void mi_compute_set_shape(MiCompute *compute, MiShape shape);
// Never MI_SHAPE_AUTO.
MiShape mi_compute_shape(const MiCompute *compute);

// Likewise. A device without 64-bit atomics gets MI_ATOMICS_FLOAT whatever is asked.
void mi_compute_set_atomics(MiCompute *compute, MiAtomics atomics);
// Never MI_ATOMICS_AUTO.
MiAtomics mi_compute_atomics(const MiCompute *compute);

// The bytes that all buffers together may take: at first, and at most, the device's memory.
void mi_compute_set_budget(MiCompute *compute, guint64 bytes);
guint64 mi_compute_budget(const MiCompute *compute);
// The bytes that they take now, and the most that they have taken.
guint64 mi_compute_allocated(const MiCompute *compute);
guint64 mi_compute_peak(const MiCompute *compute);

gboolean mi_compute_ok(const MiCompute *compute);
// Whether the driver has failed in a way that only a new context mends.
gboolean mi_compute_is_lost(const MiCompute *compute);
void mi_compute_fail(MiCompute *compute, MiError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

// Waits for the queue. Hands over the failure, if any, and makes the context usable again.
gboolean mi_compute_finish(MiCompute *compute, GError **error);

// Waits for the queue. TRUE, and the context is usable again, if it has run out of memory.
gboolean mi_compute_recover_memory(MiCompute *compute);

// Ends work that may have failed with `failure`, which it takes over. The context's own failure
// comes first, since whatever else went wrong may have followed from it.
gboolean mi_compute_conclude(MiCompute *compute, GError *failure, GError **error);

// Waits for the queue, lets the pause function do short jobs such as cutting a slice, and notices
// cancellation. Returns whether to go on.
gboolean mi_compute_pause(MiCompute *compute);

typedef void (*MiPauseFunc)(gpointer user_data);
void mi_compute_set_pause_func(MiCompute *compute, MiPauseFunc func, gpointer user_data);
void mi_compute_set_cancellable(MiCompute *compute, GCancellable *cancellable);
