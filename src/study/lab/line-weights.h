// One row of a PET system matrix, read from the projector by back-projecting a 1.
#pragma once

#include "base/settings.h"
#include "draw/plane.h"
#include "draw/plot.h"
#include "operators/pet/projector.h"

#define MI_LINE_KERNELS (MI_PET_VOLUME + 1)

// A line in the plane z = 0, over a square of cubic voxels about the origin.
typedef struct {
  double ends[2][2]; // x and y
  int size;
  double voxel;
  double crystal;      // the width that the tubes take
  double tof_fwhm;     // in ps; 0 without time of flight
  double tof_position; // the most likely point, from the line's middle towards its second end
} MiLabLine;

extern const MiLabLine mi_lab_line_default;

// By MiPetKernel.
extern const MiChoice mi_line_kernels[MI_LINE_KERNELS];

// The weights are added up along z, where a tube also reaches the neighbouring slices. They are
// millimetres, or shares of the event with time of flight. Failures stay in the context.
MiPlane *mi_line_weights(const MiLabLine *line, MiPetKernel kernel, MiCompute *compute);

// The weight of each millimetre of the line: the TOF kernel, or 1 throughout.
MiPlot *mi_line_profile(const MiLabLine *line, MiCompute *compute);

double mi_lab_line_length(const MiLabLine *line);
