// PET reconstructions through michelo-cli, on data simulated from a phantom that is known exactly.
#include "study/pet/scene.h"

#include <math.h>

#define N_EVENTS 150000

static MiSimulationScales histogram_scales;

static void write_inputs(void) {
  g_autoptr(MiHistogram) exact =
      simulate_exact((MiSimulation){&body_with_rod, &water}, &histogram_scales);
  save("exact.his", (MiPetData){exact});
  for (gsize i = 0; i < exact->count; i++)
    exact->values[i] *= 1e-6F;
  save("faint.his", (MiPetData){exact});
  g_autoptr(MiEvents) events = simulate_list(
      (MiSimulation){&body_with_rod, &water, .counts = N_EVENTS, .tof_fwhm = 200, .seed = 3}, NULL);
  save("events.lmDat", (MiPetData){NULL, events});
  g_autoptr(MiEvents) free = mi_events_new(events->count, 0, NULL);
  free->ends = mi_events_line_ends(events, ring->scanner, NULL);
  free->tof = g_memdup2(events->tof, events->count * sizeof(float));
  save("free.csv", (MiPetData){NULL, free});
  for (gsize i = 0; i < events->count; i++)
    events->tof[i] = -events->tof[i];
  save("flipped.lmDat", (MiPetData){NULL, events});
  save_drawing("mumap.nii", &water, 0, 10, 0);
}

// Returns the background's level, after checking that it is flat and the rod four times as bright.
static double assert_phantom(const char *name, double tolerance) {
  g_autoptr(MiImage) image = read_image(name);
  double level = disc_mean(image, -8, -8, 16);
  g_assert_cmpfloat_with_epsilon(disc_mean(image, 25, 15, 7) / level, 4, 4 * tolerance);
  g_assert_cmpfloat_with_epsilon(disc_mean(image, 18, -35, 9) / level, 1, tolerance);
  g_assert_cmpfloat_with_epsilon(disc_mean(image, -45, 42, 6) / level, 0, tolerance);
  return level;
}

#define EXACT_DATA "reconstruct", SCANNER, "--data", "exact.his", "--attenuation", "mumap.nii"

