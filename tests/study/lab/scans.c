#include "study/lab/scans.h"

#include "ct/orbit.h"
#include "ct/simulate.h"
#include "io/npy.h"
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "pet/simulate.h"
#include "support/testing.h"

static const MiSolid solids[] = {
    {MI_SOLID_CYLINDER, 0.002, {0, 0, 0}, {45, 45, 100}},
    {MI_SOLID_CYLINDER, 0.04, {LAB_ROD_X, LAB_ROD_Y, 0}, {8, 8, 100}},
};
static const MiPhantom phantom = {solids, 2}, body = {solids, 1};

// A new name each time, since the files of a scan that is still alive cannot be replaced.
static const char *name_file(MiSettings *settings, const char *key, const char *name) {
  static guint count;
  g_autofree char *numbered = g_strdup_printf("%u-%s", count++, name);
  mi_settings_set(settings, key, mi_test_path(numbered));
  return mi_settings_lookup(settings, key);
}

static void write_ct(MiSettings *settings) {
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(
      &(MiOrbit){MI_BEAM_PARALLEL, 64, 1, LAB_VIEWS, {2, 2}, .step = G_PI / LAB_VIEWS});
  g_autoptr(MiArray) integrals = mi_ct_simulate(&phantom, geometry, NULL);
  g_assert_true(mi_npy_write(name_file(settings, "data", "views.npy"), MI_FLOAT32, 3,
                             integrals->shape, integrals->values, NULL));
  mi_settings_set(settings, "beam", "parallel");
  mi_settings_set(settings, "pixel", "2");
  mi_settings_set(settings, "arc", "180");
}

static void write_pet(MiSettings *settings, LabStudy study) {
  int rings = study == LAB_HISTOGRAM ? 3 : 1;
  MiScannerLayout layout = {96,
                            rings,
                            1,
                            rings - 1,
                            24,
                            .axial_length = 8.0 * rings,
                            .radius = 100,
                            .crystal_width = 6.4,
                            .crystal_height = 7,
                            .crystal_depth = 10};
  g_autoptr(MiScanner) scanner = mi_scanner_new("ring", &layout, NULL, NULL, NULL);
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
  if (study != LAB_FREE_EVENTS)
    g_assert_true(mi_scanner_write(name_file(settings, "scanner", "ring.json"), scanner, NULL));
  if (study == LAB_HISTOGRAM) {
    g_autoptr(MiHistogram) histogram = mi_simulate_histogram(
        &(MiSimulation){&phantom, &body, .counts = 3e5}, binning, NULL, NULL, NULL);
    g_autoptr(MiImage) map = mi_phantom_draw(&body, &(MiGrid){{50, 50, 3}, {2, 2, 9}}, 2, NULL);
    map->unit = g_strdup("1/mm");
    g_assert_true(mi_image_write(name_file(settings, "attenuation", "mu.nii"), map, NULL));
    g_assert_true(mi_pet_data_write(name_file(settings, "data", "bins.his"),
                                    &(MiPetData){histogram, NULL, scanner}, NULL, NULL));
    return;
  }
  g_autoptr(MiEvents) events = mi_simulate_events(
      &(MiSimulation){&phantom, .counts = LAB_EVENTS, .tof_fwhm = 200}, binning, NULL, NULL, NULL);
  if (study == LAB_FREE_EVENTS) {
    events->ends = mi_events_line_ends(events, scanner, NULL);
    g_clear_pointer(&events->pairs, g_free);
    mi_settings_set(settings, "size", "40,40,1");
    mi_settings_set(settings, "voxel", "3,3,8");
  }
  mi_settings_set(settings, "tof-fwhm", "200");
  g_assert_true(
      mi_pet_data_write(name_file(settings, "data", events->pairs ? "list.lmDat" : "free.csv"),
                        &(MiPetData){NULL, events, scanner}, NULL, NULL));
}

MiSettings *lab_settings_new(LabStudy study) {
  MiSettings *settings = mi_settings_new();
  if (study == LAB_CT)
    write_ct(settings);
  else
    write_pet(settings, study == LAB_SINOGRAM ? LAB_HISTOGRAM : study);
  if (study == LAB_SINOGRAM) {
    mi_settings_set(settings, "span", "3");
    mi_settings_set(settings, "mash", "2");
  }
  return settings;
}

MiScan *lab_scan_new(LabStudy study) {
  g_autoptr(MiSettings) settings = lab_settings_new(study);
  g_autoptr(GError) error = NULL;
  MiScan *scan = mi_scan_load(settings, NULL, NULL, &error);
  g_assert_no_error(error);
  g_assert_cmpstr(scan->missing, ==, NULL);
  return scan;
}
