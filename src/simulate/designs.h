// The simulator's built-in phantoms.
#pragma once

#include "base/settings.h"
#include "simulate/medium.h"

// In 1/mm: at 511 keV, and in the beam of a CT scanner.
#define MI_WATER_FOR_PET 0.0096
#define MI_WATER_FOR_CT 0.02

// Ends with a NULL name.
extern const MiChoice mi_design_choices[];

// The cylinder about the origin that a scanner sees.
typedef struct {
  double radius, length;
} MiField;

// Adds the design with that index, fitted to `field`; where the field is a thin slab, it sticks out
// along z. For PET, `values` gets its activity and `attenuation` its μ in 1/mm. For CT,
// `attenuation` is NULL, and `values` gets its density, with 1 for water.
void mi_design_build(guint design, MiField field, MiMedium *values, MiMedium *attenuation);
