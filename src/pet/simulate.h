// PET data from exact line integrals through a phantom. A usable bin with ends a and b expects
//   scale · e_a · e_b · exp(−∫μ) · ∫activity  +  randoms · e_a · e_b
// The same seed gives the same data, on any number of cores.
#pragma once

#include "base/phantom.h"
#include "base/task.h"
#include "pet/events.h"

typedef struct {
  const MiPhantom *activity;
  const MiPhantom *attenuation; // in 1/mm; may be NULL
  const float *efficiencies;    // e by id; may be NULL
  double counts;                // the expected total, randoms included
  double randoms_fraction;      // of that total, below 1
  gboolean noiseless;           // histograms only: the expectation itself
  double tof_fwhm;              // events only: in ps, or 0 for no time of flight
  guint64 seed;
} MiSimulation;

// The constants of the model above.
typedef struct {
  double scale, randoms;
} MiSimulationScales;

// `scales` may be NULL.
MiHistogram *mi_simulate_histogram(const MiSimulation *simulation, const MiBinning *binning,
                                   MiSimulationScales *scales, const MiTask *task, GError **error);

// Exactly `counts` events in random order. With randoms, each has its `background` (per mm of its
// line where there is time of flight), and there are delayeds.
MiEvents *mi_simulate_events(const MiSimulation *simulation, const MiBinning *binning,
                             MiSimulationScales *scales, const MiTask *task, GError **error);
