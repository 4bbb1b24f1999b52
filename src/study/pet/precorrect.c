// Corrections that are applied to the data instead of in the model:
//   data ← (data − randoms − scatter) / (normalisation · attenuation),  each only if chosen
#include "study/pet/load.h"
#include "study/pet/work.h"

#include <math.h>
#include <string.h>

MiBuffer *mi_pet_part_model_factors(const MiPetPart *part, MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  MiBuffer *factors = mi_pet_part_factors(part, MI_CORRECT_ALL & ~scan->precorrected, compute);
  // Survival through a map is never 0, and is costly.
  MiCorrections can_be_zero = scan->attenuation ? MI_CORRECT_NORMALISATION : MI_CORRECT_ALL;
  g_autoptr(MiBuffer) divisors =
      scan->precorrected ? mi_pet_part_factors(part, scan->precorrected & can_be_zero, compute)
                         : NULL;
  if (!divisors)
    return factors;
  if (!factors)
    factors = mi_vector_new_filled(compute, mi_pet_part_values(part), 1);
  mi_vector_gate(factors, factors, divisors, 0);
  return factors;
}

void mi_pet_part_precorrect(const MiPetPart *part, MiSubset *subset, MiCompute *compute) {
  MiCorrections first = part->scan->precorrected;
  subset->data = mi_pet_part_data(part, compute);
  subset->background = mi_pet_part_background(part, MI_CORRECT_ALL & ~first, compute);
  if (!first)
    return;
  g_autoptr(MiBuffer) subtracted = mi_pet_part_background(part, first, compute);
  g_autoptr(MiBuffer) divisors = mi_pet_part_factors(part, first, compute);
  if (!subset->data)
    subset->data = mi_vector_new_filled(compute, mi_pet_part_values(part), 1);
  if (subtracted)
    mi_vector_combine(subset->data, 1, subset->data, -1, subtracted);
  mi_vector_clamp(subset->data, subset->data, 0, INFINITY);
  if (divisors)
    mi_vector_divide(subset->data, subset->data, divisors);
  if (divisors && subset->background)
    mi_vector_divide(subset->background, subset->background, divisors);
}

static MiBinning *bin_without_gaps(const MiScanner *scanner, GError **error) {
  MiScannerLayout layout = scanner->layout;
  layout.gap_period = layout.ring_gap_period = 0;
  g_autofree float *lut = g_new(float, 6 * (gsize)scanner->n_detectors);
  for (gsize id = 0; id < scanner->n_detectors; id++) {
    memcpy(lut + 6 * id, scanner->positions + 3 * id, 3 * sizeof(float));
    memcpy(lut + 6 * id + 3, scanner->directions + 3 * id, 3 * sizeof(float));
  }
  g_autoptr(MiScanner) whole = mi_scanner_new(scanner->name, &layout, lut, NULL, error);
  return whole ? mi_binning_new(whole, error) : NULL;
}

MiScan *mi_pet_scan_as_modelled(const MiPetScan *scan, MiCompute *compute, const MiTask *task,
                                GError **error) {
  if (!scan->sinogram || !mi_settings_switch(scan->parent.settings, &mi_pet_fill_gaps))
    return mi_scan_ref((MiScan *)&scan->parent);
  g_autoptr(MiSinogram) known = NULL;
  g_autoptr(MiSinogram) sinogram =
      mi_pet_quantity_sinogram(scan, MI_PET_CORRECTED, &known, compute, task, error);
  g_autoptr(MiBinning) binning = sinogram ? bin_without_gaps(scan->scanner, error) : NULL;
  MiSinogramMap *map = binning ? mi_sinogram_map_new(&scan->map->layout, binning, error) : NULL;
  if (!map)
    return NULL;
  MiPetScan *filled = (MiPetScan *)mi_scan_new(scan->parent.modality, scan->parent.settings);
  *filled = (MiPetScan){
      .parent = filled->parent,
      .compat = scan->compat,
      .scanner = mi_scanner_ref(binning->scanner),
      .binning = mi_binning_ref(binning),
      .sinogram = mi_sinogram_ref(sinogram),
      .map = map,
      .model = scan->model,
      .tof = scan->tof,
      .tof_flip = scan->tof_flip,
      .normalisation.lines = mi_line_values_by_bin(NULL, known, map),
      .precorrected = MI_CORRECT_BACKGROUND, // which has no more to do than to raise negatives to 0
      .scale = 1,
      .psf = scan->psf ? mi_psf_ref(scan->psf) : NULL,
      .sensitivity = scan->sensitivity ? mi_image_ref(scan->sensitivity) : NULL,
      .kept = scan->kept ? g_array_ref(scan->kept) : NULL,
  };
  filled->parent.grid = scan->parent.grid;
  return &filled->parent;
}
