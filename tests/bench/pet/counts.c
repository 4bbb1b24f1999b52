#include "counts.h"

#include "operators/pet/bounds.h"
#include "support/bench.h"

#include <math.h>

// For one line in one plane, forward and back, from kernels/pet/sweep.cl and what it calls.
static const double flops_per_plane[][MI_TOF_SINOGRAM] = {
    [MI_PET_SIDDON] = {[MI_TOF_CONTINUOUS] = 179, [MI_TOF_BIN] = 562},
    [MI_PET_JOSEPH] = {[MI_TOF_CONTINUOUS] = 90, [MI_TOF_BIN] = 88},
};

// How many voxels the part `stretch` of a line passes along each axis, within the image.
static void count_steps(double steps[3], const MiGrid *grid, const float *start, const float *end,
                        MiPetStretch stretch, int n_axes) {
  for (int axis = 0; axis < n_axes; axis++)
    stretch = mi_pet_narrow(stretch, start[axis], end[axis] - start[axis],
                            mi_grid_position(grid, axis, -0.5),
                            mi_grid_position(grid, axis, grid->size[axis] - 0.5));
  for (int axis = 0; axis < 3; axis++)
    steps[axis] =
        fmaxf(stretch.to - stretch.from, 0) * fabsf(end[axis] - start[axis]) / grid->voxel[axis];
}

static double count_planes(const MiGrid *grid, const MiLines *lines, gsize i) {
  const MiTof *tof = &lines->tof;
  const float *start = lines->detectors + 3 * (gsize)lines->pairs[2 * i];
  const float *end = lines->detectors + 3 * (gsize)lines->pairs[2 * i + 1];
  double length = hypotf(hypotf(end[0] - start[0], end[1] - start[1]), end[2] - start[2]);
  double centre = tof->kind == MI_TOF_BIN
                      ? (tof->bins[i] - (tof->n_bins - 1) / 2.0) * tof->bin_width
                      : tof->offsets[i];
  double reach = tof->cut * tof->sigma, steps[3];
  count_steps(steps, grid, start, end,
              (MiPetStretch){0.5 + (centre - reach) / length, 0.5 + (centre + reach) / length}, 3);
  return fmax(fmax(steps[MI_X], steps[MI_Y]), steps[MI_Z]);
}

void print_event_shares(const MiGrid *grid, MiPetKernel kernel, const MiLines *lines,
                        double seconds) {
  double planes = 0;
  for (gsize i = 0; i < lines->count; i++)
    planes += count_planes(grid, lines, i);
  MiPetMemory memory = mi_pet_lines_memory(NULL, MI_SHAPE_CPU, grid, &(MiPetModel){kernel}, lines);
  double vectors = (double)(sizeof(float) * (2 * mi_grid_count(grid) + lines->count));
  mi_bench_print_shares("forward and back", seconds,
                        planes * flops_per_plane[kernel][lines->tof.kind],
                        (double)memory.held + vectors);
}

// A line takes one multiply-add for each weight that it has in the sheet of its chord. Working out
// those weights counts nothing, since a family of lines shares them.
void print_histogram_shares(const char *name, const MiGrid *grid, MiPetKernel kernel,
                            const MiRingLines *lines, double seconds) {
  double weights = 0;
  for (gsize c = 0; c < lines->n_chords; c++) {
    double steps[3];
    count_steps(steps, grid, lines->detectors + 3 * (gsize)lines->chords[2 * c],
                lines->detectors + 3 * (gsize)lines->chords[2 * c + 1], (MiPetStretch){0, 1}, 2);
    weights +=
        kernel == MI_PET_SIDDON ? steps[MI_X] + steps[MI_Y] : 2 * fmax(steps[MI_X], steps[MI_Y]);
  }
  gsize floats = lines->n_chords * lines->n_ring_pairs + mi_grid_count(grid);
  mi_bench_print_shares(name, seconds, 2 * weights * (double)lines->n_ring_pairs,
                        (double)(sizeof(float) * floats));
}
