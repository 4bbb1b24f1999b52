// Sinograms as data: their model, their files, and their images.
#include "io/pet/scanner-file.h"
#include "study/pet/scene.h"

#include <math.h>

#define COMPRESSED "--span", "3", "--mash", "2", "--max-ring-difference", "4", "--radial-bins", "49"
#define TOF "--tof-fwhm", "200", "--tof-bins", "9", "--tof-bin-width", "150"

static double dot(const char *one, const char *other) {
  g_autoptr(MiArray) a = read_values(one), b = read_values(other);
  g_assert_cmpuint(a->count, ==, b->count);
  double sum = 0;
  for (gsize i = 0; i < a->count; i++)
    sum += mi_array_get(a, i) * mi_array_get(b, i);
  return sum;
}

// Projecting into a sinogram is projecting every line and adding up, and backproject is its
// adjoint.
static void test_matching_model(void) {
  const MiSolid lump = {MI_SOLID_ELLIPSOID, 1, {20, -12, 9}, {25, 14, 12}, 0.5};
  save_drawing("lump.nii", &(MiPhantom){&lump, 1}, 0, 1, 0);
  CLI("project", SCANNER, "--image", "lump.nii", TOF, "-o", "lines.npy");
  CLI("convert", SCANNER, "lines.npy", COMPRESSED, TOF, "-o", "summed.npy");
  CLI("project", SCANNER, "--image", "lump.nii", COMPRESSED, TOF, "-o", "direct.npy");
  assert_relative_l2("direct.npy", "summed.npy", 1e-5);

  CLI("project", SCANNER, "--image", "lump.nii", COMPRESSED, TOF, "-o", "lump.hs");
  CLI("backproject", "--data", "lump.hs", SCANNER, "--tof-fwhm", "200", "--grid", "lump.nii", "-o",
      "back.nii");
  g_assert_cmpfloat_with_epsilon(dot("back.nii", "lump.nii") / dot("direct.npy", "direct.npy"), 1,
                                 1e-4);
}

static void test_reconstruction(void) {
  MiSimulationScales scales;
  g_autoptr(MiHistogram) data = simulate_exact((MiSimulation){&body_with_rod, &water}, &scales);
  save("exact.his", (MiPetData){data});
  CLI("convert", SCANNER, "exact.his", COMPRESSED, "-o", "plain.hs");
  CLI("convert", SCANNER, "exact.his", "--span", "3", "--arc-correct", "-o", "arc.hs");
  for (const char *const *file = MI_WORDS("plain.hs", "arc.hs"); *file; file++)
    for (const char *const *algorithm = MI_WORDS("osem", "fbp"); *algorithm; algorithm++) {
      CLI("reconstruct", "--data", *file, "--attenuation", "ct.nii", "--algorithm", *algorithm,
          "-o", "image.nii");
      g_assert_cmpfloat_with_epsilon(level_of("image.nii", 0.05) / scales.scale, 1, 0.03);
    }
  g_autoptr(json_t) findings = mi_test_cli(MI_WORDS("inspect", "--data", "plain.hs"));
  g_assert_true(json_is_array(json_object_get(findings, "findings")));
}

// After a single iteration the rod stands out only if the TOF bins lie the right way round.
static void test_time_of_flight(void) {
  g_autoptr(MiEvents) events = simulate_list(
      (MiSimulation){&body_with_rod, .counts = 3e5, .tof_fwhm = 200, .seed = 4}, NULL);
  save("tof.lmDat", (MiPetData){NULL, events});
  CLI("convert", SCANNER, "tof.lmDat", COMPRESSED, TOF, "-o", "streamed.npy");
  CLI("convert", SCANNER, "tof.lmDat", COMPRESSED, TOF, "-o", "tof.hs");
  CLI("convert", "tof.hs", "-o", "reread.npy");
  assert_relative_l2("reread.npy", "streamed.npy", 1e-9);
  CLI("reconstruct", SCANNER, "--data", "tof.lmDat", COMPRESSED, TOF, "--subsets", "3",
      "--iterations", "3", "-o", "formed.nii");
  CLI("reconstruct", SCANNER, "--data", "tof.hs", "--tof-fwhm", "200", "--subsets", "3",
      "--iterations", "3", "-o", "read.nii");
  assert_relative_l2("read.nii", "formed.nii", 1e-5);
  level_of("read.nii", 0.1);
}

