// The projectors' definitions in double precision, written for clarity and sharing no code with the
// kernels.
#pragma once

#include "operators/pet/projector.h"

// One value's kernel. `centre` is from the line's middle and includes the bin.
typedef struct {
  MiTofKind kind;
  double centre, sigma, cut, bin_width;
} PlainTof;

// Adds one row of the system matrix to `row`, which has an element for each voxel.
void plain_row(double *row, const MiGrid *grid, const MiPetModel *model, const float ends[6],
               PlainTof tof);

// The volume that a sphere shares with an endless cylinder whose axis is `distance` away.
double plain_shared_volume(double sphere, double cylinder, double distance);