static void test_true_values(void) {
  const char *methods[][4] = {
      {"--projector", "joseph", "--subset-scheme", "view"},
      {"--projector", "siddon", "--subset-scheme", "interleaved"},
      {"--projector", "orthogonal", "--subset-scheme", "random"},
      {"--projector", "volume", "--subset-scheme", "golden-angle"},
      {"--algorithm", "fbp", "--filter", "ramp"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(methods); i++) {
    CLI(EXACT_DATA, methods[i][0], methods[i][1], methods[i][2], methods[i][3], "--iterations", "5",
        "-o", "out.nii");
    g_assert_cmpfloat_with_epsilon(assert_phantom("out.nii", 0.07) / histogram_scales.scale, 1,
                                   0.04);
  }
}

static void test_scale_does_not_matter(void) {
  CLI(EXACT_DATA, "-o", "bright.nii");
  CLI(EXACT_DATA, "--data", "faint.his", "-o", "faint.nii");
  g_autoptr(MiArray) faint = read_values("faint.nii");
  for (gsize i = 0; i < faint->count; i++)
    ((float *)faint->values)[i] *= 1e6F;
  assert_relative_l2(write_floats("scaled.npy", 1, &faint->count, faint->values), "bright.nii",
                     1e-4);
}

static void test_list_mode_equals_histogram(void) {
  CLI("convert", "events.lmDat", SCANNER, "-o", "events.his");
  const char *data[] = {"events.lmDat", "events.his"}, *images[] = {"list.nii", "histogram.nii"};
  for (int i = 0; i < 2; i++)
    CLI("reconstruct", SCANNER, "--data", data[i], "--attenuation", "mumap.nii", "--subsets", "4",
        "--psf-fwhm", "5", "--masked-detectors", "7,100-103", "-o", images[i]);
  assert_relative_l2("list.nii", "histogram.nii", 1e-4);
}

static void test_mlem_keeps_counts_and_raises_likelihood(void) {
  g_autoptr(json_t) summary = mi_test_cli(MI_WORDS(
      "reconstruct", SCANNER, "--data", "events.lmDat", "--algorithm", "mlem", "--iterations", "6",
      "--save-every", "3", "--save-sensitivity", "sens.nii", "-o", "six.nii"));
  const json_t *likelihood = json_object_get(summary, "log_likelihood");
  g_assert_cmpuint(json_array_size(likelihood), ==, 6);
  for (gsize i = 1; i < 6; i++)
    g_assert_cmpfloat(json_number_value(json_array_get(likelihood, i)), >,
                      json_number_value(json_array_get(likelihood, i - 1)));
  g_autoptr(MiArray) image = read_values("six.nii");
  g_autoptr(MiArray) sensitivity = read_values("sens.nii");
  double counts = 0;
  for (gsize i = 0; i < image->count; i++)
    counts += mi_array_get(image, i) * mi_array_get(sensitivity, i);
  g_assert_cmpfloat_with_epsilon(counts / N_EVENTS, 1, 1e-4);

  CLI("reconstruct", SCANNER, "--data", "events.lmDat", "--algorithm", "mlem", "--iterations", "3",
      "--initial", "six_it3.nii", "-o", "continued.nii");
  assert_relative_l2("continued.nii", "six.nii", 1e-5);
}

#define TOF_RUN "reconstruct", "--attenuation", "mumap.nii", "--tof-fwhm", "200", "--subsets", "3"

static void test_time_of_flight(void) {
  CLI(TOF_RUN, SCANNER, "--data", "events.lmDat", "-o", "tof.nii");
  double level = assert_phantom("tof.nii", 0.1);
  CLI(TOF_RUN, SCANNER, "--data", "flipped.lmDat", "--tof-flip", "-o", "flipped.nii");
  assert_relative_l2("flipped.nii", "tof.nii", 1e-4);
  CLI(TOF_RUN, SCANNER, "--data", "events.lmDat", "--tof-bins", "21", "--tof-bin-width", "60", "-o",
      "binned.nii");
  g_assert_cmpfloat_with_epsilon(assert_phantom("binned.nii", 0.1) / level, 1, 0.03);
}

#define TOF_BINS "--tof-fwhm", "300", "--tof-bins", "13", "--tof-bin-width", "150"

static void test_tof_sinogram(void) {
  CLI(EXACT_DATA, "-o", "truth.nii");
  CLI("project", SCANNER, "--image", "truth.nii", "-o", "plain.his");
  CLI("project", SCANNER, "--image", "truth.nii", TOF_BINS, "-o", "bins.npy");
  CLI("convert", "bins.npy", SCANNER, "-o", "summed.his");
  assert_relative_l2("summed.his", "plain.his", 1e-4);
  CLI("project", SCANNER, "--image", "truth.nii", TOF_BINS, "--attenuation", "mumap.nii", "-o",
      "bins.npy");
  CLI(EXACT_DATA, "--data", "bins.npy", TOF_BINS, "-o", "out.nii");
  g_assert_cmpfloat_with_epsilon(assert_phantom("out.nii", 0.07) / histogram_scales.scale, 1, 0.04);
}

static void test_free_coordinates_in_a_cylinder(void) {
  CLI(TOF_RUN, "--data", "free.csv", "--cylinder-radius", "105", "--cylinder-length", "48",
      "--size", "33,33,11", "--voxel", "4,4,4", "-o", "out.nii");
  assert_phantom("out.nii", 0.12);
}

// PETALO's tofpet3d with a resolution (its sigma) of 100 ps gives these figures.
static void test_single_event(void) {
  mi_test_file("one.csv", "x1,y1,z1,t1,x2,y2,z2,t2\n-400,1,1.2,0,400,1.1,1.3,210\n", -1);
  CLI("reconstruct", "--data", "one.csv", "--projector", "siddon", "--tof-fwhm", "235.482",
      "--iterations", "1", "--size", "60,60,60", "--voxel", "3,3,3", "-o", "one.raw");
  CLI("convert", "one.raw", "--size", "60,60,60", "--voxel", "3,3,3", "-o", "one.nii");
  g_autoptr(MiImage) image = read_image("one.nii");
  double sum = 0, mean = 0, squares = 0, low = INFINITY, high = -INFINITY;
  for (gsize i = 0; i < mi_grid_count(&image->grid); i++) {
    double x = mi_grid_position(&image->grid, MI_X, (double)(i % 60)), value = image->values[i];
    sum += value;
    mean += value * x;
    squares += value * x * x;
    low = value > 0 ? fmin(low, x) : low;
    high = value > 0 ? fmax(high, x) : high;
  }
  g_assert_cmpfloat_with_epsilon(sum, 1, 1e-5);
  g_assert_cmpfloat_with_epsilon(low, -73.5, 1e-4);
  g_assert_cmpfloat_with_epsilon(high, 10.5, 1e-4);
  g_assert_cmpfloat_with_epsilon(mi_image_sample(image, (double[]){-31.5, 1.5, 1.5}), 0.080136,
                                 2e-6);
  g_assert_cmpfloat_with_epsilon(mean, -31.479, 1e-3);
  g_assert_cmpfloat_with_epsilon(sqrt(squares - mean * mean), 14.731, 1e-3);
}

// For the programs that are started meanwhile.
static void hide_opencl(gboolean hide) {
  static char *vendors;
  if (hide)
    vendors = g_strdup(g_getenv("OCL_ICD_VENDORS"));
  if (hide || vendors)
    g_setenv("OCL_ICD_VENDORS", hide ? mi_test_path("no-drivers") : vendors, TRUE);
  else
    g_unsetenv("OCL_ICD_VENDORS");
}

static void assert_computes_plainly(const char *const *words) {
  g_autoptr(json_t) summary = mi_test_cli(words);
  g_assert_cmpstr(json_string_value(json_object_get(summary, "device")), ==, "Plain C");
}

static void test_without_opencl(void) {
  const char *methods[][4] = {
      {"--psf-fwhm", "5", "--prior", "quadratic"},
      {"--projector", "siddon", "--span", "3"},
      {"--data", "events.lmDat", "--algorithm", "rbi"},
      {"--algorithm", "fbp", "--filter", "hann"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(methods); i++) {
#define METHOD \
  EXACT_DATA, methods[i][0], methods[i][1], methods[i][2], methods[i][3], "--iterations", "1", \
      "--size", "25,25,6"
    CLI(METHOD, "-o", "kernels.nii");
    hide_opencl(TRUE);
    assert_computes_plainly(MI_WORDS(METHOD, "-o", "plain.nii"));
    hide_opencl(FALSE);
    assert_relative_l2("plain.nii", "kernels.nii", 1e-4);
  }
}

static void test_double_precision(void) {
#define ONE_TOF_RUN \
  TOF_RUN, SCANNER, "--data", "events.lmDat", "--iterations", "1", "--size", "25,25,6"
  CLI(ONE_TOF_RUN, "-o", "single.nii");
  assert_computes_plainly(MI_WORDS(ONE_TOF_RUN, "--precision", "double", "-o", "double.nii"));
  assert_relative_l2("single.nii", "double.nii", 1e-4);
  mi_test_cli_fails(
      MI_WORDS(EXACT_DATA, "--precision", "double", "--projector", "orthogonal", "-o", "no.nii"), 2,
      MI_WORDS("“orthogonal”", "Siddon or Joseph"));
}

static void test_refusals(void) {
  g_autoptr(MiHistogram) histogram = mi_histogram_new(ring, NULL);
  save("zeros.his", (MiPetData){histogram});
  histogram->values[5] = -1;
  save("negative.his", (MiPetData){histogram});
  histogram->values[5] = NAN;
  save("nan.his", (MiPetData){histogram});
  const struct {
    const char *flag, *value;
    int status;
    const char *words[3];
  } cases[] = {
      {"--scanner", "mmr", 1, {"exact.his", "36 × 96 × 29"}},
      {"--data", "zeros.his", 1, {"zeros.his", "no counts"}},
      {"--data", "negative.his", 1, {"negative.his", "-1"}},
      {"--randoms", "nan.his", 1, {"nan.his", "nan"}},
      {"--tof-fwhm", "300", 1, {"exact.his", "no time of flight"}},
      {"--centre", "0,0,900", 1, {"no usable line crosses the grid"}},
      {"--attenuation-unit", "1/m", 2, {"1/cm, 1/mm"}},
      {"--subsets", "97", 2, {"too many"}},
      {"--masked-detectors", "3,576", 2, {"576", "0 to 575"}},
      {"--prior", "pls", 2, {"--anatomy"}},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    mi_test_cli_fails(MI_WORDS(EXACT_DATA, cases[i].flag, cases[i].value, "-o", "refused.nii"),
                      cases[i].status, cases[i].words);
  g_assert_false(g_file_test(mi_test_path("refused.nii"), G_FILE_TEST_EXISTS));
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  set_up_scene();
  write_inputs();
  add_cache_tests();
  add_memory_tests();
  g_test_add_func("/pet/true-values", test_true_values);
  g_test_add_func("/pet/scale-does-not-matter", test_scale_does_not_matter);
  g_test_add_func("/pet/list-mode-equals-histogram", test_list_mode_equals_histogram);
  g_test_add_func("/pet/mlem", test_mlem_keeps_counts_and_raises_likelihood);
  g_test_add_func("/pet/time-of-flight", test_time_of_flight);
  g_test_add_func("/pet/tof-sinogram", test_tof_sinogram);
  g_test_add_func("/pet/free-coordinates", test_free_coordinates_in_a_cylinder);
  g_test_add_func("/pet/single-event", test_single_event);
  g_test_add_func("/pet/without-opencl", test_without_opencl);
  g_test_add_func("/pet/double-precision", test_double_precision);
  g_test_add_func("/pet/refusals", test_refusals);
  return g_test_run();
}
