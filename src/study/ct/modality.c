#include "base/units.h"
#include "ct/trajectory.h"
#include "io/ct/series-names.h"
#include "study/ct/parts.h"
#include "study/estimate.h"

#include <math.h>
#include <string.h>

#define VIEWS_IN_A_SUBSET 10
#define LEAST_VIEWS_IN_A_SUBSET 3
#define WANTED_SUBSETS 12
#define MOST_SUGGESTED_SUBSETS 32

const MiCtScan *mi_ct_scan_from(const MiScan *scan) {
  return scan && scan->modality == &mi_modality_ct ? (const MiCtScan *)scan : NULL;
}

static const MiSetting *setting_for_file(const char *path, MiHolds holds,
                                         const MiSettings *settings) {
  if (!(holds & MI_HOLDS_CT_DATA))
    return holds & MI_HOLDS_CT_GEOMETRY ? &mi_ct_setting_geometry : NULL;
  // Nothing but its name tells a bare volume from projections.
  g_autofree char *name = g_path_get_basename(path);
  if (holds & MI_HOLDS_IMAGE && (strcasestr(name, "volume") || strcasestr(name, "recon")))
    return NULL;
  switch (mi_picture_role(path)) {
  case MI_ROLE_FLAT:
    return &mi_ct_setting_flat;
  case MI_ROLE_DARK:
    return &mi_ct_setting_dark;
  default:
    return &mi_setting_data;
  }
}

// The box grows to whole voxels of the grid. A single slice is refined in its plane only.
static gboolean choose_fine_grid(MiCtScan *scan, GError **error) {
  const MiSettings *settings = scan->base.settings;
  const MiGrid *grid = &scan->base.grid;
  double box[6];
  if (!scan->base.has_grid || !mi_settings_numbers(settings, &mi_ct_setting_refine_box, box))
    return TRUE;
  for (int axis = 0; axis < 3; axis++) {
    const double *ends = box + 2 * axis;
    double low = mi_grid_index(grid, axis, MIN(ends[0], ends[1])) + 0.5;
    double high = mi_grid_index(grid, axis, MAX(ends[0], ends[1])) + 0.5;
    double first = fmax(floor(low + 1e-3), 0);
    double end = fmin(fmax(ceil(high - 1e-3), floor(low + 1e-3) + 1), grid->size[axis]);
    if (first >= end)
      return mi_fail(error, MI_ERROR_SETTING,
                     _("The refined box (--refine-box) lies outside the image, where %c runs from "
                       "%g to %g mm."),
                     "xyz"[axis], mi_grid_position(grid, axis, -0.5),
                     mi_grid_position(grid, axis, grid->size[axis] - 0.5));
    int factor =
        grid->size[axis] == 1 ? 1 : mi_settings_integer(settings, &mi_ct_setting_refine_factor);
    scan->fine.size[axis] = (int)(end - first) * factor;
    scan->fine.voxel[axis] = grid->voxel[axis] / factor;
    scan->fine.centre[axis] = mi_grid_position(grid, axis, (first + end - 1) / 2);
  }
  scan->is_refined = TRUE;
  g_autofree char *text = mi_grid_describe(&scan->fine);
  mi_facts_say(scan->base.facts, _("Refined box"), "%s", text);
  return mi_grid_check(&scan->fine, error);
}

static void choose_method(MiCtScan *scan) {
  const MiCtGeometry *geometry = scan->geometry;
  MiTrajectory path = mi_ct_geometry_trajectory(geometry);
  const char *analytic = geometry->beam == MI_BEAM_CONE && geometry->rows > 1 ? "fdk" : "fbp";
  mi_scan_suggest(&scan->base, mi_setting_algorithm(MI_NOISE_GAUSSIAN),
                  mi_trajectory_is_helical(&path) ? "cgls" : analytic);
  // With few views, smaller subsets keep the default number of iterations enough.
  int least = CLAMP(geometry->views / LEAST_VIEWS_IN_A_SUBSET, 1, WANTED_SUBSETS);
  mi_scan_suggest_number(&scan->base, &mi_setting_subsets,
                         CLAMP(geometry->views / VIEWS_IN_A_SUBSET, least, MOST_SUGGESTED_SUBSETS));
}

// Joseph's rays are two voxels wide, so half as many as Siddon's reach every voxel.
static void choose_plain_projector(MiCtScan *scan) {
  MiScan *base = &scan->base;
  const MiDevice *device = mi_scan_device(base);
  if (device != mi_device_plain() ||
      mi_settings_lookup(base->settings, mi_ct_setting_projector.key))
    return;
  MiCtModel siddon = {MI_CT_SIDDON, .fits_rays = TRUE};
  mi_ct_model_adapt(&siddon, scan->geometry, scan->is_refined ? &scan->fine : &base->grid, device,
                    NULL);
  mi_scan_suggest(base, &mi_ct_setting_projector, "joseph");
  mi_scan_suggest_number(base, &mi_ct_setting_rays, ceil(siddon.rays / 2.0));
  scan->projector_stands_in = TRUE;
}

