#include "operators/pet/rules.h"

#include "operators/pet/families.h"

#include <math.h>

// Beyond this a Gaussian is nothing beside its peak in float32.
#define WIDEST_CUT 8.0

double mi_tof_cut(const MiTof *tof) {
  return tof->cut > 0 ? MIN(tof->cut, WIDEST_CUT) : WIDEST_CUT;
}

double mi_pet_clip_radius(const MiGrid *grid) {
  return MAX(mi_grid_extent(grid, MI_X), mi_grid_extent(grid, MI_Y)) / 2 -
         MAX(grid->voxel[MI_X], grid->voxel[MI_Y]) / 1000;
}

static gboolean is_length(double length) {
  return isfinite(length) && length > 0;
}

void mi_tof_check(MiCompute *compute, const MiTof *tof) {
  if (tof->kind == MI_TOF_NONE)
    return;
  if (!tof->sigmas && !is_length(tof->sigma))
    mi_compute_fail(compute, MI_ERROR_SETTING, _("The TOF resolution must be greater than 0."));
  if (tof->kind != MI_TOF_CONTINUOUS && (!is_length(tof->bin_width) || tof->n_bins < 1))
    mi_compute_fail(compute, MI_ERROR_SETTING,
                    _("The number and the width of the TOF bins must be greater than 0."));
}

void mi_pet_check_rings(MiCompute *compute, const MiRingLines *lines) {
  gsize last = 0, rings = MAX(mi_pet_count_rings(lines), 1);
  for (gsize i = 0; i < 2 * lines->n_chords; i++)
    last = MAX(last, lines->chords[i]);
  if (lines->n_chords > 0 && last + (rings - 1) * lines->ring_stride >= lines->n_detectors)
    mi_pet_fail_on_detector(compute);
}

void mi_pet_fail_on_detector(MiCompute *compute) {
  mi_compute_fail(compute, MI_ERROR_MISMATCH,
                  _("A line ends on a detector that the scanner does not have."));
}
