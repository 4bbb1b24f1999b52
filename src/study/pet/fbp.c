// Filtered back-projection of PET data, after single-slice rebinning.
#include "operators/ct/projector.h"
#include "pet/rebin.h"
#include "study/pet/load.h"
#include "study/pet/work.h"

#include <math.h>

// The survival on the lines that the rebinning uses. `*survival` stays NULL without a map.
static gboolean tabulate_survival(MiLineValues **survival, const MiPetScan *scan, int difference,
                                  MiCompute *compute, const MiTask *task, GError **error) {
  if (!scan->attenuation)
    return TRUE;
  MiSinogramLayout layout = scan->map ? scan->map->layout : mi_sinogram_layout_full(scan->scanner);
  layout.max_ring_difference = MIN(layout.max_ring_difference, difference);
  g_autoptr(MiSinogramMap) map = mi_sinogram_map_new(&layout, scan->binning, error);
  MiPetScan flat = *scan;
  flat.map = map;
  g_autoptr(MiSinogram) means =
      map ? mi_pet_quantity_sinogram(&flat, MI_PET_ATTENUATION, NULL, compute, task, error) : NULL;
  return means && (*survival = mi_line_values_by_bin(NULL, means, map));
}

static MiSinograms *rebin(const MiPetScan *scan, MiCompute *compute, const MiTask *task,
                          GError **error) {
  if (mi_pet_scan_is_listed(scan) &&
      (scan->events->background || scan->randoms.listed || scan->scatter.listed ||
       scan->acf.listed || scan->normalisation.listed))
    mi_task_note(task, _("FBP cannot use corrections that are given for each event."));
  int difference = mi_settings_integer(scan->parent.settings, &mi_pet_rebin_difference);
  g_autoptr(MiLineValues) factors = NULL;
  if (!tabulate_survival(&factors, scan, difference, compute, task, error))
    return NULL;
  factors = mi_line_values_times(factors, scan->acf.lines, FALSE);
  factors = mi_line_values_times(factors, scan->normalisation.lines, FALSE);
  factors = mi_line_values_scaled(factors, scan->scale);
  g_autoptr(MiLineValues) binned =
      scan->sinogram    ? mi_pet_spread_sinogram(scan->sinogram, scan->binning, TRUE, error)
      : scan->histogram ? mi_line_values_of_histogram(scan->histogram)
                        : NULL;
  if (scan->sinogram && !binned)
    return NULL;
  MiRebinInput input = {
      .counts = {binned ? NULL : scan->events, binned},
      .factors = factors,
      .randoms = scan->randoms.lines,
      .scatter = scan->scatter.lines,
      .map = scan->map,
      .max_ring_difference = difference,
  };
  return mi_rebin(&input, scan->binning, &scan->parent.grid, task, error);
}

static MiCtGeometry *describe_as_parallel_beam(const MiSinograms *sinograms, const MiGrid *grid) {
  MiCtGeometry *geometry = mi_ct_geometry_new(MI_BEAM_PARALLEL, sinograms->n_radial,
                                              sinograms->n_slices, sinograms->n_angles);
  for (int view = 0; view < sinograms->n_angles; view++) {
    double angle = G_PI * view / sinograms->n_angles, step = sinograms->radial_step;
    geometry->cameras[view] = (MiCamera){{
        {cos(angle) / step, sin(angle) / step, 0, (sinograms->n_radial - 1) / 2.0},
        {0, 0, 1 / grid->voxel[MI_Z], mi_grid_index(grid, MI_Z, 0)},
        {0, 0, 0, 1},
    }};
  }
  return geometry;
}

MiInverse *mi_pet_inverse_new(const MiPetScan *scan, MiCompute *compute, const MiTask *task,
                              GError **error) {
  if (!scan->binning || (scan->events && !scan->events->pairs))
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("FBP needs the detector pairs of a ring scanner, not free coordinates. "
                          "Use OSEM or MLEM for these data."));
  if (scan->tof.kind != MI_TOF_NONE)
    mi_task_note(task, _("FBP does not use the time of flight."));
  const MiGrid *grid = &scan->parent.grid;
  g_autofree MiSinograms *sinograms = rebin(scan, compute, task, error);
  g_autoptr(MiCtGeometry) geometry = sinograms ? describe_as_parallel_beam(sinograms, grid) : NULL;
  if (!geometry)
    return NULL;
  g_autoptr(MiBuffer) projections = mi_vector_new_from(
      compute, sinograms->values, (gsize)geometry->views * geometry->rows * geometry->columns);
  MiRampFilter filter = mi_solver_ramp_filter(scan->parent.settings);
  return mi_ct_fbp_new(compute, grid, geometry, projections, &filter, task, error);
}
