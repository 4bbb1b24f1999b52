// Measurements as the command line reports them.
#pragma once

#include "io/facts.h"

// A line for each MiMeasurement, and the JSON member "measurements".
void mi_facts_add_measurements(MiFacts *facts, const GPtrArray *measurements);
