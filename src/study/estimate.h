// How much memory a reconstruction takes at its peak. `./dev bench memory` checks it.
#pragma once

#include "study/scan.h"

// What the window takes besides a scan's `memory`, as measured with Mesa's llvmpipe.
#define MI_WINDOW_BYTES 100000000

// What a modality knows of it. Sizes are in bytes, and doubles so that none can overflow.
typedef struct {
  double scan;      // outside the context: the files as they were read
  double problem;   // on the context, from start to end
  double preparing; // the most besides, before there is a solver
  double updating;  // the most besides that the operators take during an update
  gsize unknowns, values;
  guint n_subsets;
} MiNeeds;

// The first that the study asks for, or the default one where there is no such device.
const MiDevice *mi_scan_device(const MiScan *scan);

static inline double mi_device_vector_bytes(const MiDevice *device, double length) {
  return length * (device == mi_device_plain() ? sizeof(double) : sizeof(float));
}

// Adds the solver, the results and the program itself, and sets `memory` and `device_memory`.
void mi_scan_set_memory(MiScan *scan, const MiNeeds *needs);
