// What the simulations of PET and CT have in common.
#pragma once

#include "simulate/designs.h"
#include "study/simulate/simulation.h"

// The first member of each modality's simulated data, which are cached and never changed.
typedef struct {
  MiMedium *object;
  double scale; // from its values to those of the reconstruction
} MiSimulated;

typedef struct {
  MiScan *scan;
  MiCache *cache;
  const MiTask *task;
  GString *recipe; // spells out all that the data depend on
} MiSimulationLoad;

// Adds the settings, which end with NULL, to the recipe.
void mi_simulation_depend_on(const MiSimulationLoad *load, const MiSetting *const *settings);

// The phantom with its added shapes. `attenuation` is as for mi_design_build().
MiMedium *mi_simulation_build_object(const MiSimulationLoad *load, MiField field,
                                     MiMedium *attenuation, GError **error);

// Once the data are supplied: runs the modality's load, and draws the truth on its grid.
gboolean mi_simulation_finish(const MiSimulationLoad *load, const MiSimulated *simulated,
                              GError **error);

gboolean mi_simulation_load_pet(const MiSimulationLoad *load, GError **error);
gboolean mi_simulation_load_ct(const MiSimulationLoad *load, GError **error);
