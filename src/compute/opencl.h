// What lies behind this folder's types. Nothing outside src/compute includes this file.
#pragma once

#include "compute/kernel.h"

#include <CL/cl.h>

struct MiCompute {
  const MiDevice *device;
  cl_context context;
  cl_command_queue queue;
  MiCompute *parent;  // of a host context; it holds `cancellable` and `pause` for both
  GPtrArray *members; // of a streaming context, with their `shares`
  double *shares;
  MiShape shape;
  MiAtomics atomics;
  GHashTable *programs; // by file and options
  GHashTable *kernels;  // by file, options and name
  GError *failure;
  gboolean lost;
  GCancellable *cancellable;
  MiPauseFunc pause;
  gpointer pause_data;
  _Atomic guint64 allocated; // buffers may be released on any thread
  guint64 budget, peak;
  gpointer kept;
  GDestroyNotify release_kept;
};

// With no OpenCL context.
MiCompute *mi_compute_allocate(const MiDevice *device);
MiCompute *mi_compute_root(MiCompute *compute);
void mi_compute_wait(MiCompute *compute);

// Where buffers lie. Offsets and lengths are in stored bytes, and failures go to the context.
typedef struct {
  gboolean (*allocate)(MiBuffer *buffer);
  void (*release)(MiBuffer *buffer);
  void (*write)(MiBuffer *buffer, gsize offset, const void *source, gsize bytes);
  gboolean (*read)(const MiBuffer *buffer, gsize offset, void *target, gsize bytes);
  void (*copy)(MiBuffer *target, gsize target_offset, const MiBuffer *source, gsize source_offset,
               gsize bytes);
  gpointer (*map)(MiBuffer *buffer);
  void (*unmap)(MiBuffer *buffer, gpointer mapped);
} MiStorage;

extern const MiStorage mi_opencl_storage, mi_host_storage;

// NULL, with a failure, for a kernel that is not compiled as C.
const MiHostKernel *mi_host_kernel_find(MiCompute *compute, const char *file, const char *name);
void mi_host_kernel_launch(const MiHostKernel *kernel, MiRange range, const MiArgument *arguments,
                           gsize n_arguments);

const char *mi_opencl_status_name(cl_int status);

// TRUE for CL_SUCCESS. Otherwise records a failure that names `action`, as in "copying a buffer".
gboolean mi_compute_accept(MiCompute *compute, cl_int status, const char *action);

void mi_kernel_free(gpointer data);
