// The steps of loading a PET scan, in their order.
#pragma once

#include "study/pet/scan.h"
#include "study/pet/settings.h"

typedef struct {
  MiPetScan *scan;
  MiSettings *settings; // the scan's
  MiCache *cache;
  const MiTask *task;
} MiPetLoad;

gboolean mi_pet_load_data(const MiPetLoad *load, GError **error);
gboolean mi_pet_load_tof(const MiPetLoad *load, GError **error);
gboolean mi_pet_load_grid(const MiPetLoad *load, GError **error);
gboolean mi_pet_load_corrections(const MiPetLoad *load, GError **error);
void mi_pet_load_method(const MiPetLoad *load);

// Keeps the first thing that is missing.
void mi_pet_load_lacks(const MiPetLoad *load, const char *sentence);

// A .npy file as finite float32 values.
MiArray *mi_pet_load_array(const MiPetLoad *load, const char *path, GError **error);
// The file of `setting`, if it is given, as one value for each listed line.
gboolean mi_pet_load_line_array(const MiPetLoad *load, const MiSetting *setting, MiArray **array,
                                GError **error);
// A dense or sparse histogram that fits the scan's scanner.
MiHistogram *mi_pet_load_histogram(const MiPetLoad *load, const char *path, GError **error);
