// Supplies a PET scan with simulated counts, and with the true corrections.
#include "io/pet/scanner-file.h"
#include "simulate/emission.h"
#include "simulate/faults.h"
#include "study/pet/scan.h"
#include "study/pet/settings.h"
#include "study/simulate/parts.h"

#include <math.h>

#define PER_BLOCK 8
#define CRYSTAL_DEPTH 10

typedef struct {
  MiSimulated parent;
  MiScanner *scanner;
  MiEmission emission;
  MiImage *attenuation; // or NULL
} Simulated;

static void clear_simulated(gpointer data) {
  Simulated *simulated = data;
  g_clear_pointer(&simulated->parent.object, mi_medium_free);
  g_clear_pointer(&simulated->scanner, mi_scanner_unref);
  g_clear_pointer(&simulated->attenuation, mi_image_unref);
  mi_emission_clear(&simulated->emission);
}

static void release_simulated(gpointer simulated) {
  g_atomic_rc_box_release_full(simulated, clear_simulated);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Simulated, release_simulated)

// Flat blocks of square crystals, which touch at their corners.
static MiScanner *build_ring(const MiSettings *settings, GError **error) {
  int per_ring = mi_settings_integer(settings, &mi_setting_scanner_detectors);
  int rings = mi_settings_integer(settings, &mi_setting_scanner_rings);
  double radius = mi_settings_number(settings, &mi_setting_scanner_radius);
  if (per_ring % (2 * PER_BLOCK) != 0)
    return mi_fail_null(
        error, MI_ERROR_SETTING,
        _("The detectors in a ring (--scanner-detectors) must be a multiple of %d."),
        2 * PER_BLOCK);
  double pitch = 2 * radius * tan(G_PI * PER_BLOCK / per_ring) / PER_BLOCK;
  MiScannerLayout layout = {
      .per_ring = per_ring,
      .rings = rings,
      .layers = mi_settings_integer(settings, &mi_setting_scanner_layers),
      .max_ring_difference = rings - 1,
      .min_separation = per_ring / 4,
      .per_block = PER_BLOCK,
      .rings_per_block = rings % PER_BLOCK == 0 ? PER_BLOCK : rings,
      .axial_length = rings * pitch,
      .radius = radius,
      .crystal_width = pitch,
      .crystal_height = pitch,
      .crystal_depth = MIN(CRYSTAL_DEPTH, 2 * pitch),
  };
  return mi_scanner_new("Simulated ring", &layout, NULL, NULL, error);
}

static MiEmissionPlan read_plan(const MiSettings *settings, const MiTask *task) {
  MiEmissionPlan plan = {
      .counts = mi_settings_number(settings, &mi_setting_counts),
      .randoms_fraction = mi_settings_number(settings, &mi_setting_randoms_fraction),
      .scatter_fraction = mi_settings_number(settings, &mi_setting_scatter_fraction),
      .noiseless = mi_settings_switch(settings, &mi_setting_noiseless),
      .tof_fwhm = mi_settings_number(settings, &mi_setting_tof_resolution),
      .seed = mi_settings_integer(settings, &mi_setting_seed),
  };
  plan.list_mode = plan.tof_fwhm > 0 || mi_settings_switch(settings, &mi_setting_list_mode);
  if (plan.list_mode && plan.noiseless)
    mi_task_note(task, _("A list of events always has noise, so --noiseless has no effect."));
  plan.noiseless &= !plan.list_mode;
  return plan;
}

static gboolean emit(Simulated *simulated, const MiSimulationLoad *load, GError **error) {
  const MiSettings *settings = load->scan->settings;
  MiScanner *scanner = simulated->scanner;
  gboolean attenuating = mi_settings_switch(settings, &mi_setting_attenuating);
  g_autoptr(MiMedium) body = mi_medium_new(), vacuum = mi_medium_new();
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, error);
  g_autoptr(MiDamage) damage =
      binning ? mi_faults_parse(mi_settings_text(settings, &mi_setting_faults), scanner, error)
              : NULL;
  MiField field = {mi_scanner_field_radius(scanner), scanner->layout.axial_length};
  if (!damage || !(simulated->parent.object = mi_simulation_build_object(load, field, body, error)))
    return FALSE;
  MiEmissionPlan plan = read_plan(settings, load->task);
  plan.activity = simulated->parent.object;
  plan.attenuation = attenuating ? body : vacuum;
  plan.damage = damage;
  if (!mi_emission_simulate(&simulated->emission, &plan, binning, load->task, error))
    return FALSE;
  simulated->parent.scale = simulated->emission.scale;
  if (!attenuating)
    return TRUE;
  MiGrid grid = mi_scanner_grid(scanner);
  if ((simulated->attenuation = mi_medium_draw(body, &grid, 1, error)))
    simulated->attenuation->unit = g_strdup("1/mm");
  return simulated->attenuation != NULL;
}

