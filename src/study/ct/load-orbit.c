#include "base/units.h"
#include "study/ct/parts.h"

#include <math.h>

// A fan's one row is this much thinner than its pixels are wide, so that its rays stay inside the
// one slice on the far side of the axis too.
#define FAN_THICKNESS 0.25

static gboolean is_chosen(const MiCtLoad *load, const MiSetting *setting) {
  return mi_settings_lookup(load->settings, setting->key) != NULL;
}

// The user's number, or else `stated` unless that is 0, or else NAN.
static double choose(MiCtLoad *load, const MiSetting *setting, double stated) {
  if (stated != 0 && isfinite(stated))
    mi_scan_suggest_number(&load->scan->base, setting, stated);
  return mi_settings_number(load->settings, setting);
}

static void choose_lengths(MiCtLoad *load, MiOrbit *orbit) {
  MiScan *scan = &load->scan->base;
  const MiCtFile *file = load->scan->described;
  if (is_chosen(load, &mi_ct_setting_source_axis) ||
      is_chosen(load, &mi_ct_setting_source_detector))
    mi_scan_suggest(scan, &mi_ct_setting_beam, "cone");
  else if (file && file->states_beam)
    mi_scan_suggest(scan, &mi_ct_setting_beam, mi_ct_setting_beam.choices[orbit->beam].name);
  orbit->beam = mi_settings_choice(load->settings, &mi_ct_setting_beam) == MI_BEAM_PARALLEL
                    ? MI_BEAM_PARALLEL
                    : MI_BEAM_CONE;
  orbit->source_axis = choose(load, &mi_ct_setting_source_axis, orbit->source_axis);
  orbit->source_detector = choose(load, &mi_ct_setting_source_detector, orbit->source_detector);

  double *pixel = orbit->pixel;
  double aspect = pixel[MI_COLUMN] > 0 && pixel[MI_ROW] > 0 ? pixel[MI_ROW] / pixel[MI_COLUMN] : 1;
  if (orbit->beam == MI_BEAM_CONE && orbit->rows == 1)
    aspect = FAN_THICKNESS;
  if (orbit->beam == MI_BEAM_PARALLEL && pixel[MI_COLUMN] == 0 &&
      !is_chosen(load, &mi_ct_setting_pixel)) {
    pixel[MI_COLUMN] = 1;
    scan->unit = _("1/pixel");
    mi_facts_say(scan->facts, _("Pixel size"), "%s", _("Not known; drawn as 1 mm"));
  }
  pixel[MI_COLUMN] = choose(load, &mi_ct_setting_pixel, pixel[MI_COLUMN]);
  pixel[MI_ROW] = choose(load, &mi_ct_setting_pixel_height, aspect * pixel[MI_COLUMN]);
}

static char *say_what_is_missing(const MiCtLoad *load, const MiOrbit *orbit) {
  if (!is_chosen(load, &mi_ct_setting_beam))
    return g_strdup(_("No file describes the geometry. Open one that does (--geometry), or choose "
                      "the beam (--beam) and give its distances."));
  gboolean cone = orbit->beam == MI_BEAM_CONE;
  const struct {
    const MiSetting *setting;
    gboolean absent;
  } needs[] = {
      {&mi_ct_setting_source_axis, cone && isnan(orbit->source_axis)},
      {&mi_ct_setting_source_detector, cone && isnan(orbit->source_detector)},
      {&mi_ct_setting_pixel, isnan(orbit->pixel[MI_COLUMN])},
      {&mi_ct_setting_detector, orbit->columns == 0},
      {&mi_ct_setting_views, orbit->views == 0},
  };
  g_autoptr(GString) names = g_string_new("");
  for (gsize i = 0; i < G_N_ELEMENTS(needs); i++)
    if (needs[i].absent)
      g_string_append_printf(names, "%s%s (--%s)", names->len ? ", " : "",
                             _(needs[i].setting->label), needs[i].setting->key);
  return names->len ? g_strdup_printf(_("The geometry still needs: %s."), names->str) : NULL;
}

