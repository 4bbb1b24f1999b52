// The devices that a document's study computes on, and what that means for a run.
#pragma once

#include "app/document.h"

// Of MiDevice: all OpenCL devices. NULL until the worker has loaded their drivers, which is slow.
const GPtrArray *mi_known_devices(MiDocument *document);
// Of MiDevice. NULL likewise, and where the study names a device that is not there.
GPtrArray *mi_chosen_devices(MiDocument *document);
// "CPU", "GPU", "Plain C" or "2 devices"; `devices` may be NULL.
char *mi_devices_summarise(const GPtrArray *devices);
// What to install where there is no OpenCL device; otherwise NULL.
const char *mi_missing_device_advice(MiDocument *document);

// A sentence on the memory that a run needs, and on how it will use the devices.
char *mi_run_forecast(MiDocument *document, const MiScan *scan, gboolean *is_possible);
