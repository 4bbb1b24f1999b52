// The OpenCL devices of this computer.
#pragma once

#include "base/error.h"

typedef struct {
  guint id; // its place in the list, as given to --device
  char *name;
  char *platform;
  char *extensions;
  gboolean is_cpu;
  guint units;
  guint vector_width; // floats in a native vector
  gsize max_group;    // work-items in a group
  guint64 memory, max_allocation, local_memory;
  gpointer cl_platform, cl_device;
} MiDevice;

// Of MiDevice, found on the first call and kept for the life of the process. The first call loads
// the drivers and can take a second, so keep it off the main thread.
const GPtrArray *mi_device_list(void);

// `id` is a place in the list, "cpu", "gpu" or part of a name. NULL takes the strongest GPU, or
// else the strongest other device. With no device at all the error says what to install.
const MiDevice *mi_device_choose(const char *id, GError **error);

gboolean mi_device_has_extension(const MiDevice *device, const char *extension);
