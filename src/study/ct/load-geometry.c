#include "study/ct/parts.h"

#include <math.h>
#include <string.h>

// The projections' size, which --detector and the geometry's file must agree with.
static gboolean choose_detector(MiCtLoad *load, GError **error) {
  const MiCtScan *scan = load->scan;
  const MiFrames *frames = scan->data ? scan->data->projections : NULL;
  const MiOrbit *orbit = scan->described ? &scan->described->orbit : &(MiOrbit){0};
  double size[2] = {orbit->columns, orbit->rows};
  gboolean typed = mi_settings_numbers(load->settings, &mi_ct_setting_detector, size);
  if (frames && size[MI_COLUMN] > 0 &&
      (size[MI_COLUMN] != frames->columns || size[MI_ROW] != frames->rows))
    return mi_fail(
        error, MI_ERROR_MISMATCH,
        _("From %s, %.0f columns and %.0f rows were expected, but %d columns and %d rows "
          "were found in “%s”."),
        scan->described && !typed ? scan->described->path : "--detector", size[MI_COLUMN],
        size[MI_ROW], frames->columns, frames->rows, scan->data->path);
  if (!frames && size[MI_COLUMN] > 0)
    mi_settings_set_numbers(load->settings, &mi_ct_setting_detector, size);
  load->detector[MI_COLUMN] = frames ? frames->columns : (int)size[MI_COLUMN];
  load->detector[MI_ROW] = frames ? frames->rows : (int)size[MI_ROW];
  return TRUE;
}

// So that the scanner can be drawn: a detector with the origin at its middle.
static void guess_detector(MiCtLoad *load, const MiCtGeometry *cameras) {
  double middle[2] = {0};
  for (int view = 0; view < cameras->views; view++) {
    double pixel[2];
    mi_camera_project(&cameras->cameras[view], (double[]){0, 0, 0}, pixel);
    for (int side = 0; side < 2; side++)
      middle[side] += pixel[side] / cameras->views;
  }
  for (int side = 0; side < 2; side++)
    load->detector[side] = (int)fmin(fmax(round(2 * middle[side] + 1), 1), MI_CT_MAX_PIXELS);
}

// From millimetres to pixels, with the detector's origin at its middle.
static void scale_to_pixels(MiCtLoad *load, MiCtGeometry *geometry) {
  double width = mi_settings_number(load->settings, &mi_ct_setting_pixel);
  mi_scan_suggest_number(&load->scan->base, &mi_ct_setting_pixel_height, width);
  double height = mi_settings_number(load->settings, &mi_ct_setting_pixel_height);
  MiCameraParts parts;
  mi_camera_decompose(&geometry->cameras[0], geometry->beam, &parts);
  if (geometry->beam == MI_BEAM_CONE)
    load->scan->source_detector = parts.focal[MI_COLUMN];
  const double map[2][3] = {{1 / width, 0, (load->detector[MI_COLUMN] - 1) / 2.0},
                            {0, 1 / height, (load->detector[MI_ROW] - 1) / 2.0}};
  for (int view = 0; view < geometry->views; view++)
    mi_camera_remap(&geometry->cameras[view], map);
}

static MiCtGeometry *from_cameras(MiCtLoad *load) {
  MiCtScan *scan = load->scan;
  const MiCtFile *file = scan->described;
  gboolean sized = load->detector[MI_COLUMN] > 0;
  if (file->cameras_in_mm && (!sized || !mi_settings_text(load->settings, &mi_ct_setting_pixel))) {
    scan->geometry_missing = g_strdup_printf(
        _("“%s” is in millimetres and knows no pixels. Give their size (--pixel), and their number "
          "(--detector) unless there are projections."),
        file->path);
    return NULL;
  }
  if (!sized) {
    scan->geometry_missing = g_strdup(_("Matrices do not give the detector’s size. Open the "
                                        "projections (--data), or give the size (--detector)."));
    guess_detector(load, file->cameras);
  }
  MiCtGeometry *geometry = mi_ct_geometry_copy(file->cameras);
  geometry->columns = load->detector[MI_COLUMN];
  geometry->rows = load->detector[MI_ROW];
  if (file->cameras_in_mm)
    scale_to_pixels(load, geometry);
  scan->sideways = mi_ct_geometry_is_sideways(geometry);
  return geometry;
}

static gboolean choose_window(MiCtLoad *load, GError **error) {
  MiCtScan *scan = load->scan;
  const int *size = load->detector;
  double crop[2][2] = {{0, size[MI_COLUMN] - 1}, {0, size[MI_ROW] - 1}}, typed[4];
  if (mi_settings_numbers(load->settings, &mi_ct_setting_crop, typed))
    memcpy(crop, typed, sizeof crop);
  for (int side = 0; side < 2; side++) {
    int first = (int)crop[side][0], last = (int)crop[side][1];
    if (first > last || last >= size[side])
      return mi_fail(
          error, MI_ERROR_SETTING,
          _("The crop (--crop) must be a first and last column from 0 to %d, then a first "
            "and last row from 0 to %d."),
          size[MI_COLUMN] - 1, size[MI_ROW] - 1);
    int length = last - first + 1, upright = scan->sideways ? !side : side;
    int bin = MIN(mi_settings_integer(load->settings, &mi_ct_setting_binning), length);
    load->window.bin[side] = scan->window.bin[upright] = bin;
    load->window.size[side] = scan->window.size[upright] = length / bin;
    load->window.first[side] = scan->window.first[upright] = first + length % bin / 2;
  }
  return TRUE;
}

void mi_ct_load_set_whole(MiCtLoad *load, const MiCtGeometry *stored) {
  MiCtScan *scan = load->scan;
  g_autoptr(MiCtGeometry) used = mi_ct_geometry_subset(stored, 0, scan->view_step);
  g_clear_pointer(&scan->whole, mi_ct_geometry_unref);
  scan->whole = scan->sideways ? mi_ct_geometry_transpose(used) : g_steal_pointer(&used);
}

gboolean mi_ct_load_geometry(MiCtLoad *load, GError **error) {
  MiCtScan *scan = load->scan;
  g_autoptr(MiCtGeometry) stored = NULL;
  if (!choose_detector(load, error))
    return FALSE;
  if (scan->described && scan->described->cameras)
    stored = from_cameras(load);
  else if (!mi_ct_load_orbit(load, &stored, error))
    return FALSE;
  const char *list = mi_settings_path(load->settings, &mi_ct_setting_angles);
  if (stored && scan->data && stored->views != scan->data->projections->count)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("From “%s”, %d views were expected, but %d were found in “%s”."),
                   list && !scan->described->cameras ? list : scan->described->path, stored->views,
                   scan->data->projections->count, scan->data->path);
  scan->view_step = mi_settings_integer(load->settings, &mi_ct_setting_view_step);
  if (stored)
    mi_ct_load_set_whole(load, stored);
  return load->detector[MI_COLUMN] == 0 || choose_window(load, error);
}
