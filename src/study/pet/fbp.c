// Filtered back-projection of PET data, after single-slice rebinning.
#include "operators/ct/projector.h"
#include "pet/rebin.h"
#include "study/pet/settings.h"
#include "study/pet/work.h"

#include <math.h>

typedef MiBuffer *(*TermFunc)(const MiPetPart *part, MiCompute *compute);

// A term of the model for every bin. `*histogram` stays NULL where the model has none.
static gboolean tabulate(const MiPetScan *scan, TermFunc term, MiCompute *compute,
                         MiHistogram **histogram, GError **error) {
  g_autoptr(MiPetPart) all = mi_pet_part_new_whole(scan, FALSE, FALSE);
  for (MiPetPart piece = {0}; mi_pet_part_next_piece(all, &piece);) {
    g_autoptr(MiBuffer) values = term(&piece, compute);
    if (!values)
      return TRUE;
    if (!*histogram && !(*histogram = mi_histogram_new(scan->binning, error)))
      return FALSE;
    mi_pet_part_store(&piece, values, (*histogram)->values);
  }
  return TRUE;
}

static MiSinograms *rebin(const MiPetScan *scan, MiCompute *compute, const MiTask *task,
                          GError **error) {
  // The rebinning applies the mask and the delayeds itself, without a table of every bin.
  MiPetScan tabled = *scan;
  MiScanner unmasked = *scan->scanner;
  unmasked.mask = NULL;
  tabled.scanner = &unmasked;
  tabled.delayed_factors = NULL;
  g_autoptr(MiHistogram) factors = NULL;
  g_autoptr(MiHistogram) background = NULL;
  if (!tabulate(&tabled, mi_pet_part_factors, compute, &factors, error) ||
      !tabulate(&tabled, mi_pet_part_background, compute, &background, error) ||
      !mi_compute_finish(compute, error))
    return NULL;
  if (scan->events && (scan->events->background || scan->randoms.listed || scan->scatter.listed ||
                       scan->acf.listed || scan->normalisation.listed))
    mi_task_note(task, _("FBP cannot use corrections that are given for each event."));
  MiRebinInput input = {
      .histogram = scan->histogram,
      .events = scan->events,
      .factors = factors,
      .background = background,
      .randoms = scan->delayed_factors ? scan->delayed_factors->values : NULL,
      .max_ring_difference = mi_settings_integer(scan->parent.settings, &mi_pet_rebin_difference),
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
