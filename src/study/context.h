// Where a study computes: its settings for devices and memory, and the contexts that follow.
#pragma once

#include "study/scan.h"

// Fails with MI_ERROR_SETTING where --max-memory is no size.
gboolean mi_study_check_memory(const MiSettings *settings, GError **error);

// FALSE where the scan will be streamed through the device.
gboolean mi_scan_fits(const MiScan *scan, const MiDevice *device);

// A context on the study's first device. Work on a scan goes through mi_scan_context().
MiCompute *mi_study_open_context(const MiSettings *settings, GError **error);

// The context on which to work on `scan`, set up as its settings ask. That is `compute` itself,
// unless the scan needs the plain back end, several devices, or more memory than it may use: then
// a host context stands in for it (compute/host.h). A host context is returned as it is.
MiCompute *mi_scan_context(const MiScan *scan, MiCompute *compute, const MiTask *task,
                           GError **error);

// Calls `work` with that context, and hands over the context's failure, if any. Where the device
// turns out too small after all, `work` is called once more with a streaming context.
typedef void (*MiScanWork)(MiCompute *context, gpointer data, GError **error);
gboolean mi_scan_work(const MiScan *scan, MiCompute *compute, MiScanWork work, gpointer data,
                      const MiTask *task, GError **error);
