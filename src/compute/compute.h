// An OpenCL context with its queue and compiled programs, used by one thread at a time.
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

gboolean mi_compute_ok(const MiCompute *compute);
void mi_compute_fail(MiCompute *compute, MiError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

// Waits for the queue. Hands over the failure, if any, and makes the context usable again.
gboolean mi_compute_finish(MiCompute *compute, GError **error);

// Waits for the queue, lets the pause function do short jobs such as cutting a slice, and notices
// cancellation. Returns whether to go on.
gboolean mi_compute_pause(MiCompute *compute);

typedef void (*MiPauseFunc)(gpointer user_data);
void mi_compute_set_pause_func(MiCompute *compute, MiPauseFunc func, gpointer user_data);
void mi_compute_set_cancellable(MiCompute *compute, GCancellable *cancellable);
