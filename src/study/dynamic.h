// A scan with time frames is reconstructed frame by frame.
#pragma once

#include "study/jobs/checkpoints.h"

typedef void (*MiFrameFunc)(MiImage *image, MiTimeSpan span, gpointer user_data);

typedef struct {
  MiFrameFunc take_frame; // receives each finished frame, in order
  gpointer user_data;
  MiCheckpoints *checkpoints; // may be NULL
  guint first, count;         // the frames to reconstruct; a count of 0 stands for all
} MiDynamicPlan;

gboolean mi_dynamic_reconstruct(MiScan *scan, MiCompute *compute, const MiDynamicPlan *plan,
                                const MiTask *task, GError **error);
