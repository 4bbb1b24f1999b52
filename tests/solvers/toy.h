// A problem small enough to write its matrix down, and so to redo in plain double precision.
#pragma once

#include "solvers/method.h"
#include "support/testing.h"

// Eleven voxels along x make one whole vector of a CPU kernel and a tail.
#define TOY_GRID ((MiGrid){{11, 4, 3}, {2, 2.5, 3}})
#define N_VOXELS 132
#define N_ROWS 600
// No row meets this voxel, and rows 0, 4, 8, … miss the next. The empty row meets nothing.
#define DEAD_VOXEL 60
#define SHY_VOXEL 17
#define EMPTY_ROW 5

#define FOR_VOXELS(j) for (int(j) = 0; (j) < N_VOXELS; (j)++)
// Subset m of M holds rows m, m + M, …
#define FOR_ROWS(i, m, n_subsets) for (int(i) = (m); (i) < N_ROWS; (i) += (n_subsets))

typedef struct {
  MiNoise noise;
  double matrix[N_ROWS][N_VOXELS];
  double data[N_ROWS], background[N_ROWS];
  double start[N_VOXELS];
  gboolean has_start; // give `start` to the solver
  gboolean as_events; // give it list mode: each row as often as it was counted
  gboolean refined;   // the last slice is a second grid, with voxels of half the size
} Toy;

// For g_free().
Toy *toy_new(MiNoise noise);
// Multiplies the data by one factor and the matrix by another.
void toy_scale(Toy *toy, double data_factor, double length_factor);
MiProblem *toy_problem(const Toy *toy, MiCompute *compute, guint n_subsets);

MiBuffer *toy_upload(MiCompute *compute, const double *image, double factor);

double toy_row(const Toy *toy, int row, const double *x);
// out = Aₘᵀ values, where NULL stands for ones.
void toy_back(const Toy *toy, double *out, const double *values, int subset, int n_subsets);

// From "key=value key=value".
MiSettings *toy_settings(const char *format, ...) G_GNUC_PRINTF(1, 2);
// Four for an algorithm that uses subsets, otherwise one.
guint toy_subsets(const Toy *toy, const MiSettings *settings);
// The image after `iterations`, for g_free().
float *toy_solve(const Toy *toy, MiCompute *compute, const MiSettings *settings, int iterations);

// The greatest difference over the greatest value.
double toy_error(const float *found, const double *expected);
void toy_assert_close(const char *what, const float *found, const double *expected,
                      double tolerance);

// The weight of neighbours j and k in a prior on pairs, without their tie: 0 for all other pairs.
double toy_nearness(const MiGrid *grid, int j, int k);
// Σ κ x² / Σ κ |x|
double toy_typical(const double *x, const double *weights);
// Σₖ nearness min(κⱼ, κₖ) (xⱼ − xₖ): the gradient of the quadratic prior.
double toy_quadratic_gradient(const double *x, const double *weights, int j);
