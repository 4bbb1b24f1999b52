// A scan with time frames is reconstructed frame by frame.
#pragma once

#include "study/run.h"

typedef struct {
  MiRunMonitor after_step; // as for mi_run_advance(); may be NULL
  // Receives each finished frame, in order.
  void (*after_frame)(MiImage *image, MiTimeSpan span, gpointer user_data);
  gpointer user_data;
} MiDynamicMonitor;

gboolean mi_dynamic_reconstruct(MiScan *scan, MiCompute *compute, const MiDynamicMonitor *monitor,
                                const MiTask *task, GError **error);
