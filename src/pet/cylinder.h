// The sensitivity of an ideal scanner without crystals, for events with free coordinates.
#pragma once

#include "base/image.h"

// For each voxel's centre, the probability that both photons of a pair meet the wall of a cylinder
// about the origin. It is 0 outside the cylinder.
MiImage *mi_cylinder_sensitivity(const MiGrid *grid, double radius, double length, GError **error);
