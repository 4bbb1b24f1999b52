// Each correction against the truth that its data were simulated from.
#include "io/pet/scanner-file.h"
#include "study/pet/scene.h"

#include <math.h>

#define WRITE(quantity, ...) \
  CLI("convert", SCANNER, __VA_ARGS__, "--quantity", quantity, "-o", "found.npy")

// Wider than the body, and elsewhere.
static const MiSolid source[] = {{MI_SOLID_CYLINDER, 1, {-3, 5, 0}, {66, 66, 100}},
                                 {MI_SOLID_CYLINDER, WATER_PER_MM, {-3, 5, 0}, {66, 66, 100}}};
static const MiPhantom uniform = {source, 1}, uniform_water = {source + 1, 1};

typedef double (*Truth)(const guint32 ids[2], const double start[3], const double end[3]);

static MiHistogram *tabulate(Truth truth, double scale) {
  MiHistogram *histogram = mi_histogram_new(ring, NULL);
  for (gsize bin = 0; bin < ring->n_bins; bin++) {
    guint32 ids[2];
    double ends[2][3];
    if (!mi_binning_usable_ends(ring, bin / ring->n_chords, bin % ring->n_chords, ids))
      continue;
    for (int i = 0; i < 6; i++)
      ends[i / 3][i % 3] = mi_scanner_position(ring->scanner, ids[i / 3])[i % 3];
    histogram->values[bin] = (float)(scale * truth(ids, ends[0], ends[1]));
  }
  return histogram;
}

static double efficiency(const guint32 ids[2], const double start[3], const double end[3]) {
  return efficiencies[ids[0]] * efficiencies[ids[1]];
}

static double survival(const guint32 ids[2], const double start[3], const double end[3]) {
  return exp(-mi_phantom_integral(&water, start, end));
}

// A broad hump about the axis.
static double scatter(const guint32 ids[2], const double start[3], const double end[3]) {
  double offset = (start[MI_X] * end[MI_Y] - start[MI_Y] * end[MI_X]) /
                  hypot(end[MI_X] - start[MI_X], end[MI_Y] - start[MI_Y]);
  return efficiency(ids, start, end) * exp(-offset * offset / (2 * 60 * 60));
}

// Of found.npy.
static double error_from(Truth truth, double scale) {
  g_autoptr(MiHistogram) expected = tabulate(truth, scale);
  g_autoptr(MiArray) found = read_values("found.npy");
  g_assert_cmpuint(found->count, ==, expected->count);
  double error = mi_test_relative_l2(found->values, expected->values, found->count);
  g_test_message("off by %.2f %%", 100 * error);
  return error;
}

static void test_normalisation(void) {
  g_autoptr(MiHistogram) scan = simulate_exact(
      (MiSimulation){&uniform, &uniform_water, efficiencies, .randoms_fraction = 0.2}, NULL);
  save("uniform.his", (MiPetData){scan});
  g_autoptr(json_t) summary =
      mi_test_cli(MI_WORDS("normalise", SCANNER, "--data", "uniform.his", "-o", "found.npy"));
  g_assert_cmpfloat_with_epsilon(mi_test_json_number(summary, "source_radius"), 66, 1);
  g_assert_cmpfloat_with_epsilon(mi_test_json_number(summary, "crystal_spread"), 15, 1);
  g_assert_cmpfloat(error_from(efficiency, 1), <, 0.02);

  // A cylinder that ends within the rings must not pass for weak crystals.
  MiSolid stub = source[0];
  stub.half_size[MI_Z] = 17;
  g_autoptr(MiHistogram) shorter =
      simulate_exact((MiSimulation){&(MiPhantom){&stub, 1}, NULL, efficiencies}, NULL);
  save("stub.his", (MiPetData){shorter});
  CLI("normalise", SCANNER, "stub.his", "--normalisation-source", "air", "-o", "found.npy");
  g_assert_cmpfloat(error_from(efficiency, 1), <, 0.1);
}

static void test_randoms(void) {
  MiSimulationScales scales;
  g_autoptr(MiEvents) events = simulate_list(
      (MiSimulation){&body_alone, NULL, efficiencies, 6e5, .randoms_fraction = 0.5}, &scales);
  save("delayed.l", (MiPetData){NULL, events});
  const char *methods[] = {"raw", "smoothed", "fan-sum", "fan-sum-smoothed"};
  // Poisson noise; the crystals' pattern, which smoothing alone loses; the noise of the fans.
  const double expected[] = {1 / sqrt(scales.randoms), 0.18, 0.04, 0.09};
  for (gsize i = 0; i < G_N_ELEMENTS(methods); i++) {
    WRITE("randoms", "delayed.l", "--randoms-method", methods[i]);
    g_assert_cmpfloat_with_epsilon(error_from(efficiency, scales.randoms) / expected[i], 1, 0.25);
  }
}

