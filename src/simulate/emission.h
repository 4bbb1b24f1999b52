// PET data with everything that spoils them. A usable bin with ends a and b expects
//   e_a · e_b · (scale · exp(−∫μ) · ∫activity + scatter + randoms)
// where scatter is a broad Gaussian hump about the activity, and randoms are the same on all lines.
// The same seed gives the same data, on any number of cores.
#pragma once

#include "base/task.h"
#include "pet/events.h"
#include "pet/inspect/damage.h"
#include "simulate/medium.h"

typedef struct {
  const MiMedium *activity, *attenuation; // the second is in 1/mm, and may be empty
  const MiDamage *damage;
  double counts;           // that the scanner would expect without its damage
  double randoms_fraction; // of all counts
  double scatter_fraction; // of trues and scatter together
  gboolean noiseless;      // the histogram is the expectation itself
  gboolean list_mode;
  double tof_fwhm; // of the events, in ps; 0 for no time of flight
  guint64 seed;
} MiEmissionPlan;

typedef struct {
  MiHistogram *histogram; // or
  MiEvents *events;
  MiHistogram *randoms, *scatter; // their expectations; NULL where there are none
  double counts;
  double scale;
  double tof_window; // in ps: randoms and scatter are spread evenly over it
} MiEmission;

// Starts from all zeros. After a failure too, the caller clears it.
gboolean mi_emission_simulate(MiEmission *emission, const MiEmissionPlan *plan,
                              const MiBinning *binning, const MiTask *task, GError **error);
void mi_emission_clear(MiEmission *emission);