static void test_refusals(void) {
  g_autoptr(MiHistogram) data = simulate_exact((MiSimulation){&body_alone}, NULL);
  save("any.his", (MiPetData){data});
  const char *cases[][2] = {{"--max-ring-difference=6", "--max-ring-difference"},
                            {"--radial-bins=500", "--radial-bins"},
                            {"--quantity=scatter", "no “scatter”"}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    mi_test_cli_fails(MI_WORDS("convert", SCANNER, "any.his", cases[i][0], "-o", "no.hs"), 2,
                      MI_WORDS(cases[i][1]));
}

// A uniform ellipse of 0.087 for each 3 mm bin, in planes that are means of 1 to 9 ring pairs.
static void test_stir_sample(void) {
  if (!mi_test_have_shared())
    return;
  CLI("reconstruct", "--data", mi_test_shared("real/pet-stir-samples/smalllong.hs"), "-o",
      "stir.nii");
  g_autoptr(MiImage) image = read_image("stir.nii");
  for (int slice = 0; slice < 25; slice++) {
    double mean = 0, z = mi_grid_position(&image->grid, MI_Z, slice);
    for (int i = 0; i < 25; i++)
      mean += mi_image_sample(image, (double[]){4 * (i % 5 - 2), 4 * (floor(i / 5.0) - 2), z}) / 25;
    g_assert_cmpfloat_with_epsilon(3 * mean / 0.087, 1, 0.02);
  }
}

#define MMR \
  "reconstruct", "--data", mi_test_shared("real/pet-mmr-listmode/small_listmode_file.l"), \
      "--scanner", "mmr.json", "--size", "32,32,32", "--voxel", "8.3,8.3,8.125", "--subsets", "4", \
      "--iterations", "1", "--post-filter", "20"

// To save time, the scanner keeps only the lines near the head and those of five segments.
static void test_measured_mmr_scan(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiScanner) mmr = mi_scanner_read("mmr", NULL);
  MiScannerLayout layout = mmr->layout;
  layout.radial_bins = 120;
  layout.max_ring_difference = 27;
  g_autoptr(MiScanner) narrow = mi_scanner_new("narrow mMR", &layout, NULL, NULL, NULL);
  g_assert_true(mi_scanner_write(mi_test_path("mmr.json"), narrow, NULL));
  CLI(MMR, "-o", "list.nii");
  g_autoptr(json_t) summary =
      mi_test_cli(MI_WORDS(MMR, "--span", "11", "--radial-bins", "120", "--max-ring-difference",
                           "27", "-o", "span.nii"));
  g_assert_cmpstr(json_string_value(json_object_get(summary, "sinogram")), ==,
                  "120 radial × 252 views × 543 planes, span 11");
  const json_t *first = json_array_get(json_object_get(summary, "corrections"), 0);
  g_assert_cmpstr(json_string_value(json_object_get(first, "method")), ==,
                  "from delayeds (fan-sum)");
  assert_relative_l2("span.nii", "list.nii", 0.05);
}

void add_sinogram_tests(void) {
  g_test_add_func("/sinograms/matching-model", test_matching_model);
  g_test_add_func("/sinograms/reconstruction", test_reconstruction);
  g_test_add_func("/sinograms/time-of-flight", test_time_of_flight);
  g_test_add_func("/sinograms/refusals", test_refusals);
  g_test_add_func("/sinograms/stir-sample", test_stir_sample);
  g_test_add_func("/sinograms/mmr", test_measured_mmr_scan);
}
