// The parts of the PET operators' test program.
#pragma once

#include "operators/pet/projector.h"
#include "support/testing.h"

void add_crowds_tests(void);
void add_lines_tests(void);
void add_parallelproj_tests(void);
void add_properties_tests(void);
void add_psf_tests(void);
void add_rings_tests(void);

// Makes a projector of `lines`, which are MiLines or MiRingLines.
typedef MiOperator *(*MakeProjector)(MiCompute *compute, const MiGrid *grid,
                                     const MiPetModel *model, gconstpointer lines);

// Checks both passes of the projector on `grid` against those on its slabs of `slices` each.
void assert_slabs_add_up(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                         MakeProjector make, gconstpointer lines, int slices);

// Host copies of results, for g_free().
float *project(MiOperator *op, const float *image);
float *back_project(MiOperator *op, const float *values);

// Checks the forward, adjoint and ratio passes of `op` against plain_row() on `lines`, which have
// ends. `tolerance` is a part of the greatest value.
void assert_matches_plain(MiOperator *op, const MiGrid *grid, const MiPetModel *model,
                          const MiLines *lines, double tolerance);
