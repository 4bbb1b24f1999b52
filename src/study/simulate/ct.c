// Supplies a CT scan with simulated line integrals, as if a file held them.
#include "ct/trajectory.h"
#include "simulate/transmission.h"
#include "study/ct/scan.h"
#include "study/ct/settings.h"
#include "study/simulate/parts.h"

#include <math.h>

typedef struct {
  MiSimulated parent;
  MiCtFile *file;
} Simulated;

static void clear_simulated(gpointer data) {
  Simulated *simulated = data;
  g_clear_pointer(&simulated->parent.object, mi_medium_free);
  g_clear_pointer(&simulated->file, mi_ct_file_unref);
}

static void release_simulated(gpointer simulated) {
  g_atomic_rc_box_release_full(simulated, clear_simulated);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Simulated, release_simulated)

// All that shapes the scanner. The axis, binning and cropping are the reconstruction's business.
static const MiSetting *const geometry_settings[] = {
    &mi_ct_setting_geometry,
    &mi_ct_setting_beam,
    &mi_ct_setting_source_axis,
    &mi_ct_setting_source_detector,
    &mi_ct_setting_pixel,
    &mi_ct_setting_pixel_height,
    &mi_ct_setting_detector,
    &mi_ct_setting_views,
    &mi_ct_setting_arc,
    &mi_ct_setting_closed_arc,
    &mi_ct_setting_first_angle,
    &mi_ct_setting_angles,
    &mi_ct_setting_rotation,
    &mi_ct_setting_axis_direction,
    &mi_ct_setting_central_row,
    &mi_ct_setting_feed,
    NULL,
};

// A slice of 192 mm, in pixels of 1.5 mm at the axis.
static void suggest_geometry(MiScan *scan) {
  const MiSettings *settings = scan->settings;
  if (mi_settings_text(settings, &mi_ct_setting_geometry))
    return;
  gboolean has_distances = mi_settings_text(settings, &mi_ct_setting_source_axis) ||
                           mi_settings_text(settings, &mi_ct_setting_source_detector);
  mi_scan_suggest(scan, &mi_ct_setting_beam, has_distances ? "cone" : "parallel");
  gboolean cone = mi_settings_choice(settings, &mi_ct_setting_beam) == MI_BEAM_CONE;
  double magnification = 1;
  if (cone) {
    mi_scan_suggest(scan, &mi_ct_setting_source_axis, "400");
    double source_axis = mi_settings_number(settings, &mi_ct_setting_source_axis);
    mi_scan_suggest_number(scan, &mi_ct_setting_source_detector, 2 * source_axis);
    magnification = mi_settings_number(settings, &mi_ct_setting_source_detector) / source_axis;
  }
  mi_scan_suggest_number(scan, &mi_ct_setting_pixel, 1.5 * magnification);
  mi_scan_suggest(scan, &mi_ct_setting_detector, "128,1");
  if (mi_settings_text(settings, &mi_ct_setting_angles))
    return;
  mi_scan_suggest(scan, &mi_ct_setting_views, "180");
  mi_scan_suggest(scan, &mi_ct_setting_arc, cone ? "360" : "180");
}

// The study's scanner, without data.
static MiScan *load_scanner(const MiSimulationLoad *load, GError **error) {
  g_autoptr(MiSettings) settings = mi_settings_new();
  for (const MiSetting *const *setting = geometry_settings; *setting; setting++)
    mi_settings_set(settings, (*setting)->key,
                    mi_settings_lookup(load->scan->settings, (*setting)->key));
  g_autoptr(MiScan) scan = mi_scan_new(&mi_modality_ct, settings);
  if (!mi_modality_ct.load(scan, load->cache, load->task, error))
    return NULL;
  const MiCtScan *ct = mi_ct_scan_from(scan);
  if (ct->geometry_missing)
    return mi_fail_null(error, MI_ERROR_MISSING, "%s", ct->geometry_missing);
  if (ct->data)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("“%s” brings projections of its own, so none can be simulated for it. "
                          "Convert it to a .matrices file first."),
                        ct->data->path);
  return g_steal_pointer(&scan);
}

