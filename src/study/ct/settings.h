// The settings of a CT study. Choices stand in the order of MiBeam, MiCtValues and MiCtKernel, and
// otherwise with the usual one first.
#pragma once

#include "base/settings.h"

extern const MiSetting mi_ct_setting_dataset, mi_ct_setting_angle_dataset,
    mi_ct_setting_key_dataset, mi_ct_setting_binning, mi_ct_setting_crop, mi_ct_setting_view_step;

extern const MiSetting mi_ct_setting_geometry, mi_ct_setting_beam, mi_ct_setting_source_axis,
    mi_ct_setting_source_detector, mi_ct_setting_pixel, mi_ct_setting_pixel_height,
    mi_ct_setting_detector, mi_ct_setting_views, mi_ct_setting_arc, mi_ct_setting_closed_arc,
    mi_ct_setting_first_angle, mi_ct_setting_angles, mi_ct_setting_rotation,
    mi_ct_setting_axis_direction, mi_ct_setting_axis, mi_ct_setting_roll, mi_ct_setting_central_row,
    mi_ct_setting_feed;

extern const MiSetting mi_ct_setting_values, mi_ct_setting_flat, mi_ct_setting_dark,
    mi_ct_setting_air, mi_ct_setting_rings;

extern const MiSetting mi_ct_setting_refine_box, mi_ct_setting_refine_factor,
    mi_ct_setting_projector, mi_ct_setting_rays, mi_ct_setting_precision, mi_ct_setting_scaling,
    mi_ct_setting_elevation;
