// The operators on a part of a scan.
#include "base/memory.h"
#include "base/units.h"
#include "operators/pet/psf.h"
#include "study/pet/part.h"
#include "study/pet/settings.h"

#include <math.h>
#include <string.h>

static MiOperator *project_bins(const MiPetPart *part, MiCompute *compute, const MiGrid *grid,
                                const MiPetModel *model) {
  const MiPetScan *scan = part->scan;
  const MiBinning *binning = scan->binning;
  g_autofree guint32 *chords = g_new(guint32, 2 * part->n_picks);
  for (gsize i = 0; i < 2 * part->n_picks; i++)
    chords[i] = binning->chords[2 * (gsize)part->picks[i / 2] + i % 2];
  g_autofree guint16 *rings = g_new(guint16, 2 * part->n_planes);
  for (gsize i = 0; i < 2 * part->n_planes; i++)
    rings[i] = binning->ring_pairs[part->planes ? 2 * (gsize)part->planes[i / 2] + i % 2 : i];
  MiRingLines lines = {
      .detectors = scan->scanner->positions,
      .n_detectors = scan->scanner->n_detectors,
      .ring_stride = scan->scanner->layout.per_ring,
      .chords = chords,
      .n_chords = part->n_picks,
      .ring_pairs = rings,
      .n_ring_pairs = part->n_planes,
      .tof = part->tof && scan->tof.kind == MI_TOF_SINOGRAM ? scan->tof : (MiTof){MI_TOF_NONE},
  };
  return mi_pet_rings_new(compute, grid, model, &lines);
}

// `size` bytes for each pick. NULL is a failure of the context.
static gpointer new_column(const MiPetPart *part, gsize size, MiCompute *compute) {
  g_autoptr(GError) error = NULL;
  gpointer column = mi_allocate(part->n_picks, size, _("The list of lines"), &error);
  if (!column)
    mi_compute_fail(compute, MI_ERROR_MEMORY, "%s", error->message);
  return column;
}

// The picked elements of `size` bytes each, or NULL where `source` is.
static gpointer copy_picked(const MiPetPart *part, const void *source, gsize size,
                            MiCompute *compute) {
  guint8 *copy = source ? new_column(part, size, compute) : NULL;
  for (gsize i = 0; copy && i < part->n_picks; i++)
    memcpy(copy + i * size, (const guint8 *)source + part->picks[i] * size, size);
  return copy;
}

static float *line_sigmas(const MiPetPart *part, MiCompute *compute) {
  const MiArray *fwhms = part->scan->tof_fwhms;
  float *sigmas = copy_picked(part, fwhms ? fwhms->values : NULL, sizeof(float), compute);
  for (gsize i = 0; sigmas && i < part->n_picks; i++)
    sigmas[i] = (float)(mi_tof_ps_to_mm(sigmas[i]) / MI_FWHM_PER_SIGMA);
  return sigmas;
}

// The event's own time of flight, in mm towards its second end.
static double measured_shift(const MiPetScan *scan, gsize event) {
  return mi_tof_ps_to_mm(scan->events->tof[event]) * (scan->tof_flip ? -1 : 1);
}

static float *line_offsets(const MiPetPart *part, MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  gboolean measured = scan->tof.kind == MI_TOF_CONTINUOUS && scan->events->tof;
  if (!measured && !scan->tof_offsets)
    return NULL;
  const float *given = scan->tof_offsets ? scan->tof_offsets->values : NULL;
  float *offsets = new_column(part, sizeof(float), compute);
  for (gsize i = 0; offsets && i < part->n_picks; i++)
    offsets[i] =
        (float)((measured ? measured_shift(scan, part->picks[i]) : 0) +
                (given ? mi_tof_ps_to_mm(given[part->picks[i]]) * (scan->tof_flip ? -1 : 1) : 0));
  return offsets;
}

static gint16 *line_bins(const MiPetPart *part, MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  if (scan->tof.kind != MI_TOF_BIN)
    return NULL;
  int last = scan->tof.n_bins - 1;
  gint16 *bins = new_column(part, sizeof(gint16), compute);
  for (gsize i = 0; bins && i < part->n_picks; i++) {
    double bin =
        scan->tof_bins
            ? mi_array_get(scan->tof_bins, part->picks[i])
            : round(measured_shift(scan, part->picks[i]) / scan->tof.bin_width + last / 2.0);
    // An event beyond the outermost bins keeps its place, in a bin of the same width.
    bins[i] = (gint16)CLAMP(scan->tof_bins && scan->tof_flip ? last - bin : bin, -32000, 32000);
  }
  return bins;
}