static void test_attenuation_from_ct(void) {
  save_drawing("moved.nii", &body_alone, -1000, 1000, 30);
  WRITE("attenuation", "--attenuation", "moved.nii", "--attenuation-shift", "-30,0,0");
  g_assert_cmpfloat(error_from(survival, 1), <, 0.02);

  // At 80 kV, 1000 HU are 0.1258 /cm and 2000 HU are 0.1299 /cm. No line is longer than 103 mm.
  for (int thousands = 1; thousands <= 2; thousands++) {
    save_drawing("bone.nii", &body_alone, -1000, 1000 + 1000 * thousands, 0);
    WRITE("attenuation", "--attenuation", "bone.nii", "--ct-kvp", "80", "--voxel", "2,2,4");
    g_autoptr(MiArray) found = read_values("found.npy");
    double least = 1;
    for (gsize chord = 0; chord < ring->n_chords; chord++)
      least = fmin(least, mi_array_get(found, chord));
    // Voxels on the rim are partly bone, and count for more than their share.
    g_assert_cmpfloat_with_epsilon(-log(least) / 10, thousands == 1 ? 0.1258 : 0.1299, 0.003);
  }
}

static double transmitted(const guint32 ids[2], const double start[3], const double end[3]) {
  return efficiency(ids, start, end) * pow(survival(ids, start, end), 0.16060 / 0.09607);
}

static void test_transmission(void) {
  g_autoptr(MiHistogram) blank = tabulate(efficiency, 900);
  g_autoptr(MiHistogram) transmission = tabulate(transmitted, 200);
  save("blank.his", (MiPetData){blank});
  save("cobalt.his", (MiPetData){transmission});
  WRITE("attenuation", "--blank", "blank.his", "--transmission", "cobalt.his",
        "--transmission-energy", "122");
  g_assert_cmpfloat(error_from(survival, 1), <, 0.03);
}

// Writes all.his with every effect, and the files that describe them. Returns the body's level.
static double save_full_model(void) {
  MiSimulationScales scales;
  g_autoptr(MiHistogram) data = simulate_exact(
      (MiSimulation){&body_with_rod, &water, efficiencies, .randoms_fraction = 0.2}, &scales);
  g_autoptr(MiHistogram) scattered = tabulate(scatter, 3);
  for (gsize bin = 0; bin < data->count; bin++)
    data->values[bin] += scattered->values[bin];
  g_autoptr(MiHistogram) randoms = tabulate(efficiency, scales.randoms);
  g_autoptr(MiHistogram) norm = tabulate(efficiency, 1);
  g_autoptr(MiHistogram) shape = tabulate(scatter, 70);
  save("all.his", (MiPetData){data});
  save("r.his", (MiPetData){randoms});
  save("n.his", (MiPetData){norm});
  save("s.his", (MiPetData){shape});
  return scales.scale;
}

#define FULL_MODEL \
  "--data", "all.his", "--randoms", "r.his", "--normalisation", "n.his", "--attenuation", \
      "ct.nii", "--scatter", "s.his", "--tail-fit"

static double projection(const guint32 ids[2], const double start[3], const double end[3]) {
  return mi_phantom_integral(&body_with_rod, start, end);
}

static void test_tails_and_corrected_data(void) {
  double level = save_full_model();
  WRITE("scatter", FULL_MODEL);
  g_assert_cmpfloat(error_from(scatter, 3), <, 1e-3);
  WRITE("scatter", FULL_MODEL, "--tail-radius", "60", "--scatter-smoothing", "7");
  g_assert_cmpfloat(error_from(scatter, 3), <, 0.03);
  WRITE("corrected", FULL_MODEL, "--global-factor", "2");
  g_assert_cmpfloat(error_from(projection, 2 * level), <, 0.01);
  mi_test_cli_fails(
      MI_WORDS("convert", SCANNER, FULL_MODEL, "--tail-radius", "500", "-o", "no.npy"), 1,
      MI_WORDS("tails"));
}

// As GATE writes them, with the event id, the volume ids and the Compton count of each photon.
static void save_labelled_events(const MiHistogram *const expected[2]) {
  g_autoptr(GString) text = g_string_new("");
  MiRandom random = mi_random_new(5, 0);
  for (gsize i = 0, event = 0; i < 2 * ring->n_bins; i++)
    for (int left = (int)mi_random_poisson(&random, expected[i % 2]->values[i / 2]); left > 0;
         left--, event++) {
      guint32 ids[2];
      mi_binning_pair(ring, i / 2, ids);
      for (int end = 0; end < 2; end++) {
        MiDetector detector = mi_scanner_detector(ring->scanner, ids[end]);
        g_string_append_printf(text, "%zu 0 %d 0 0 %d 0 %zu%c", event, detector.position / 4,
                               detector.position % 4 + 4 * detector.ring, i % 2 * end,
                               end ? '\n' : ' ');
      }
    }
  mi_test_file("runCoincidences.dat", text->str, -1);
}

