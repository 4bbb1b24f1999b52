// Point spread functions in image space, as files describe them.
#pragma once

#include "base/error.h"

// Along each axis, out[i] = Σ taps[j + h] · in[i − j] for j = −h … h. Taps are one voxel apart.
typedef struct {
  int length[3]; // 2h + 1
  float *taps[3];
} MiPsfKernels;

// (1 − second_weight) · G(sigma) + second_weight · G(second_sigma), in mm.
typedef struct {
  float sigma[3], second_sigma[3];
  float second_weight;
} MiPsfNode;

// Node (i, j, k) lies at (i, j, k) · step. A point takes the node nearest to (|x|, |y|, |z|).
typedef struct {
  int size[3];
  double step[3];
  double cut[3];    // in sigmas
  MiPsfNode *nodes; // [z][y][x]
} MiPsfField;

// One of the two is filled: `field.nodes` is NULL for a uniform function.
typedef struct {
  MiPsfKernels kernels;
  MiPsfField field;
} MiPsf;

MiPsf *mi_psf_new(void);
MiPsf *mi_psf_ref(MiPsf *psf);
void mi_psf_unref(MiPsf *psf);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPsf, mi_psf_unref)