// Even steps, unless the file lists its angles and the user has not overruled them.
static void choose_steps(MiCtLoad *load, MiOrbit *orbit) {
  gboolean overruled = is_chosen(load, &mi_ct_setting_arc) ||
                       is_chosen(load, &mi_ct_setting_first_angle) ||
                       is_chosen(load, &mi_ct_setting_views);
  int steps = MAX(orbit->views - mi_settings_switch(load->settings, &mi_ct_setting_closed_arc), 1);
  if (orbit->angles) {
    int listed = (int)load->scan->described->angles->count;
    orbit->first_angle = orbit->angles[0];
    orbit->step = (orbit->angles[listed - 1] - orbit->angles[0]) / MAX(listed - 1, 1);
  }
  double arc = fabs(mi_degrees(orbit->step)) * steps;
  if (arc == 0) {
    arc = orbit->beam == MI_BEAM_CONE ? 360 : 180;
    if (!orbit->angles && !is_chosen(load, &mi_ct_setting_arc) && load->scan->data)
      mi_task_note(load->task,
                   _("No file gives the angles, so even steps over %g° are assumed (--arc)."), arc);
  }
  arc = choose(load, &mi_ct_setting_arc, arc);
  orbit->step = copysign(mi_radians(arc) / steps, orbit->step);
  orbit->first_angle =
      mi_radians(choose(load, &mi_ct_setting_first_angle, mi_degrees(orbit->first_angle)));
  if (overruled)
    orbit->angles = NULL;
}

static void choose_layout(MiCtLoad *load, MiOrbit *orbit) {
  MiScan *scan = &load->scan->base;
  const MiCtFile *file = load->scan->described;
  orbit->feed = mi_settings_number(load->settings, &mi_ct_setting_feed);
  if (load->survey.sideways && load->scan->intensities && file && !file->states_beam &&
      orbit->feed == 0)
    mi_scan_suggest(scan, &mi_ct_setting_axis_direction, "horizontal");
  orbit->sideways = mi_settings_choice(load->settings, &mi_ct_setting_axis_direction) == 1;
  load->sense_is_open = !is_chosen(load, &mi_ct_setting_rotation) && file && !file->states_sense;
  if (orbit->clockwise)
    mi_scan_suggest(scan, &mi_ct_setting_rotation, "clockwise");
  orbit->clockwise = mi_settings_choice(load->settings, &mi_ct_setting_rotation) == 1;

  int along = orbit->sideways ? MI_COLUMN : MI_ROW;
  double middle = (load->detector[along] - 1) / 2.0;
  if (orbit->columns > 0)
    mi_scan_suggest_number(scan, &mi_ct_setting_central_row, middle + orbit->offset[along]);
  orbit->offset[along] = mi_settings_number(load->settings, &mi_ct_setting_central_row) - middle;
}

gboolean mi_ct_load_orbit(MiCtLoad *load, MiCtGeometry **geometry, GError **error) {
  MiCtScan *scan = load->scan;
  MiOrbit orbit = scan->described ? scan->described->orbit : (MiOrbit){0};
  orbit.columns = load->detector[MI_COLUMN];
  orbit.rows = load->detector[MI_ROW];
  const char *list_path = mi_settings_path(load->settings, &mi_ct_setting_angles);
  const MiArray *list = load->angles = list_path ? mi_ct_read_angles(list_path, error) : NULL;
  if (list_path && !list)
    return FALSE;
  if (list)
    orbit.views = (int)list->count;
  else if (!scan->data && is_chosen(load, &mi_ct_setting_views))
    orbit.views = mi_settings_integer(load->settings, &mi_ct_setting_views);
  else if (orbit.views == 0 && scan->data)
    orbit.views = scan->data->projections->count;

  choose_lengths(load, &orbit);
  choose_layout(load, &orbit);
  scan->sideways = orbit.sideways;
  if ((scan->geometry_missing = say_what_is_missing(load, &orbit)))
    return TRUE;
  if (list)
    orbit.angles = list->values;
  else
    choose_steps(load, &orbit);
  if (!scan->data)
    mi_scan_suggest_number(&scan->base, &mi_ct_setting_views, orbit.views);
  if (orbit.beam == MI_BEAM_CONE && orbit.source_detector < orbit.source_axis)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("The detector (%g mm from the source) cannot be nearer than the axis (%g mm). "
                     "--source-detector is the whole distance."),
                   orbit.source_detector, orbit.source_axis);
  scan->source_detector = orbit.beam == MI_BEAM_CONE ? orbit.source_detector : 0;
  load->orbit = orbit;
  *geometry = mi_orbit_to_geometry(&orbit);
  return TRUE;
}
