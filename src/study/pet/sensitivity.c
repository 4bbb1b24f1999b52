// Sensitivity images: how likely an emission in each voxel is to be counted at all.
#include "operators/pet/psf.h"
#include "pet/cylinder.h"
#include "study/pet/settings.h"
#include "study/pet/work.h"

#include <float.h>
#include <math.h>

#define YRT_PET_THRESHOLD 1.0F
// The ring scanner that stands in for a cylinder when attenuation is averaged over its lines.
#define STAND_IN_POSITIONS 256
#define STAND_IN_RINGS 24

MiBuffer *mi_pet_sum_bins(const MiPetPart *part, const MiGrid *grid, MiCompute *compute,
                          const MiTask *task, double from, double to) {
  MiBuffer *sum = mi_vector_new_filled(compute, mi_grid_count(grid), 0);
  g_autoptr(MiBuffer) share = mi_vector_new(compute, mi_grid_count(grid));
  for (MiPetPart piece = {0}; mi_pet_part_next_piece(part, &piece) && mi_compute_pause(compute);) {
    double done = (double)(piece.picks - part->picks) / (double)part->n_picks;
    mi_task_step(task, _("Computing the sensitivity image"), from + (to - from) * done, NULL);
    g_autoptr(MiOperator) projector =
        mi_pet_part_projector(&piece, compute, grid, &part->scan->model);
    g_autoptr(MiBuffer) factors = mi_pet_part_model_factors(&piece, compute);
    if (!factors)
      factors = mi_vector_new_filled(compute, mi_pet_part_values(&piece), 1);
    mi_operator_adjoint(projector, share, factors);
    mi_vector_combine(sum, 1, sum, 1, share);
  }
  return sum;
}

static MiBuffer *sum_all_bins(const MiPetScan *scan, MiCompute *compute, const MiTask *task) {
  g_autoptr(MiPetPart) all = mi_pet_part_new_whole(scan, MI_PET_PART_HISTOGRAM, FALSE);
  return mi_pet_sum_bins(all, &scan->parent.grid, compute, task, 0, 1);
}

// Multiplies by the mean survival of the cylinder's lines through each voxel.
static gboolean attenuate(MiBuffer *sensitivity, const MiPetScan *scan, double radius,
                          double length, const MiTask *task, GError **error) {
  double pitch = G_PI * radius / STAND_IN_POSITIONS;
  MiScannerLayout layout = {
      .per_ring = STAND_IN_POSITIONS,
      .rings = STAND_IN_RINGS,
      .layers = 1,
      .max_ring_difference = STAND_IN_RINGS - 1,
      .min_separation = 2,
      .axial_length = length,
      .radius = radius,
      .crystal_width = pitch,
      .crystal_height = length / STAND_IN_RINGS,
      .crystal_depth = pitch / 100,
  };
  g_autoptr(MiScanner) ring = mi_scanner_new("cylinder", &layout, NULL, NULL, error);
  g_autoptr(MiBinning) binning = ring ? mi_binning_new(ring, error) : NULL;
  if (!binning)
    return FALSE;
  MiPetScan stand_in = {
      .parent.grid = scan->parent.grid,
      .scanner = ring,
      .binning = binning,
      .model = {.kernel = MI_PET_JOSEPH},
  };
  MiCompute *compute = sensitivity->compute;
  g_autoptr(MiBuffer) in_air = sum_all_bins(&stand_in, compute, task);
  stand_in.attenuation = scan->attenuation;
  stand_in.attenuation_per_mm = scan->attenuation_per_mm;
  g_autoptr(MiBuffer) attenuated = sum_all_bins(&stand_in, compute, task);
  // Blurring both by the spacing of the lines leaves no voxel without one.
  g_autoptr(MiOperator) blur = mi_psf_gaussian_new(
      compute, &scan->parent.grid, (double[]){pitch, pitch, length / STAND_IN_RINGS}, FALSE);
  g_autoptr(MiBuffer) blurred = mi_vector_new(compute, mi_vector_length(sensitivity));
  mi_operator_forward(blur, blurred, attenuated);
  mi_vector_multiply(sensitivity, sensitivity, blurred);
  mi_operator_forward(blur, blurred, in_air);
  mi_vector_divide(sensitivity, sensitivity, blurred);
  return TRUE;
}

MiBuffer *mi_pet_list_sensitivity(const MiPetScan *scan, MiCompute *compute, const MiTask *task,
                                  GError **error) {
  const MiGrid *grid = &scan->parent.grid;
  if (scan->scanner)
    return sum_all_bins(scan, compute, task);
  double radius = mi_settings_number(scan->parent.settings, &mi_pet_cylinder_radius);
  double length = mi_settings_number(scan->parent.settings, &mi_pet_cylinder_length);
  if (isnan(radius)) {
    mi_task_note(task, _("Every voxel is taken to be seen equally well, so the image is corrected "
                         "neither for the detector's shape nor for attenuation. Give the cylinder "
                         "(--cylinder-radius, --cylinder-length) or a sensitivity image."));
    return mi_vector_new_filled(compute, mi_grid_count(grid), 1);
  }
  g_autoptr(MiImage) image = mi_cylinder_sensitivity(grid, radius, length, error);
  if (!image)
    return NULL;
  g_autoptr(MiBuffer) sensitivity = mi_vector_new_from(compute, image->values, mi_grid_count(grid));
  if (scan->attenuation && !(scan->precorrected & MI_CORRECT_ATTENUATION) &&
      !attenuate(sensitivity, scan, radius, length, task, error))
    return NULL;
  return g_steal_pointer(&sensitivity);
}

void mi_pet_finish_sensitivity(const MiPetScan *scan, MiBuffer *sensitivity) {
  g_autoptr(MiOperator) blur = mi_pet_blur_new(scan, sensitivity->compute, &scan->parent.grid);
  if (blur) {
    g_autoptr(MiBuffer) sharp = mi_vector_dup(sensitivity);
    mi_operator_adjoint(blur, sensitivity, sharp);
    if (scan->compat)
      mi_vector_gate(sensitivity, sensitivity, sharp, FLT_EPSILON);
  }
  if (scan->compat)
    mi_vector_gate(sensitivity, sensitivity, sensitivity, YRT_PET_THRESHOLD);
}

gboolean mi_pet_subsets_share_sensitivity(const MiPetScan *scan) {
  return scan->sensitivity || (mi_pet_scan_is_list_mode(scan) && !mi_pet_deals_events_by_bin(scan));
}
