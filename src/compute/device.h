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

// Stands for the plain C back end (host.h), which is in no list and needs no driver.
const MiDevice *mi_device_plain(void);
#define MI_DEVICE_PLAIN_ID "c"

// Of MiDevice. `ids` is "all", or has commas between these: a place in the list, "cpu", "gpu", part
// of a name, or alone MI_DEVICE_PLAIN_ID. NULL takes the strongest GPU, or else the strongest other
// device, or else the plain back end.
GPtrArray *mi_devices_choose(const char *ids, GError **error);
// The first of them.
const MiDevice *mi_device_choose(const char *ids, GError **error);

// Says that there is no OpenCL device, and what to install.
const char *mi_device_advice(void);

gboolean mi_device_has_extension(const MiDevice *device, const char *extension);
