// The settings of a PET study.
#pragma once

#include "study/scan.h"

extern const MiSetting mi_pet_lors, mi_pet_scanner, mi_pet_lut, mi_pet_mask,
    mi_pet_masked_detectors, mi_pet_cylinder_radius, mi_pet_cylinder_length;

extern const MiSetting mi_pet_tof_fwhm, mi_pet_tof_sigmas, mi_pet_tof_flip, mi_pet_tof_bins,
    mi_pet_tof_bin_width, mi_pet_tof_bin_index, mi_pet_tof_line_fwhm, mi_pet_tof_offsets,
    mi_pet_tof_window;

// Giving any of these forms a sinogram. Its TOF bins are mi_pet_tof_bins and mi_pet_tof_bin_width.
extern const MiSetting mi_pet_span, mi_pet_max_ring_difference, mi_pet_mash, mi_pet_radial_bins,
    mi_pet_arc_correct;

extern const MiSetting mi_pet_frames, mi_pet_frame_length;

extern const MiSetting mi_pet_bins_are_means;

// "quantity": what `convert` writes. Its choices are those of MiPetQuantity.
extern const MiSetting mi_pet_quantity_setting;

extern const MiSetting mi_pet_randoms_method, mi_pet_randoms_smoothing, mi_pet_labelled_scatter,
    mi_pet_scatter_smoothing, mi_pet_scatter_normalised, mi_pet_tail_fit, mi_pet_tail_radius,
    mi_pet_normalisation_scan, mi_pet_normalisation_source, mi_pet_fill_gaps;

extern const MiSetting mi_pet_attenuation_shift, mi_pet_ct_kvp, mi_pet_ct_water, mi_pet_blank,
    mi_pet_transmission, mi_pet_transmission_energy;

extern const MiSetting mi_pet_isotope, mi_pet_half_life, mi_pet_decay_delay, mi_pet_duration,
    mi_pet_global_factor, mi_pet_calibrated_unit;

// The first is the default of the others.
extern const MiSetting mi_pet_precorrect, mi_pet_precorrect_randoms, mi_pet_precorrect_scatter,
    mi_pet_precorrect_normalisation, mi_pet_precorrect_attenuation;

extern const MiSetting mi_pet_attenuation, mi_pet_attenuation_unit, mi_pet_acf,
    mi_pet_normalisation, mi_pet_invert_normalisation, mi_pet_randoms, mi_pet_delayeds,
    mi_pet_scatter, mi_pet_sensitivity, mi_pet_psf, mi_pet_psf_fwhm;

extern const MiSetting mi_pet_projector, mi_pet_rays, mi_pet_tube, mi_pet_within_slice,
    mi_pet_rebin_difference, mi_pet_subset_scheme, mi_pet_compat, mi_pet_precision;

// The choices of mi_pet_subset_scheme.
typedef enum {
  MI_SUBSETS_BY_VIEW,
  MI_SUBSETS_INTERLEAVED,
  MI_SUBSETS_RANDOM,
  MI_SUBSETS_GOLDEN,
} MiSubsetScheme;

// The choices of mi_pet_attenuation_unit.
typedef enum {
  MI_MAP_PER_CM,
  MI_MAP_PER_MM,
  MI_MAP_HOUNSFIELD,
} MiMapUnit;

// The choices of mi_pet_randoms_method, which combine as flags.
typedef enum {
  MI_RANDOMS_RAW,
  MI_RANDOMS_FAN_SUM,
  MI_RANDOMS_SMOOTHED,
  MI_RANDOMS_FAN_SUM_SMOOTHED,
} MiRandomsMethod;

void mi_pet_list_settings(GPtrArray *list, const MiScan *scan);
const MiSetting *mi_pet_setting_for_file(const char *path, MiHolds holds,
                                         const MiSettings *settings);
