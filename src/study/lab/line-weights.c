#include "study/lab/line-weights.h"

#include "base/units.h"
#include "measure/slice.h"

#include <math.h>

#define PROFILE_POINTS 200

const MiLabLine mi_lab_line_default = {{{-50, -33}, {50, 24}}, 12, .voxel = 10, .crystal = 15};

const MiChoice mi_line_kernels[MI_LINE_KERNELS] = {
    [MI_PET_SIDDON] = {"siddon", N_("Siddon")},
    [MI_PET_JOSEPH] = {"joseph", N_("Joseph")},
    [MI_PET_ORTHOGONAL] = {"orthogonal", N_("Orthogonal distance")},
    [MI_PET_VOLUME] = {"volume", N_("Volume of intersection")},
};

double mi_lab_line_length(const MiLabLine *line) {
  return hypot(line->ends[1][MI_X] - line->ends[0][MI_X],
               line->ends[1][MI_Y] - line->ends[0][MI_Y]);
}

static float *backproject(const MiLabLine *line, MiPetKernel kernel, const MiGrid *grid,
                          MiCompute *compute) {
  float ends[6] = {0}, offset = (float)line->tof_position;
  for (int end = 0; end < 2; end++)
    for (int axis = MI_X; axis <= MI_Y; axis++)
      ends[3 * end + axis] = (float)line->ends[end][axis];
  MiLines lines = {1, ends};
  if (line->tof_fwhm > 0)
    lines.tof = (MiTof){MI_TOF_CONTINUOUS, mi_tof_ps_to_mm(line->tof_fwhm) / MI_FWHM_PER_SIGMA,
                        .offsets = &offset};
  MiPetModel model = {kernel, .crystal = {line->crystal, line->crystal}};
  g_autoptr(MiOperator) projector = mi_pet_lines_new(compute, grid, &model, &lines);
  g_autoptr(MiBuffer) one = mi_vector_new_filled(compute, 1, 1);
  g_autoptr(MiBuffer) image = mi_vector_new(compute, mi_grid_count(grid));
  mi_operator_adjoint(projector, image, one);
  float *weights = g_new(float, mi_grid_count(grid));
  mi_vector_read(image, weights);
  return weights;
}

MiPlane *mi_line_weights(const MiLabLine *line, MiPetKernel kernel, MiCompute *compute) {
  int reach = (int)ceil(line->crystal / line->voxel) + 1;
  MiGrid grid = {{line->size, line->size, 2 * reach + 1}, {line->voxel, line->voxel, line->voxel}};
  g_autofree float *weights = backproject(line, kernel, &grid, compute);
  MiPlane *plane = mi_slice_outline(&grid, MI_Z, line->tof_fwhm > 0 ? _("share") : "mm");
  gsize cells = (gsize)line->size * line->size;
  plane->values = g_new0(float, cells);
  for (gsize i = 0; i < mi_grid_count(&grid); i++)
    plane->values[i % cells] += weights[i];
  return plane;
}

// The same line, laid along a row of thin voxels.
MiPlot *mi_line_profile(const MiLabLine *line, MiCompute *compute) {
  double length = MAX(mi_lab_line_length(line), line->voxel), step = length / PROFILE_POINTS;
  MiLabLine level = *line;
  for (int end = 0; end < 2; end++) {
    level.ends[end][MI_X] = (end - 0.5) * length;
    level.ends[end][MI_Y] = 0;
  }
  MiGrid row = {{PROFILE_POINTS, 1, 1}, {step, length, length}};
  g_autofree float *weights = backproject(&level, MI_PET_SIDDON, &row, compute);
  double places[PROFILE_POINTS], densities[PROFILE_POINTS];
  for (int i = 0; i < PROFILE_POINTS; i++) {
    places[i] = mi_grid_position(&row, MI_X, i);
    densities[i] = weights[i] / step;
  }
  MiPlot *plot = mi_plot_new(line->tof_fwhm > 0 ? _("The TOF kernel along the line")
                                                : _("Without TOF, all of the line counts alike"),
                             _("From the middle towards B"), _("Weight per mm"));
  plot->x.unit = "mm";
  mi_plot_add(plot, NULL, MI_SERIES_STEPS, places, densities, PROFILE_POINTS);
  return plot;
}
