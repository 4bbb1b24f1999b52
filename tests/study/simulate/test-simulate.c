#include "pet/phantoms.h"
#include "pet/simulate.h"
#include "study/ct/scan.h"
#include "study/pet/scan.h"
#include "support/program.h"
#include "support/testing.h"

#include <math.h>

// `pairs` are keys and values.
static MiScan *load(const char *const *pairs) {
  g_autoptr(MiSettings) settings = mi_settings_new();
  for (; *pairs; pairs += 2)
    mi_settings_set(settings, pairs[0], pairs[1]);
  g_autoptr(GError) error = NULL;
  MiScan *scan = mi_scan_load(settings, NULL, NULL, &error);
  g_assert_no_error(error);
  g_assert_null(scan->missing);
  return scan;
}
#define LOAD(...) load(MI_WORDS(__VA_ARGS__))

static double distance(const MiScan *a, const MiScan *b) {
  if (mi_pet_scan(a))
    return mi_test_relative_l2(mi_pet_scan(a)->histogram->values, mi_pet_scan(b)->histogram->values,
                               mi_pet_scan(a)->histogram->count);
  const MiArray *projections = mi_ct_scan_from(a)->projections;
  return mi_test_relative_l2(projections->values, mi_ct_scan_from(b)->projections->values,
                             projections->count);
}

static void test_pet_model(void) {
  g_autoptr(MiScan) scan = LOAD("phantom", "head", "noiseless", "true", "attenuating", "true",
                                "randoms-fraction", "0.3", "scanner-rings", "3");
  const MiPetScan *pet = mi_pet_scan(scan);
  g_autofree MiPetPhantom *head =
      mi_pet_phantom_new(MI_PET_PHANTOM_HEAD, mi_scanner_field_radius(pet->scanner), INFINITY);
  MiSimulation plain = {&head->activity, &head->attenuation, .counts = 1e6, .randoms_fraction = 0.3,
                        .noiseless = TRUE};
  g_autoptr(MiHistogram) expected = mi_simulate_histogram(&plain, pet->binning, NULL, NULL, NULL);
  g_assert_cmpfloat(mi_test_relative_l2(pet->histogram->values, expected->values, expected->count),
                    <, 1e-5);
}

static void test_scatter_fraction(void) {
  g_autoptr(MiScan) clean = LOAD("phantom", "points", "noiseless", "true");
  g_autoptr(MiScan) scan =
      LOAD("phantom", "points", "noiseless", "true", "scatter-fraction", "0.4");
  const MiHistogram *trues = mi_pet_scan(clean)->histogram, *all = mi_pet_scan(scan)->histogram;
  double scattered = 0;
  for (gsize i = 0; i < all->count; i++) {
    g_assert_cmpfloat(all->values[i], >=, 0.5999 * trues->values[i]);
    scattered += all->values[i] - 0.6 * trues->values[i];
  }
  g_assert_cmpfloat_with_epsilon(scattered, 4e5, 100);
}

static void test_seeds(void) {
  for (const char *const *modality = MI_WORDS("pet", "ct"); *modality; modality++) {
    g_autoptr(MiScan) one = LOAD("modality", *modality, "phantom", "derenzo", "seed", "7");
    g_autoptr(MiScan) same = LOAD("modality", *modality, "phantom", "derenzo", "seed", "7");
    g_autoptr(MiScan) other = LOAD("modality", *modality, "phantom", "derenzo", "seed", "8");
    g_assert_cmpfloat(distance(one, same), ==, 0);
    g_assert_cmpfloat(distance(one, other), >, 1e-3);
  }
}

static void test_image_as_phantom(void) {
  const char *path = mi_test_path("phantom.nii");
  for (const char *const *modality = MI_WORDS("pet", "ct"); *modality; modality++) {
    g_autoptr(MiScan) solids = LOAD("modality", *modality, "phantom", "head", "noiseless", "true");
    g_assert_true(mi_image_write(path, solids->truth, NULL));
    g_autoptr(MiScan) voxels = LOAD("modality", *modality, "phantom", path, "noiseless", "true");
    g_assert_cmpfloat(distance(voxels, solids), <, 0.05);
  }
}

static void test_ct_model(void) {
  g_autoptr(MiScan) scan = LOAD("phantom", "empty", "shapes", "cylinder 0,0,0,40,1", "noiseless",
                                "true", "axis-error", "5.5", "detector", "128,1");
  const float *view = mi_ct_scan_from(scan)->projections->values;
  g_assert_cmpfloat_with_epsilon(view[69], 80 * 0.02, 1e-3);
  g_assert_cmpfloat_with_epsilon(view[69 - 20], view[69 + 20], 1e-4);

  g_autoptr(MiScan) air = LOAD("phantom", "empty", "photons", "1e10", "dead-pixels", "9");
  const MiArray *noise = mi_ct_scan_from(air)->projections;
  double squares = 0;
  guint dead = 0;
  for (gsize column = 0; column < 128; column++) {
    double before = squares;
    for (gsize i = column; i < noise->count; i += 128)
      squares += pow(mi_array_get(noise, i), 2);
    dead += squares == before;
  }
  g_assert_cmpuint(dead, ==, 9);
  g_assert_cmpfloat_with_epsilon(1e10 * squares / (180 * (128 - 9)), 1, 0.05);
}