static void add_facts(const MiCtScan *scan) {
  MiFacts *facts = scan->base.facts;
  const int *size = scan->window.size;
  if (scan->projections || !scan->geometry_missing) {
    int columns = size[scan->sideways], rows = size[!scan->sideways];
    mi_facts_say(facts, _("Detector"), _("%d columns × %d rows"), columns, rows);
    mi_facts_put(facts, "columns", json_integer(columns));
    mi_facts_put(facts, "rows", json_integer(rows));
  }
  if (!scan->geometry) {
    if (scan->projections)
      mi_facts_add_number(facts, "views", _("Views"), (double)scan->projections->shape[0], NULL);
    return;
  }
  mi_facts_add_ct_geometry(facts, scan->geometry);
  double pitch = mi_ct_geometry_trajectory(scan->geometry).pitch[MI_COLUMN];
  if (scan->geometry->beam == MI_BEAM_CONE)
    mi_facts_add_number(facts, "pixel_at_axis", _("Pixel at the axis"), pitch, "mm");
  double shift =
      (scan->axis.column - (scan->whole->columns - 1) / 2.0) * pitch / scan->window.bin[MI_COLUMN];
  mi_facts_say(facts, _("Rotation axis"), _("%s %.6g, %.3g mm from the middle"),
               scan->sideways ? _("Row") : _("Column"), scan->axis.column, fabs(shift));
  mi_facts_put(facts, "axis_column", mi_json_number(scan->axis.column));
  mi_facts_put(facts, "axis_direction", json_string(scan->sideways ? "horizontal" : "vertical"));
  if (scan->axis.roll != 0)
    mi_facts_say(facts, _("Detector roll"), "%.3g°", mi_degrees(scan->axis.roll));
  mi_facts_put(facts, "roll", mi_json_number(mi_degrees(scan->axis.roll)));
}

static char *say_what_is_missing(const MiCtScan *scan) {
  if (scan->projections || (scan->geometry && scan->geometry_missing))
    return g_strdup(scan->geometry_missing);
  const char *looked = scan->described ? scan->described->no_projections : NULL;
  return g_strjoin(looked ? " " : "", looked ? looked : "", _("Open the projections (--data)."),
                   NULL);
}

static gboolean load(MiScan *base, MiCache *cache, const MiTask *task, GError **error) {
  MiCtScan *scan = (MiCtScan *)base;
  g_autoptr(GString) variant = g_string_new("");
  MiCtLoad steps = {scan, base->settings, cache, task, .data_variant = variant};
  base->unit = "1/mm";
  gboolean loaded = mi_ct_load_files(&steps, error) && mi_ct_load_geometry(&steps, error) &&
                    mi_ct_load_projections(&steps, error) && mi_ct_load_axis(&steps, error);
  g_clear_pointer(&steps.angles, mi_array_unref);
  if (!loaded)
    return FALSE;
  add_facts(scan);
  base->missing = say_what_is_missing(scan);
  MiGrid natural = scan->geometry ? mi_ct_geometry_natural_grid(scan->geometry) : (MiGrid){0};
  if (!mi_scan_choose_grid(base, mi_grid_check(&natural, NULL) ? &natural : NULL, cache, task,
                           error) ||
      !choose_fine_grid(scan, error))
    return FALSE;
  if (scan->geometry)
    choose_method(scan);
  if (scan->geometry && base->has_grid) {
    choose_plain_projector(scan);
    mi_ct_estimate_memory(scan);
    mi_ct_advise(scan);
  }
  return TRUE;
}

static void clear(MiScan *base) {
  MiCtScan *scan = (MiCtScan *)base;
  g_clear_pointer(&scan->data, mi_ct_file_unref);
  g_clear_pointer(&scan->described, mi_ct_file_unref);
  g_clear_pointer(&scan->projections, mi_array_unref);
  g_clear_pointer(&scan->geometry, mi_ct_geometry_unref);
  g_clear_pointer(&scan->whole, mi_ct_geometry_unref);
  g_free(scan->geometry_missing);
}

const MiModality mi_modality_ct = {
    .choice = {"ct", N_("CT")},
    .noise = MI_NOISE_GAUSSIAN,
    .scan_size = sizeof(MiCtScan),
    .examples = mi_ct_examples,
    .list_settings = mi_ct_list_settings,
    .setting_for_file = setting_for_file,
    .load = load,
    .clear = clear,
    .prepare = mi_ct_prepare,
    .project = mi_ct_project,
    .backproject = mi_ct_backproject,
    .system = mi_ct_system,
    .convert = mi_ct_convert,
};
