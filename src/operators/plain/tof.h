// Tracing with time-of-flight weights, as docs/projectors-pet.md defines them.
#pragma once

#include "operators/pet/projector.h"
#include "operators/plain/trace.h"

// The Gaussian of one value, along its ray. Lengths are in millimetres.
typedef struct {
  MiTofKind kind;
  double centre; // the most likely point, or the middle of the bin
  double sigma, bin_width;
  double cut;        // in sigmas
  gboolean ends_ray; // a continuous kernel cuts Siddon's outermost pieces, as in YRT-PET
} MiTofKernel;

// As mi_trace_siddon() and mi_trace_joseph().
void mi_tof_trace_siddon(MiRow *row, const MiGrid *grid, MiRay ray, const MiTofKernel *kernel);
void mi_tof_trace_joseph(MiRow *row, const MiGrid *grid, MiRay ray, int axis,
                         const MiTofKernel *kernel);
