// The built-in PET examples: a brain scanner and a head with no symmetry.
#include "study/pet/example.h"

#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "pet/phantoms.h"
#include "pet/simulate.h"
#include "study/inspect/example.h"
#include "study/pet/settings.h"

#define HISTOGRAM_COUNTS 3e7
#define EVENTS 1.5e6
#define TOF_FWHM 200

static const MiScannerLayout brain_scanner = {
    .per_ring = 288,
    .rings = 20,
    .layers = 1,
    .max_ring_difference = 19,
    .min_separation = 72,
    .per_block = 8,
    .axial_length = 120,
    .radius = 165,
    .crystal_width = 3.58,
    .crystal_height = 5.9,
    .crystal_depth = 10,
};

// Returns the path, which the settings own.
static const char *set_file(MiSettings *settings, const MiSetting *setting, const char *folder,
                            const char *name) {
  g_autofree char *path = g_build_filename(folder, name, NULL);
  mi_settings_set(settings, setting->key, path);
  return mi_settings_text(settings, setting);
}

static gboolean write_attenuation(const char *path, const MiPhantom *attenuation,
                                  const MiScanner *scanner, GError **error) {
  MiGrid grid = mi_scanner_grid(scanner);
  g_autoptr(MiImage) map = mi_phantom_draw(attenuation, &grid, 2, error);
  if (!map)
    return FALSE;
  map->unit = g_strdup("1/mm");
  return mi_image_write(path, map, error);
}

static gboolean make_example(const char *folder, gboolean as_events, MiSettings *settings,
                             const MiTask *task, GError **error) {
  g_autoptr(MiScanner) scanner =
      mi_scanner_new("Example brain scanner", &brain_scanner, NULL, NULL, error);
  g_autoptr(MiBinning) binning = scanner ? mi_binning_new(scanner, error) : NULL;
  if (!binning)
    return FALSE;
  g_autofree MiPetPhantom *phantom = mi_pet_phantom_new(
      MI_PET_PHANTOM_HEAD, mi_scanner_field_radius(scanner), brain_scanner.axial_length);
  MiSimulation simulation = {
      .activity = &phantom->activity,
      .attenuation = &phantom->attenuation,
      .counts = as_events ? EVENTS : HISTOGRAM_COUNTS,
      .tof_fwhm = as_events ? TOF_FWHM : 0,
      .seed = 1,
  };
  g_autoptr(MiEvents) events =
      as_events ? mi_simulate_events(&simulation, binning, NULL, task, error) : NULL;
  g_autoptr(MiHistogram) histogram =
      as_events ? NULL : mi_simulate_histogram(&simulation, binning, NULL, task, error);
  if (as_events)
    mi_settings_set_number(settings, &mi_pet_tof_fwhm, TOF_FWHM);
  const char *data =
      set_file(settings, &mi_setting_data, folder, as_events ? "head.lmDat" : "head.his");
  return (events || histogram) &&
         mi_pet_data_write(data, &(MiPetData){histogram, events, scanner}, task, error) &&
         mi_scanner_write(set_file(settings, &mi_pet_scanner, folder, "scanner.json"), scanner,
                          error) &&
         write_attenuation(set_file(settings, &mi_pet_attenuation, folder, "mumap.nii"),
                           &phantom->attenuation, scanner, error);
}

static gboolean make_histogram(const char *folder, MiSettings *settings, const MiTask *task,
                               GError **error) {
  return make_example(folder, FALSE, settings, task, error);
}

static gboolean make_events(const char *folder, MiSettings *settings, const MiTask *task,
                            GError **error) {
  mi_settings_set(settings, mi_setting_post_filter.key, "4");
  return make_example(folder, TRUE, settings, task, error);
}

const MiExample mi_pet_examples[] = {
    {"pet", N_("PET: a head"), N_("A simulated histogram, reconstructed with OSEM"),
     make_histogram},
    {"tof", N_("PET with time of flight"), N_("The same head as a list of events timed to 200 ps"),
     make_events},
    {"faults", N_("PET: find the faults"), N_("A histogram from a scanner with four faults"),
     mi_make_faults_example, "data"},
    {NULL},
};