// What every view sees, and along z what the near side of the phantom leaves of that.
static MiField find_field(const MiCtGeometry *geometry) {
  MiTrajectory path = mi_ct_geometry_trajectory(geometry);
  MiField field = {geometry->columns * path.pitch[MI_COLUMN] / 2, path.high - path.low};
  if (geometry->beam == MI_BEAM_CONE) {
    field.radius *= path.source_axis / hypot(path.source_axis, field.radius);
    field.length *= 1 - field.radius / path.source_axis / 2;
  }
  return field;
}

static MiArray *measure(const Simulated *simulated, const MiSimulationLoad *load,
                        const MiCtScan *scanner, GError **error) {
  const MiSettings *settings = load->scan->settings;
  MiCtAxis axis = scanner->axis;
  axis.column += mi_settings_number(settings, &mi_setting_axis_error);
  g_autoptr(MiCtGeometry) upright = mi_ct_geometry_move_axis(scanner->whole, &axis);
  g_autoptr(MiCtGeometry) stored =
      scanner->sideways ? mi_ct_geometry_transpose(upright) : mi_ct_geometry_ref(upright);
  gboolean noiseless = mi_settings_switch(settings, &mi_setting_noiseless);
  MiTransmissionPlan plan = {
      .object = simulated->parent.object,
      .per_mm = simulated->parent.scale,
      .photons = noiseless ? 0 : mi_settings_number(settings, &mi_setting_photons),
      .dead_pixels = mi_settings_integer(settings, &mi_setting_dead_pixels),
      .seed = mi_settings_integer(settings, &mi_setting_seed),
  };
  return mi_transmission_simulate(&plan, stored, load->task, error);
}

// The later steps of the load cache their work by the file's name, so it tells the recipes apart.
static MiCtFile *wrap_as_file(MiArray *integrals, const char *recipe, GError **error) {
  g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_MD5, recipe, -1);
  g_autoptr(MiCtFile) file = g_atomic_rc_box_new0(MiCtFile);
  file->path = g_strdup_printf(_("simulation %.12s"), digest);
  file->values = MI_VALUES_LINE_INTEGRALS;
  file->states_sense = TRUE;
  file->facts = mi_facts_new();
  file->projections = mi_frames_from_array(integrals, file->path, error);
  return file->projections ? g_steal_pointer(&file) : NULL;
}

static gpointer simulate(const char *path, gconstpointer context, const MiTask *task,
                         GError **error) {
  MiSimulationLoad load = *(const MiSimulationLoad *)context;
  load.task = task;
  g_autoptr(MiScan) scan = load_scanner(&load, error);
  const MiCtScan *scanner = mi_ct_scan_from(scan);
  if (!scanner)
    return NULL;
  g_autoptr(Simulated) simulated = g_atomic_rc_box_new0(Simulated);
  const MiMedium *object = simulated->parent.object =
      mi_simulation_build_object(&load, find_field(scanner->whole), NULL, error);
  if (!object)
    return NULL;
  simulated->parent.scale = object->image ? 1 : MI_WATER_FOR_CT;
  g_autoptr(MiArray) integrals = measure(simulated, &load, scanner, error);
  simulated->file = integrals ? wrap_as_file(integrals, load.recipe->str, error) : NULL;
  return simulated->file ? g_steal_pointer(&simulated) : NULL;
}

gboolean mi_simulation_load_ct(const MiSimulationLoad *load, GError **error) {
  static const MiCacheKind kind = {"simulated CT", simulate, g_atomic_rc_box_acquire,
                                   release_simulated};
  suggest_geometry(load->scan);
  mi_scan_suggest(load->scan, &mi_ct_setting_values, "line-integrals");
  mi_simulation_depend_on(load, geometry_settings);
  mi_simulation_depend_on(load, (const MiSetting *[]){&mi_setting_photons, &mi_setting_axis_error,
                                                      &mi_setting_dead_pixels, NULL});
  g_autoptr(Simulated) simulated =
      mi_cache_get(load->cache, &kind, NULL, load->recipe->str, load, load->task, error);
  if (!simulated)
    return FALSE;
  MiCtScan *scan = (MiCtScan *)load->scan;
  scan->data = mi_ct_file_ref(simulated->file);
  if (!mi_settings_text(scan->base.settings, &mi_ct_setting_geometry))
    scan->described = mi_ct_file_ref(simulated->file);
  return mi_simulation_finish(load, &simulated->parent, error);
}