// The picked lines' ends, where detector ids alone do not give them.
static float *line_ends(const MiPetPart *part, guint32 *pairs, MiCompute *compute) {
  const MiEvents *events = part->scan->events;
  if (!events->depths)
    return copy_picked(part, events->ends, 6 * sizeof(float), compute);
  g_autofree guint8 *depths = copy_picked(part, events->depths, 2, compute);
  if (!pairs || !depths)
    return NULL;
  g_autoptr(GError) error = NULL;
  float *ends = mi_events_line_ends(&(MiEvents){part->n_picks, .pairs = pairs, .depths = depths},
                                    part->scan->scanner, &error);
  if (!ends)
    mi_compute_fail(compute, MI_ERROR_MEMORY, "%s", error->message);
  return ends;
}

static MiOperator *project_lines(const MiPetPart *part, MiCompute *compute, const MiGrid *grid,
                                 const MiPetModel *model) {
  const MiPetScan *scan = part->scan;
  g_autofree guint32 *pairs = copy_picked(part, scan->events->pairs, 2 * sizeof(guint32), compute);
  g_autofree float *ends = line_ends(part, pairs, compute);
  g_autofree float *sigmas = part->tof ? line_sigmas(part, compute) : NULL;
  g_autofree float *offsets = part->tof ? line_offsets(part, compute) : NULL;
  g_autofree gint16 *bins = part->tof ? line_bins(part, compute) : NULL;
  // A context that has failed applies no operator.
  static const MiOperatorClass never_applied = {0};
  if (!mi_compute_ok(compute))
    return mi_operator_new(sizeof(MiOperator), &never_applied, compute, mi_grid_count(grid),
                           mi_pet_part_values(part));
  MiLines lines = {
      .count = part->n_picks,
      .ends = ends,
      .pairs = ends ? NULL : pairs,
      .detectors = pairs ? scan->scanner->positions : NULL,
      .n_detectors = pairs ? scan->scanner->n_detectors : 0,
      .tof = part->tof ? scan->tof : (MiTof){MI_TOF_NONE},
  };
  lines.tof.sigmas = sigmas;
  lines.tof.offsets = offsets;
  lines.tof.bins = bins;
  return mi_pet_lines_new(compute, grid, model, &lines);
}

MiOperator *mi_pet_part_projector(const MiPetPart *part, MiCompute *compute, const MiGrid *grid,
                                  const MiPetModel *model) {
  if (part->kind == MI_PET_PART_SINOGRAM)
    return mi_pet_part_summing_projector(part, compute, grid, model);
  return (part->kind == MI_PET_PART_LISTED ? project_lines : project_bins)(part, compute, grid,
                                                                           model);
}

MiOperator *mi_pet_blur_new(const MiPetScan *scan, MiCompute *compute, const MiGrid *grid) {
  if (scan->psf && scan->psf->field.nodes)
    return mi_psf_variant_new(compute, grid, &scan->psf->field, scan->compat);
  if (scan->psf) {
    MiSeparablePsf psf = {.wrap = scan->compat};
    for (int axis = 0; axis < 3; axis++) {
      psf.taps[axis] = scan->psf->kernels.taps[axis];
      psf.length[axis] = scan->psf->kernels.length[axis];
    }
    return mi_psf_separable_new(compute, grid, &psf);
  }
  double fwhm = mi_settings_number(scan->parent.settings, &mi_pet_psf_fwhm);
  double widths[3] = {fwhm, fwhm, grid->size[MI_Z] > 1 ? fwhm : 0};
  return fwhm > 0 ? mi_psf_gaussian_new(compute, grid, widths, scan->compat) : NULL;
}

MiOperator *mi_pet_compose(MiBuffer *factors, MiOperator *projector, MiOperator *blur) {
  g_autoptr(MiOperator) chained =
      blur ? mi_operator_chain(projector, blur) : mi_operator_ref(projector);
  return factors ? mi_operator_weighted(chained, factors) : g_steal_pointer(&chained);
}
