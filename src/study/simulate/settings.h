// The settings of a simulated study. Those of shapes and faults stand beside their parsers.
#pragma once

#include "study/scan.h"

extern const MiSetting mi_setting_phantom, mi_setting_noiseless, mi_setting_seed;

extern const MiSetting mi_setting_counts, mi_setting_list_mode, mi_setting_tof_resolution,
    mi_setting_attenuating, mi_setting_randoms_fraction, mi_setting_scatter_fraction;
extern const MiSetting mi_setting_correct_attenuation, mi_setting_correct_randoms,
    mi_setting_correct_scatter;
// The ring that serves where no --scanner is given.
extern const MiSetting mi_setting_scanner_detectors, mi_setting_scanner_rings,
    mi_setting_scanner_layers, mi_setting_scanner_radius;

extern const MiSetting mi_setting_photons, mi_setting_axis_error, mi_setting_dead_pixels;

static inline gboolean mi_study_is_simulated(const MiSettings *settings) {
  return mi_settings_lookup(settings, mi_setting_phantom.key) != NULL;
}

// Appends those that matter for `scan`, or all that `modality` has where it is NULL.
void mi_simulation_list_settings(GPtrArray *list, const MiModality *modality, const MiScan *scan);
