#include "base/units.h"
#include "study/ct/parts.h"

#include <math.h>

// An axis that the data put further than this many pixels from the stated one is worth a note.
#define NOTABLE_SHIFT 1.0

typedef struct {
  MiAxisFinding finding;
  char *failure;
} Search;

static void clear_search(gpointer search) {
  g_free(((Search *)search)->failure);
}

static void release_search(Search *search) {
  g_atomic_rc_box_release_full(search, clear_search);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Search, release_search)

// A search that finds nothing is kept too, so that it is not repeated at every change.
static gpointer make_search(const char *path, gconstpointer context, const MiTask *task,
                            GError **error) {
  const MiCtScan *scan = context;
  g_autoptr(MiCtGeometry) geometry = mi_ct_geometry_crop(scan->whole, &scan->window);
  g_autoptr(GError) failure = NULL;
  Search search = {0};
  MiCtAxis *axis = &search.finding.axis;
  if (mi_ct_find_axis(geometry, scan->projections, &search.finding, task, &failure)) {
    double middle = (scan->whole->rows - 1) / 2.0;
    axis->column = mi_ct_scan_whole_pixel(scan, MI_COLUMN, axis->column) +
                   mi_ct_axis_slope(scan->whole, axis->roll) *
                       (middle - mi_ct_scan_whole_pixel(scan, MI_ROW, axis->row));
    axis->row = middle;
  } else if (mi_error_is_cancelled(failure)) {
    g_propagate_error(error, g_steal_pointer(&failure));
    return NULL;
  } else {
    search = (Search){.failure = g_strdup(failure->message)};
  }
  return g_atomic_rc_box_dup(sizeof search, &search);
}

static Search *search_axis(const MiCtLoad *load, GError **error) {
  static const MiCacheKind kind = {"ct-axis", make_search, g_atomic_rc_box_acquire,
                                   (GDestroyNotify)release_search};
  const MiCtScan *scan = load->scan;
  g_autofree char *cameras = g_compute_checksum_for_data(
      G_CHECKSUM_MD5, (const guchar *)scan->whole->cameras, scan->whole->views * sizeof(MiCamera));
  g_autofree char *variant = g_strconcat(load->data_variant->str, cameras, NULL);
  return mi_cache_get(load->cache, &kind, scan->data->path, variant, scan, load->task, error);
}

static void reverse_sense(MiCtLoad *load) {
  if (!load->sense_is_open) {
    mi_task_note(load->task, _("The data fit the opposite sense of rotation better (--rotation)."));
    return;
  }
  MiOrbit *orbit = &load->orbit;
  orbit->clockwise = !orbit->clockwise;
  mi_task_note(load->task, _("The data show that the source turns %s (--rotation)."),
               orbit->clockwise ? _("clockwise") : _("anticlockwise"));
  mi_settings_set(load->settings, mi_ct_setting_rotation.key,
                  mi_ct_setting_rotation.choices[orbit->clockwise].name);
  g_autoptr(MiCtGeometry) stored = mi_orbit_to_geometry(orbit);
  mi_ct_load_set_whole(load, stored);
}

// Moves the scan's axis to where the data put it, as far as the settings leave it open.
static gboolean ask_the_data(MiCtLoad *load, GError **error) {
  MiCtScan *scan = load->scan;
  const MiSettings *settings = load->settings;
  gboolean cone = scan->whole->beam == MI_BEAM_CONE;
  gboolean asked = mi_settings_is_keyword(settings, &mi_ct_setting_axis) ||
                   mi_settings_is_keyword(settings, &mi_ct_setting_roll);
  // Matrices and simulated line integrals are taken at their word.
  gboolean measured = scan->projections && scan->intensities && !scan->described->cameras;
  gboolean unstated = measured && !scan->described->states_axis;
  if (asked && !scan->projections)
    return mi_fail(error, MI_ERROR_MISSING, _("Finding the axis takes projections (--data)."));
  if (!asked && !measured)
    return TRUE;
  g_autoptr(Search) search = search_axis(load, error);
  if (!search)
    return FALSE;
  gboolean axis_is_open = !mi_settings_text(settings, &mi_ct_setting_axis);
  if (search->failure) {
    if (!asked && unstated && axis_is_open)
      mi_task_note(load->task, _("%s It is taken to be at %g (--axis)."), search->failure,
                   scan->axis.column);
    return !asked ||
           mi_fail(error, MI_ERROR_MISMATCH, _("%s Give its position (--axis)."), search->failure);
  }

  const MiCtAxis *found = &search->finding.axis;
  if (unstated)
    mi_scan_suggest(&scan->base, &mi_ct_setting_axis, "auto");
  else if (axis_is_open && fabs(found->column - scan->axis.column) > NOTABLE_SHIFT)
    mi_task_note(load->task,
                 _("The data put the rotation axis at %.1f, not at %.1f. To follow them, set its "
                   "position to “auto” (--axis auto)."),
                 found->column, scan->axis.column);
  gboolean automatic = mi_settings_is_keyword(settings, &mi_ct_setting_axis);
  if (cone && (unstated || automatic))
    mi_scan_suggest(&scan->base, &mi_ct_setting_roll, "auto");
  if (automatic)
    scan->axis.column = round(found->column * 100) / 100;
  if (mi_settings_is_keyword(settings, &mi_ct_setting_roll))
    scan->axis.roll = found->roll;
  if (search->finding.reversed)
    reverse_sense(load);
  return TRUE;
}

gboolean mi_ct_load_axis(MiCtLoad *load, GError **error) {
  MiCtScan *scan = load->scan;
  if (!scan->whole)
    return TRUE;
  MiCtAxis stated = mi_ct_geometry_axis(scan->whole, (scan->whole->rows - 1) / 2.0);
  scan->axis = stated;
  if (!ask_the_data(load, error))
    return FALSE;
  double roll = 0;
  mi_settings_numbers(load->settings, &mi_ct_setting_axis, &scan->axis.column);
  if (mi_settings_numbers(load->settings, &mi_ct_setting_roll, &roll) && scan->whole->rows > 1)
    scan->axis.roll = mi_radians(roll);
  mi_scan_suggest_number(&scan->base, &mi_ct_setting_axis, scan->axis.column);
  mi_scan_suggest_number(&scan->base, &mi_ct_setting_roll, mi_degrees(scan->axis.roll));
  gboolean moved = scan->axis.column != stated.column || scan->axis.roll != stated.roll;
  scan->geometry = moved ? mi_ct_scan_move_axis(scan, &scan->axis)
                         : mi_ct_geometry_crop(scan->whole, &scan->window);
  return TRUE;
}

MiCtGeometry *mi_ct_scan_move_axis(const MiCtScan *scan, const MiCtAxis *axis) {
  g_autoptr(MiCtGeometry) moved = mi_ct_geometry_move_axis(scan->whole, axis);
  return mi_ct_geometry_crop(moved, &scan->window);
}