#define GATE \
  "--data", "runCoincidences.dat", "--gate-crystals", "4,6", "--gate-mask", \
      "0 1 0 0 0 0 0 0 0 0 0 1 1 0 0 0 0 0"

static void test_labelled_scatter(void) {
  g_autoptr(MiHistogram) trues = simulate_exact((MiSimulation){&body_alone, .counts = 5e4}, NULL);
  g_autoptr(MiHistogram) scattered = tabulate(scatter, 1);
  g_autoptr(MiHistogram) norm = tabulate(efficiency, 1);
  save("n.his", (MiPetData){norm});
  save_labelled_events((const MiHistogram *[]){trues, scattered});
  // As counted, they would be off by more than 100 %.
  WRITE("scatter", GATE, "--normalisation", "n.his");
  g_assert_cmpfloat(error_from(scatter, 1), <, 0.2);
  CLI("convert", SCANNER, GATE, "--span", "11", "-o", "labelled.hs");
  CLI("convert", SCANNER, "labelled.hs", "--normalisation", "n.his", "--quantity", "scatter", "-o",
      "found.his");
  CLI("convert", SCANNER, "found.his", "-o", "found.npy");
  g_assert_cmpfloat(error_from(scatter, 1), <, 0.2);
}

static void test_model_or_data(void) {
  double level = save_full_model();
  const char *ways[][3] = {
      {"--precorrect=false", "model", "model"},  {"--precorrect", "data", "data"},
      {"--precorrect-randoms", "model", "data"}, {"--precorrect-normalisation", "data", "model"},
      {"--algorithm=fbp", "model", "model"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(ways); i++) {
    g_autoptr(json_t) summary =
        mi_test_cli(MI_WORDS("reconstruct", SCANNER, FULL_MODEL, ways[i][0], "-o", "image.nii"));
    g_assert_cmpfloat_with_epsilon(level_of("image.nii", 0.04) / level, 1, 0.03);
    const json_t *listed = json_object_get(summary, "corrections");
    g_assert_cmpuint(json_array_size(listed), ==, 4);
    for (gsize j = 0; j < 2; j++) // the normalisation, and the randoms
      g_assert_cmpstr(
          json_string_value(json_object_get(json_array_get(listed, 2 * j), "applied_to")), ==,
          ways[i][j + 1]);
  }
}

static void test_decay_and_units(void) {
  MiSimulationScales scales;
  g_autoptr(MiHistogram) data = simulate_exact((MiSimulation){&body_with_rod}, &scales);
  save("plain.his", (MiPetData){data});
  // One half-life has gone by, and two pass during the scan: the mean is (1/2) · 3 / (8 ln 2).
  g_autoptr(json_t) summary = mi_test_cli(
      MI_WORDS("reconstruct", SCANNER, "--data", "plain.his", "--isotope", "o-15", "--duration",
               "244.48", "--decay-delay", "122.24", "--global-factor", "1e-3", "-o", "image.nii"));
  g_assert_cmpfloat_with_epsilon(level_of("image.nii", 0.03) / scales.scale / 1e-3 * 3 / 16 / G_LN2,
                                 1, 0.02);
  g_assert_cmpstr(json_string_value(json_object_get(summary, "unit")), ==, "arbitrary");
  mi_test_cli_fails(MI_WORDS("reconstruct", SCANNER, "--data", "plain.his", "--half-life", "60",
                             "-o", "image.nii"),
                    2, MI_WORDS("--duration"));
}

static void test_gap_filling(void) {
  MiScannerLayout layout = ring_layout;
  layout.per_block = layout.gap_period = 12;
  g_autoptr(MiScanner) scanner = mi_scanner_new("gaps", &layout, NULL, NULL, NULL);
  g_autoptr(MiBinning) gaps = mi_binning_new(scanner, NULL);
  g_assert_true(mi_scanner_write(mi_test_path("gaps.json"), scanner, NULL));
  MiSimulationScales scales;
  g_autoptr(MiHistogram) data = mi_simulate_histogram(
      &(MiSimulation){&body_with_rod, .counts = 1e6, .noiseless = TRUE}, gaps, &scales, NULL, NULL);
  save("gaps.his", (MiPetData){data, .scanner = scanner});

  layout.gap_period = 0;
  g_autoptr(MiScanner) whole = mi_scanner_new("whole", &layout, NULL, NULL, NULL);
  g_autoptr(MiBinning) binning = mi_binning_new(whole, NULL);
  MiSimulationScales whole_scales;
  g_autoptr(MiHistogram) truth =
      mi_simulate_histogram(&(MiSimulation){&body_with_rod, .counts = 1e6, .noiseless = TRUE},
                            binning, &whole_scales, NULL, NULL);
  for (gsize bin = 0; bin < truth->count; bin++)
    truth->values[bin] *= (float)(scales.scale / whole_scales.scale);
  save("whole.his", (MiPetData){truth, .scanner = whole});
  g_assert_true(mi_scanner_write(mi_test_path("whole.json"), whole, NULL));

  for (const char *const *mash = MI_WORDS("1", "2"); *mash; mash++) {
    CLI("convert", "whole.his", "--scanner", "whole.json", "--mash", *mash, "-o", "whole.npy");
    CLI("convert", "gaps.his", "--scanner", "gaps.json", "--mash", *mash, "--fill-gaps",
        "--quantity", "corrected", "-o", "filled.npy");
    assert_relative_l2("filled.npy", "whole.npy", 0.05);
  }
  CLI("reconstruct", "--data", "gaps.his", "--scanner", "gaps.json", "--fill-gaps", "-o",
      "image.nii");
  g_assert_cmpfloat_with_epsilon(level_of("image.nii", 0.05) / scales.scale, 1, 0.03);
}

// The largest departure from their mean of the means of discs from the axis to the rim, and of the
// slices.
static double unevenness(const char *name) {
  g_autoptr(MiImage) image = read_image(name);
  double mean = disc_mean(image, 4, -3, 42), worst = fabs(disc_mean(image, 4, -3, 13) / mean - 1);
  for (int i = 0; i < 6; i++)
    worst = fmax(
        worst,
        fabs(disc_mean(image, 4 + 29 * cos(i * G_PI / 3), -3 + 29 * sin(i * G_PI / 3), 13) / mean -
             1));
  const MiGrid *grid = &image->grid;
  for (int slice = 1; slice < grid->size[MI_Z] - 1; slice++) {
    double sum = 0;
    for (int i = 0; i < 400; i++)
      sum += mi_image_sample(image,
                             (double[]){4 + 3 * (i % 20 - 9.5), -3 + 3 * (floor(i / 20.0) - 9.5),
                                        mi_grid_position(grid, MI_Z, slice)});
    worst = fmax(worst, fabs(sum / 400 / mean - 1));
  }
  g_test_message("uneven by %.1f %%; outside %.2f %%", 100 * worst,
                 100 * disc_mean(image, 4, 62, 7) / mean);
  return worst;
}

static void test_flat_cylinder(void) {
  g_autoptr(MiEvents) events = simulate_list(
      (MiSimulation){&body_alone, &water, efficiencies, 2e6, .randoms_fraction = 0.3, .seed = 1},
      NULL);
  save("cylinder.l", (MiPetData){NULL, events});
  g_autoptr(MiHistogram) scan = mi_simulate_histogram(
      &(MiSimulation){&uniform, &uniform_water, efficiencies, 2e7, 0.3, .seed = 2}, ring, NULL,
      NULL, NULL);
  save("long.his", (MiPetData){scan});
  const char *flags[] = {"--attenuation=ct.nii", "--normalisation-scan=long.his", "--delayeds"};
  double best = 0;
  for (int omitted = -1; omitted < 3; omitted++) {
    const char *left_out = omitted == 2 ? "--delayeds=false" : "--span=1";
    CLI("reconstruct", SCANNER, "--data", "cylinder.l", "--span", "1",
        omitted == 0 ? left_out : flags[0], omitted == 1 ? left_out : flags[1],
        omitted == 2 ? left_out : flags[2], "-o", "flat.nii");
    if (omitted < 0)
      g_assert_cmpfloat(best = unevenness("flat.nii"), <, 0.03);
    else
      g_assert_cmpfloat(unevenness("flat.nii"), >, fmax(0.03, 1.5 * best));
  }
}

void add_correction_tests(void) {
  g_test_add_func("/corrections/normalisation", test_normalisation);
  g_test_add_func("/corrections/randoms", test_randoms);
  g_test_add_func("/corrections/attenuation-from-ct", test_attenuation_from_ct);
  g_test_add_func("/corrections/transmission", test_transmission);
  g_test_add_func("/corrections/tails-and-corrected-data", test_tails_and_corrected_data);
  g_test_add_func("/corrections/labelled-scatter", test_labelled_scatter);
  g_test_add_func("/corrections/model-or-data", test_model_or_data);
  g_test_add_func("/corrections/decay-and-units", test_decay_and_units);
  g_test_add_func("/corrections/gap-filling", test_gap_filling);
  g_test_add_func("/corrections/flat-cylinder", test_flat_cylinder);
}
