#include "study/ct/parts.h"

// Each function lists all of its settings where `scan` is NULL.

static void list_data(GPtrArray *list, const MiCtScan *scan) {
  MI_SETTING_LIST_ADD(list, &mi_setting_data);
  if (!scan || (scan->data && scan->data->datasets[MI_DATASET_IMAGES]))
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_dataset, &mi_ct_setting_angle_dataset,
                        &mi_ct_setting_key_dataset);
  if (!scan || scan->data || scan->geometry)
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_binning, &mi_ct_setting_crop,
                        &mi_ct_setting_view_step);
}

static void list_orbit(GPtrArray *list, const MiCtScan *scan) {
  const MiSettings *settings = scan ? scan->base.settings : NULL;
  int beam = scan ? mi_settings_choice(settings, &mi_ct_setting_beam) : MI_BEAM_CONE;
  MI_SETTING_LIST_ADD(list, &mi_ct_setting_beam);
  if (beam != MI_BEAM_PARALLEL)
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_source_axis, &mi_ct_setting_source_detector);
  MI_SETTING_LIST_ADD(list, &mi_ct_setting_pixel, &mi_ct_setting_pixel_height);
  gboolean has_list = scan && mi_settings_text(settings, &mi_ct_setting_angles);
  if (!scan || (!scan->data && !has_list))
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_views);
  if (!has_list)
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_arc, &mi_ct_setting_closed_arc,
                        &mi_ct_setting_first_angle);
  MI_SETTING_LIST_ADD(list, &mi_ct_setting_angles, &mi_ct_setting_rotation,
                      &mi_ct_setting_axis_direction, &mi_ct_setting_central_row,
                      &mi_ct_setting_feed);
}

static void list_geometry(GPtrArray *list, const MiCtScan *scan) {
  const MiCtFile *file = scan ? scan->described : NULL;
  MI_SETTING_LIST_ADD(list, &mi_ct_setting_geometry);
  if (!scan || !scan->data || mi_settings_text(scan->base.settings, &mi_ct_setting_detector))
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_detector);
  if (!file || !file->cameras)
    list_orbit(list, scan);
  else if (file->cameras_in_mm)
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_pixel, &mi_ct_setting_pixel_height);
  if (!scan || scan->geometry)
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_axis);
  if (!scan || (scan->geometry && scan->whole->rows > 1))
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_roll);
}

static void list_corrections(GPtrArray *list, const MiCtScan *scan) {
  if (scan && !scan->data)
    return;
  MI_SETTING_LIST_ADD(list, &mi_ct_setting_values);
  if (!scan || scan->intensities)
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_flat, &mi_ct_setting_dark);
  if (!scan || (scan->intensities && !scan->has_flat))
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_air);
  MI_SETTING_LIST_ADD(list, &mi_ct_setting_rings);
}

static void list_model(GPtrArray *list, const MiCtScan *scan) {
  int kernel = scan ? mi_settings_choice(scan->base.settings, &mi_ct_setting_projector) : -1;
  MI_SETTING_LIST_ADD(list, &mi_ct_setting_refine_box);
  if (!scan || scan->is_refined)
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_refine_factor);
  MI_SETTING_LIST_ADD(list, &mi_ct_setting_projector);
  if (!scan || kernel == MI_CT_SIDDON || kernel == MI_CT_JOSEPH)
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_rays);
  MI_SETTING_LIST_ADD(list, &mi_ct_setting_precision);
  if (!scan || kernel == MI_CT_CUTTING_VOXEL)
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_scaling, &mi_ct_setting_elevation);
}

void mi_ct_list_settings(GPtrArray *list, const MiScan *scan) {
  const MiCtScan *ct = mi_ct_scan_from(scan);
  list_data(list, ct);
  list_geometry(list, ct);
  list_corrections(list, ct);
  list_model(list, ct);
}
