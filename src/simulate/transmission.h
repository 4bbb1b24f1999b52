// CT data with photon noise and dead pixels. The same seed gives the same data.
#pragma once

#include "base/array.h"
#include "base/task.h"
#include "ct/geometry.h"
#include "simulate/medium.h"

typedef struct {
  const MiMedium *object;
  double per_mm;  // the attenuation of one unit of its values
  double photons; // that reach a pixel through air; 0 for no noise
  guint dead_pixels;
  guint64 seed;
} MiTransmissionPlan;

// float32 line integrals, [view][row][column]. Dead pixels hold 0 in every view.
MiArray *mi_transmission_simulate(const MiTransmissionPlan *plan, const MiCtGeometry *geometry,
                                  const MiTask *task, GError **error);
