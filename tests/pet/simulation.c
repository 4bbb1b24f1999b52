#include "base/units.h"
#include "pet/fixtures.h"
#include "pet/phantoms.h"
#include "pet/rebin.h"

#include <math.h>

static double integrate(const MiPhantom *phantom, const MiScanner *scanner, const guint32 ids[2]) {
  const float *a = mi_scanner_position(scanner, ids[0]), *b = mi_scanner_position(scanner, ids[1]);
  return mi_phantom_integral(phantom, (double[]){a[0], a[1], a[2]}, (double[]){b[0], b[1], b[2]});
}

static void test_phantoms_are_sound(void) {
  MiRandom random = mi_random_new(7, 0);
  for (MiPetPhantomKind kind = 0; kind <= MI_PET_PHANTOM_CYLINDER; kind++) {
    g_autofree MiPetPhantom *phantom = mi_pet_phantom_new(kind, 60, 50);
    for (int trial = 0; trial < 100000; trial++) {
      double place[3] = {mi_random_between(&random, -65, 65), mi_random_between(&random, -65, 65),
                         mi_random_between(&random, -28, 28)};
      double activity = mi_phantom_value(&phantom->activity, place);
      g_assert_cmpfloat(activity, >=, 0);
      if (hypot(place[MI_X], place[MI_Y]) > 60 || fabs(place[MI_Z]) > 25)
        g_assert_cmpfloat(activity, ==, 0);
    }
  }
  g_autofree MiPetPhantom *nema = mi_pet_phantom_new(MI_PET_PHANTOM_NEMA, 300, 250);
  g_assert_cmpfloat(2 * nema->spheres[MI_NEMA_SPHERES - 1].half_size[MI_Z], ==, 37);
  for (int i = 0; i < MI_NEMA_SPHERES; i++)
    g_assert_cmpfloat(mi_phantom_value(&nema->activity, nema->spheres[i].centre), ==, 4);
}

static const MiSolid shapes[] = {
    {MI_SOLID_CYLINDER, 1, {2, -1, 1}, {22, 17, 6}, 0.4},
    {MI_SOLID_ELLIPSOID, 5, {-9, 6, -2}, {6, 3, 4}, 1},
    {MI_SOLID_BOX, -0.8, {8, -3, 2}, {5, 3, 2.5}, -0.3},
};
static const MiPhantom activity = {shapes, G_N_ELEMENTS(shapes)};
static const MiPhantom attenuation = {&(MiSolid){MI_SOLID_ELLIPSOID, 0.02, {0}, {60, 20, 30}}, 1};

static MiSimulation full_model(float *efficiencies, guint32 count) {
  MiRandom random = mi_random_new(8, 0);
  for (guint32 id = 0; id < count; id++)
    efficiencies[id] = (float)mi_random_between(&random, 0.5, 1.5);
  return (MiSimulation){
      &activity,         &attenuation, efficiencies, .counts = 4e5, .randoms_fraction = 0.2,
      .noiseless = TRUE, .seed = 1};
}

static void test_expectation(void) {
  MiScannerLayout layout = pet_layout(60, 5, 9);
  layout.gap_period = 10;
  layout.layers = 2;
  g_autoptr(MiBinning) binning = pet_binning(layout);
  float efficiencies[600];
  MiSimulation simulation = full_model(efficiencies, 600);
  MiSimulationScales scales;
  g_autoptr(MiHistogram) histogram =
      mi_simulate_histogram(&simulation, binning, &scales, NULL, NULL);
  g_autoptr(MiHistogram) expected = mi_histogram_new(binning, NULL);
  double randoms = 0, total = 0;
  for (gsize bin = 0; bin < binning->n_bins; bin++) {
    guint32 ids[2];
    if (!mi_binning_usable_ends(binning, bin / binning->n_chords, bin % binning->n_chords, ids))
      continue;
    double pair = efficiencies[ids[0]] * efficiencies[ids[1]];
    double trues = scales.scale * integrate(&activity, binning->scanner, ids) *
                   exp(-integrate(&attenuation, binning->scanner, ids));
    total += expected->values[bin] = (float)(pair * (trues + scales.randoms));
    randoms += pair * scales.randoms;
  }
  g_assert_cmpfloat(mi_test_relative_max(histogram->values, expected->values, expected->count), <,
                    1e-5);
  g_assert_cmpfloat_with_epsilon(total, 4e5, 1);
  g_assert_cmpfloat_with_epsilon(randoms, 8e4, 1);
}