static gpointer simulate(const char *path, gconstpointer context, const MiTask *task,
                         GError **error) {
  MiSimulationLoad load = *(const MiSimulationLoad *)context;
  load.task = task;
  const char *source = mi_settings_text(load.scan->settings, &mi_pet_scanner);
  g_autoptr(Simulated) simulated = g_atomic_rc_box_new0(Simulated);
  simulated->scanner =
      source ? mi_scanner_read(source, error) : build_ring(load.scan->settings, error);
  return simulated->scanner && emit(simulated, &load, error) ? g_steal_pointer(&simulated) : NULL;
}

// A file that the user gives for a correction goes before the truth.
static gboolean wants_truth(const MiSettings *settings, const MiSetting *correct,
                            const MiSetting *file) {
  return mi_settings_switch(settings, correct) && !mi_settings_text(settings, file);
}

static void supply(MiPetScan *scan, const Simulated *simulated) {
  const MiSettings *settings = scan->parent.settings;
  const MiEmission *emission = &simulated->emission;
  if (!mi_settings_text(settings, &mi_pet_scanner))
    scan->scanner = mi_scanner_ref(simulated->scanner);
  scan->histogram = emission->histogram ? mi_histogram_ref(emission->histogram) : NULL;
  scan->events = emission->events ? mi_events_ref(emission->events) : NULL;
  scan->counts = emission->counts;
  mi_facts_add_number(scan->parent.facts, "counts", _("Counts"), scan->counts, NULL);
  if (scan->events && scan->events->tof) {
    mi_scan_suggest(&scan->parent, &mi_pet_tof_fwhm,
                    mi_settings_text(settings, &mi_setting_tof_resolution));
    mi_scan_suggest_number(&scan->parent, &mi_pet_tof_window, emission->tof_window);
  }
  if (simulated->attenuation &&
      wants_truth(settings, &mi_setting_correct_attenuation, &mi_pet_attenuation)) {
    scan->attenuation = mi_image_ref(simulated->attenuation);
    scan->attenuation_per_mm = 1;
    mi_settings_set(scan->parent.settings, mi_pet_attenuation_unit.key, "1/mm");
  }
  if (emission->randoms && wants_truth(settings, &mi_setting_correct_randoms, &mi_pet_randoms))
    scan->randoms.lines = mi_line_values_of_histogram(emission->randoms);
  if (emission->scatter && wants_truth(settings, &mi_setting_correct_scatter, &mi_pet_scatter))
    scan->scatter.lines = mi_line_values_of_histogram(emission->scatter);
}

gboolean mi_simulation_load_pet(const MiSimulationLoad *load, GError **error) {
  static const MiCacheKind kind = {"simulated PET", simulate, g_atomic_rc_box_acquire,
                                   release_simulated};
  if (mi_settings_text(load->scan->settings, &mi_pet_lors))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("A phantom (--phantom) is simulated in a ring scanner, not on --lors."));
  // A reconstruction's TOF resolution, given alone, asks for data that have it.
  mi_scan_suggest(load->scan, &mi_setting_tof_resolution,
                  mi_settings_lookup(load->scan->settings, mi_pet_tof_fwhm.key));
  mi_simulation_depend_on(
      load, (const MiSetting *[]){&mi_pet_scanner, &mi_setting_scanner_detectors,
                                  &mi_setting_scanner_rings, &mi_setting_scanner_layers,
                                  &mi_setting_scanner_radius, &mi_setting_counts,
                                  &mi_setting_list_mode, &mi_setting_tof_resolution,
                                  &mi_setting_attenuating, &mi_setting_randoms_fraction,
                                  &mi_setting_scatter_fraction, &mi_setting_faults, NULL});
  g_autoptr(Simulated) simulated =
      mi_cache_get(load->cache, &kind, NULL, load->recipe->str, load, load->task, error);
  if (!simulated)
    return FALSE;
  supply((MiPetScan *)load->scan, simulated);
  return mi_simulation_finish(load, &simulated->parent, error);
}