static double distance_between_files(const char *a, const char *b) {
  g_autoptr(MiImage) one = mi_image_read(mi_test_path(a), NULL, NULL);
  g_autoptr(MiImage) other = mi_image_read(mi_test_path(b), NULL, NULL);
  g_assert_true(one && other && mi_grid_equal(&one->grid, &other->grid));
  return mi_test_relative_l2(one->values, other->values, mi_grid_count(&one->grid));
}

#define SPOILT \
  "--phantom", "nema", "--attenuating", "--randoms-fraction", "0.2", "--scatter-fraction", "0.3", \
      "--counts", "2e7"

static void test_pet_files(void) {
  json_decref(mi_test_cli(MI_WORDS("simulate", SPOILT, "-o", "data.his", "--save-scanner", "s.json",
                                   "--save-attenuation", "mu.nii", "--save-randoms", "r.his",
                                   "--save-scatter", "s.his", "--save-truth", "truth.nii")));
  json_decref(mi_test_cli(MI_WORDS("reconstruct", "--data", "data.his", "--scanner", "s.json",
                                   "--attenuation", "mu.nii", "--randoms", "r.his", "--scatter",
                                   "s.his", "-o", "files.nii")));
  json_decref(mi_test_cli(MI_WORDS("simulate", SPOILT, "-o", "study.michelo")));
  g_autoptr(json_t) summary = mi_test_cli(MI_WORDS("run", "study.michelo", "-o", "direct.nii"));
  g_assert_cmpfloat(distance_between_files("files.nii", "direct.nii"), <, 1e-3);
  double error = mi_test_json_number(summary, "error");
  g_assert_cmpfloat_with_epsilon(error, 100 * distance_between_files("direct.nii", "truth.nii"),
                                 0.01);
  g_assert_cmpfloat(error, <, 25);
}

static void test_ct_files(void) {
  json_decref(mi_test_cli(MI_WORDS("simulate", "--modality", "ct", "-o", "p.npy", "--save-geometry",
                                   "g.matrices", "--save-truth", "ct-truth.nii")));
  json_decref(mi_test_cli(
      MI_WORDS("reconstruct", "--data", "p.npy", "--geometry", "g.matrices", "-o", "ct.nii")));
  g_assert_cmpfloat(distance_between_files("ct.nii", "ct-truth.nii"), <, 0.15);
}

static void test_sequence(void) {
  json_decref(
      mi_test_cli(MI_WORDS("sequence", "--phantom", "head", "--iterations", "3", "-o", "f")));
  g_assert_true(g_file_test(mi_test_path("f/frame-0003.png"), G_FILE_TEST_EXISTS));
  g_assert_false(g_file_test(mi_test_path("f/frame-0004.png"), G_FILE_TEST_EXISTS));
  mi_test_cli_fails(MI_WORDS("sequence", "--phantom", "head", "--iterations", "2", "-o", "f"), 1,
                    MI_WORDS("longer sequence"));
}

static void test_refusals(void) {
  static const struct {
    const char *flag, *value, *words;
  } cases[] = {
      {"--phantom", "shep", "shepp-logan"},
      {"--shapes", "sphere 1,2,3", "sphere 1,2,3"},
      {"--shapes", "ball 0,0,0,5,1", "ball"},
      {"--shapes", "box 0,0,0,0,1", "radius"},
      {"--faults", "block 24,0", "0 to 23"},
      {"--faults", "crystal 3,-1", "efficiency"},
      {"--scanner-detectors", "100", "multiple of 16"},
      {"--dead-pixels", "129", "128 pixels"},
      {"--save-randoms", "r.his", "nothing"},
      {"--save-truth", "no.npy", "two outputs"},
      {"--data", "any.his", "not both"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    mi_test_cli_fails(MI_WORDS("simulate", cases[i].flag, cases[i].value, "-o", "no.npy"), 2,
                      MI_WORDS(cases[i].words));
  g_assert_false(g_file_test(mi_test_path("no.npy"), G_FILE_TEST_EXISTS));
}

static void test_tof_fwhm_alone_times_the_events(void) {
  g_autoptr(MiScan) scan = LOAD("phantom", "cylinder", "counts", "1000", "tof-fwhm", "300");
  g_assert_nonnull(mi_pet_scan(scan)->events->tof);
  g_assert_cmpint(mi_pet_scan(scan)->tof.kind, ==, MI_TOF_CONTINUOUS);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/simulate/pet-model", test_pet_model);
  g_test_add_func("/simulate/scatter-fraction", test_scatter_fraction);
  g_test_add_func("/simulate/seeds", test_seeds);
  g_test_add_func("/simulate/image-as-phantom", test_image_as_phantom);
  g_test_add_func("/simulate/ct-model", test_ct_model);
  g_test_add_func("/simulate/pet-files", test_pet_files);
  g_test_add_func("/simulate/ct-files", test_ct_files);
  g_test_add_func("/simulate/sequence", test_sequence);
  g_test_add_func("/simulate/refusals", test_refusals);
  g_test_add_func("/simulate/tof-fwhm-alone", test_tof_fwhm_alone_times_the_events);
  return g_test_run();
}