// Pearson's χ² per bin is 1 for Poisson counts.
static void assert_poisson(const MiHistogram *counts, const MiHistogram *mean) {
  double sum = 0;
  for (gsize bin = 0; bin < mean->count; bin++)
    sum += pow(counts->values[bin] - mean->values[bin], 2) / mean->values[bin];
  g_assert_cmpfloat_with_epsilon(sum / (double)mean->count, 1, 0.04);
}

static void test_noise(void) {
  g_autoptr(MiBinning) binning = pet_binning(pet_layout(60, 5, 9));
  float efficiencies[300];
  MiSimulation simulation = full_model(efficiencies, 300);
  g_autoptr(MiHistogram) mean = mi_simulate_histogram(&simulation, binning, NULL, NULL, NULL);
  simulation.noiseless = FALSE;
  g_autoptr(MiHistogram) noisy = mi_simulate_histogram(&simulation, binning, NULL, NULL, NULL);
  g_autoptr(MiHistogram) again = mi_simulate_histogram(&simulation, binning, NULL, NULL, NULL);
  assert_poisson(noisy, mean);
  g_assert_true(g_bytes_equal(noisy->storage, again->storage));

  g_autoptr(MiEvents) events = mi_simulate_events(&simulation, binning, NULL, NULL, NULL);
  g_autoptr(MiEvents) repeated = mi_simulate_events(&simulation, binning, NULL, NULL, NULL);
  g_autoptr(MiHistogram) binned = mi_events_to_histogram(events, binning, NULL, NULL);
  g_assert_cmpuint(events->count, ==, 400000);
  g_assert_cmpfloat_with_epsilon(events->delayeds->count, 8e4, 1200);
  assert_poisson(binned, mean);
  pet_assert_same_events(repeated, events);
}

// Two sources, the weaker one made by a hole, seen through the events' most likely points.
static void test_time_of_flight(void) {
  g_autoptr(MiBinning) binning = pet_binning(pet_layout(240, 3, 30));
  const MiSolid solids[] = {{MI_SOLID_CYLINDER, 1, {60, 20, 0}, {10, 10, 50}},
                            {MI_SOLID_CYLINDER, 1, {-60, -20, 0}, {10, 10, 50}},
                            {MI_SOLID_CYLINDER, -0.75, {-60, -20, 0}, {10, 10, 50}}};
  MiSimulation simulation = {&(MiPhantom){solids, 3}, .counts = 1e5, .tof_fwhm = 150};
  g_autoptr(MiEvents) events = mi_simulate_events(&simulation, binning, NULL, NULL, NULL);
  g_autofree float *ends = mi_events_line_ends(events, binning->scanner, NULL);
  double strong = 0, squares = 0;
  for (gsize event = 0; event < events->count; event++) {
    const float *a = ends + 6 * event, *b = a + 3;
    double along = 0.5 + mi_tof_ps_to_mm(events->tof[event]) / hypot(b[0] - a[0], b[1] - a[1]);
    double x = a[0] + along * (b[0] - a[0]), y = a[1] + along * (b[1] - a[1]);
    strong += x > 0;
    squares += pow(hypot(x - copysign(60, x), y - copysign(20, x)), 2);
  }
  double sigma = mi_tof_ps_to_mm(150) / MI_FWHM_PER_SIGMA;
  g_assert_cmpfloat_with_epsilon(strong / 1e5, 0.8, 0.01);
  g_assert_cmpfloat_with_epsilon(squares / 1e5, sigma * sigma + 10 * 10 / 2.0, 3);
}

