#include "study/inspect/example.h"

#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "pet/inspect/damage.h"
#include "pet/phantoms.h"
#include "pet/simulate.h"
#include "study/pet/settings.h"

#define COUNTS 2e7

static const MiScannerLayout layout = {
    .per_ring = 192,
    .rings = 16,
    .layers = 1,
    .max_ring_difference = 15,
    .min_separation = 48,
    .per_block = 8,
    .rings_per_block = 8,
    .axial_length = 112,
    .radius = 165,
    .crystal_width = 5.35,
    .crystal_height = 6.9,
    .crystal_depth = 10,
};

static MiHistogram *record_with_faults(const MiBinning *binning, const MiTask *task,
                                       GError **error) {
  const MiScanner *scanner = binning->scanner;
  g_autofree MiPetPhantom *phantom = mi_pet_phantom_new(
      MI_PET_PHANTOM_HEAD, mi_scanner_field_radius(scanner), layout.axial_length);
  MiSimulation simulation = {.activity = &phantom->activity, .counts = COUNTS, .noiseless = TRUE};
  g_autoptr(MiHistogram) expected = mi_simulate_histogram(&simulation, binning, NULL, task, error);
  if (!expected)
    return NULL;
  g_autoptr(MiDamage) damage = mi_damage_new(scanner);
  mi_damage_swap_blocks(damage, (MiBlock){3, 8, 8}, (MiBlock){4, 8, 8});
  mi_damage_scale_block(damage, (MiBlock){20, 0, 8}, 0.6);
  damage->efficiency[mi_scanner_id(scanner, 77, 6, 0)] = 0;
  damage->efficiency[mi_scanner_id(scanner, 186, 10, 0)] = 2.5;
  return mi_damage_record(damage, expected, binning, 1, error);
}

gboolean mi_make_faults_example(const char *folder, MiSettings *settings, const MiTask *task,
                                GError **error) {
  g_autofree char *data = g_build_filename(folder, "faulty.his", NULL);
  g_autofree char *description = g_build_filename(folder, "scanner.json", NULL);
  mi_settings_set(settings, mi_setting_data.key, data);
  mi_settings_set(settings, mi_pet_scanner.key, description);
  g_autoptr(MiScanner) scanner =
      mi_scanner_new("Example scanner with faults", &layout, NULL, NULL, error);
  g_autoptr(MiBinning) binning = scanner ? mi_binning_new(scanner, error) : NULL;
  g_autoptr(MiHistogram) histogram = binning ? record_with_faults(binning, task, error) : NULL;
  return histogram &&
         mi_pet_data_write(data, &(MiPetData){histogram, NULL, scanner}, task, error) &&
         mi_scanner_write(description, scanner, error);
}
