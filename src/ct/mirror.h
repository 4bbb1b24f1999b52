// Finds the column about which one sinogram mirrors itself. The search for the axis is built on it.
#pragma once

#include "ct/geometry.h"

// A scan's views by angle, and how a ray's angle depends on its column.
typedef struct {
  int count;
  int *views;     // in order of angle
  double *angles; // ascending, within one turn of the first
  double step;    // the usual distance between neighbours
  double fan;     // d tan(ray angle) / d column, with its sign; 0 in a parallel beam
  gboolean full_turn;
} MiSweep;

void mi_sweep_init(MiSweep *sweep, const MiCtGeometry *geometry);
void mi_sweep_clear(MiSweep *sweep);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiSweep, mi_sweep_clear)

typedef struct {
  double column;   // NAN where nothing was found
  double mismatch; // 1 − the correlation of opposite rays
} MiMirror;

// `sinogram` is [the sweep's views][column].
MiMirror mi_sweep_find_mirror(const MiSweep *sweep, const float *sinogram, int columns);
