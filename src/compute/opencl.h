// The OpenCL handles behind this folder's types. Nothing outside src/compute includes this file.
#pragma once

#include "compute/compute.h"

#include <CL/cl.h>

struct MiCompute {
  const MiDevice *device;
  cl_context context;
  cl_command_queue queue;
  MiShape shape;
  GHashTable *programs; // by file and options
  GHashTable *kernels;  // by file, options and name
  GError *failure;
  GCancellable *cancellable;
  MiPauseFunc pause;
  gpointer pause_data;
  _Atomic guint64 allocated; // buffers may be released on any thread
  gpointer kept;
  GDestroyNotify release_kept;
};

const char *mi_opencl_status_name(cl_int status);

// TRUE for CL_SUCCESS. Otherwise records a failure that names `action`, as in "copying a buffer".
gboolean mi_compute_accept(MiCompute *compute, cl_int status, const char *action);

void mi_kernel_free(gpointer data);
