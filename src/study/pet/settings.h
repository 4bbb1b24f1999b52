// The settings of a PET study.
#pragma once

#include "study/scan.h"

extern const MiSetting mi_pet_lors, mi_pet_scanner, mi_pet_lut, mi_pet_mask,
    mi_pet_masked_detectors, mi_pet_cylinder_radius, mi_pet_cylinder_length;

extern const MiSetting mi_pet_tof_fwhm, mi_pet_tof_sigmas, mi_pet_tof_flip, mi_pet_tof_bins,
    mi_pet_tof_bin_width, mi_pet_tof_bin_index, mi_pet_tof_line_fwhm, mi_pet_tof_offsets,
    mi_pet_tof_window;

extern const MiSetting mi_pet_attenuation, mi_pet_attenuation_unit, mi_pet_acf,
    mi_pet_normalisation, mi_pet_invert_normalisation, mi_pet_randoms, mi_pet_delayeds,
    mi_pet_scatter, mi_pet_sensitivity, mi_pet_psf, mi_pet_psf_fwhm;

extern const MiSetting mi_pet_projector, mi_pet_rays, mi_pet_tube, mi_pet_within_slice,
    mi_pet_rebin_difference, mi_pet_subset_scheme, mi_pet_compat;

// The choices of mi_pet_subset_scheme.
typedef enum {
  MI_SUBSETS_BY_VIEW,
  MI_SUBSETS_INTERLEAVED,
  MI_SUBSETS_RANDOM,
  MI_SUBSETS_GOLDEN,
} MiSubsetScheme;

void mi_pet_list_settings(GPtrArray *list, const MiScan *scan);
const MiSetting *mi_pet_setting_for_file(const char *path, MiHolds holds,
                                         const MiSettings *settings);
