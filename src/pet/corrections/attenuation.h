// Attenuation maps at 511 keV, in 1/cm, from a CT or from a transmission scan.
#pragma once

#include "base/image.h"
#include "base/task.h"
#include "pet/corrections/lines.h"

#define MI_WATER_PER_CM 0.096

// Converts Hounsfield units along straight lines through air, `water`, and two points for bone that
// depend on the tube voltage. The voxels are then averaged in blocks of up to `voxel` mm.
MiImage *mi_attenuation_from_ct(const MiImage *ct, double kvp, double water, double voxel,
                                GError **error);

// From μ at the 122 keV of ⁵⁷Co, through a table of materials from air to aluminium.
double mi_attenuation_of_122_kev(double per_cm);
// μ at the source's own energy, by filtered back-projection of ln(blank / transmission). The two
// scans are matched on their outermost lines, which must run through air.
MiImage *mi_attenuation_from_transmission(MiLineCounts blank, MiLineCounts transmission,
                                          const MiBinning *binning, const MiTask *task,
                                          GError **error);
