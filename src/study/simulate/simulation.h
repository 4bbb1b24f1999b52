// A study with a phantom has no data file: its data are simulated whenever it is loaded.
#pragma once

#include "study/simulate/settings.h"

// In place of the modality's own load, which it calls. It also sets the scan's truth.
gboolean mi_simulation_load(MiScan *scan, MiCache *cache, const MiTask *task, GError **error);

// Ends with a NULL name.
extern const MiExample mi_simulation_examples[];