static void test_simulation_of_nothing(void) {
  g_autoptr(MiBinning) binning = pet_binning(pet_layout(24, 2, 4));
  MiPhantom away = {&(MiSolid){MI_SOLID_BOX, 1, {0, 0, 99}, {5, 5, 5}}, 1};
  GError *error = NULL;
  g_assert_null(
      mi_simulate_events(&(MiSimulation){&away, .counts = 10}, binning, NULL, NULL, &error));
  mi_assert_error_mentions(&error, "No line", NULL);
}

static double sinogram_error(const MiSinograms *sinograms, const MiPhantom *phantom,
                             const MiGrid *grid, double scale) {
  gsize count = (gsize)sinograms->n_angles * sinograms->n_slices * sinograms->n_radial;
  g_autofree float *expected = g_new(float, count);
  for (gsize i = 0; i < count; i++) {
    gsize row = i / sinograms->n_radial, angle = row / sinograms->n_slices;
    double s = ((double)(i % sinograms->n_radial) - (sinograms->n_radial - 1) / 2.0) *
               sinograms->radial_step;
    double theta = G_PI * (double)angle / sinograms->n_angles, c = cos(theta), n = sin(theta);
    double z = mi_grid_position(grid, MI_Z, (double)(row % sinograms->n_slices));
    expected[i] = (float)(scale * mi_phantom_integral(
                                      phantom, (double[]){s * c + 200 * n, s * n - 200 * c, z},
                                      (double[]){s * c - 200 * n, s * n + 200 * c, z}));
  }
  return mi_test_relative_l2(sinograms->values, expected, count);
}

// Flat blocks, gaps, layers, efficiencies and randoms must all drop out.
static void test_rebinning(void) {
  MiScannerLayout layout = pet_layout(160, 5, 30);
  layout.per_block = layout.gap_period = 10;
  layout.layers = 2;
  g_autoptr(MiBinning) binning = pet_binning(layout);
  const MiSolid solids[] = {{MI_SOLID_CYLINDER, 1, {10, -5, 0}, {55, 40, 99}, 0.5},
                            {MI_SOLID_ELLIPSOID, 3, {-12, -14, 30}, {20, 20, 42}}};
  MiPhantom phantom = {solids, 2};
  float efficiencies[1600];
  MiSimulation simulation = full_model(efficiencies, 1600);
  simulation.activity = &phantom;
  simulation.attenuation = NULL;
  MiSimulationScales scales;
  g_autoptr(MiHistogram) data = mi_simulate_histogram(&simulation, binning, &scales, NULL, NULL);
  g_autoptr(MiLineValues) counts = mi_line_values_of_histogram(data);
  g_autoptr(MiLineValues) factors =
      mi_line_values_indexed(NULL, MI_BY_CRYSTAL, g_memdup2(efficiencies, sizeof efficiencies));
  g_autoptr(MiLineValues) randoms =
      mi_line_values_scaled(mi_line_values_ref(factors), scales.randoms);
  MiGrid grid = mi_scanner_grid(binning->scanner);
  MiRebinInput input = {{NULL, counts}, factors, randoms, .max_ring_difference = 4};
  g_autofree MiSinograms *dense = mi_rebin(&input, binning, &grid, NULL, NULL);
  g_assert_cmpfloat(sinogram_error(dense, &phantom, &grid, scales.scale), <, 0.03);

  g_autoptr(MiEvents) events = mi_events_from_histogram(data, binning, NULL);
  input.counts = (MiLineCounts){events};
  g_autofree MiSinograms *sparse = mi_rebin(&input, binning, &grid, NULL, NULL);
  gsize count = (gsize)dense->n_angles * dense->n_slices * dense->n_radial;
  g_assert_cmpfloat(mi_test_relative_max(sparse->values, dense->values, count), <, 1e-5);
}

void add_simulation_tests(void) {
  g_test_add_func("/simulation/phantoms-are-sound", test_phantoms_are_sound);
  g_test_add_func("/simulation/expectation", test_expectation);
  g_test_add_func("/simulation/noise", test_noise);
  g_test_add_func("/simulation/time-of-flight", test_time_of_flight);
  g_test_add_func("/simulation/nothing", test_simulation_of_nothing);
  g_test_add_func("/simulation/rebinning", test_rebinning);
}
