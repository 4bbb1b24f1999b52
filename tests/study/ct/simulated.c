#include "ct/orbit.h"
#include "ct/simulate.h"
#include "io/ct/ct-file.h"
#include "study/ct/suites.h"
#include "study/scan.h"

#include <math.h>
#include <string.h>

static const MiSolid solids[] = {
    {MI_SOLID_ELLIPSOID, 0.02, {0, 0, 0}, {22, 18, 12}},
    {MI_SOLID_ELLIPSOID, 0.02, {9, 5, 3}, {5, 5, 5}},
    {MI_SOLID_CYLINDER, 0.03, {-9, -5, 0}, {1, 1, 4}},
    {MI_SOLID_CYLINDER, 0.03, {-5, -7, 0}, {0.8, 0.8, 4}},
};

static const MiOrbit circle = {MI_BEAM_CONE, 72, 40, 72, {1.2, 1.2}, 120, 180, .step = G_PI / 36};
#define CONE "--source-axis", "120", "--source-detector", "180", "--pixel", "1.2"
#define GRID "--size", "32,32,16", "--voxel", "1.6,1.6,1.6"

static void simulate(const char *name, const MiOrbit *orbit) {
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(orbit);
  g_autoptr(MiArray) projections =
      mi_ct_simulate(&(MiPhantom){solids, G_N_ELEMENTS(solids)}, geometry, NULL);
  g_assert_true(mi_ct_write_projections(mi_test_path(name), projections, NULL));
}

// The ball is where it should be, and at none of its mirror images.
static void assert_phantom(const char *name) {
  g_autoptr(MiImage) image = read_image(name);
  g_assert_cmpfloat_with_epsilon(mean_around(image, 9, 5, 3, 2.5), 0.04, 0.002);
  g_assert_cmpfloat_with_epsilon(mean_around(image, -9, 5, 3, 2.5), 0.02, 0.002);
  g_assert_cmpfloat_with_epsilon(mean_around(image, 9, -5, 3, 2), 0.02, 0.002);
  g_assert_cmpfloat_with_epsilon(mean_around(image, 9, 5, -5, 1), 0.02, 0.002);
}

static void write_example(void) {
  if (!g_file_test(mi_test_path("example"), G_FILE_TEST_EXISTS))
    RUN("example", "ct", "-o", "example");
}

static void test_example(void) {
  write_example();
  g_autoptr(json_t) facts = mi_test_cli(MI_WORDS("run", "example/ct.michelo", "-o", "example.nii"));
  assert_fact(facts, "axis_column", 65.9, 0.05);
  assert_fact(facts, "air", 40000, 40);
  g_autoptr(MiImage) image = read_image("example.nii");
  g_assert_cmpfloat_with_epsilon(mean_around(image, 0, 0, 0, 4), 0.02, 0.0004);
  g_assert_cmpfloat_with_epsilon(mean_around(image, 22, 14, -4, 4), 0, 0.0006);
}

// The axis is given and reported in the pixels of the file, however they are cut and turned.
static void test_sideways_binned_and_cropped(void) {
  MiOrbit orbit = circle;
  orbit.sideways = TRUE;
  orbit.columns = 48;
  orbit.rows = 80;
  orbit.offset[MI_ROW] = 2.7;
  orbit.roll = -0.03;
  simulate("sideways.npy", &orbit);
  g_autoptr(json_t) facts = mi_test_cli(MI_WORDS(
      "reconstruct", "--data", "sideways.npy", CONE, GRID, "--axis-direction", "horizontal",
      "--axis", "auto", "--crop", "6,46,3,79", "--binning", "2", "-o", "sideways.nii"));
  assert_fact(facts, "axis_column", 42.2, 0.5);
  assert_fact(facts, "columns", 20, 0);
  assert_phantom("sideways.nii");

  // What is saved fits together, and gives the same image.
  for (int i = 0; i < 2; i++)
    RUN("convert", "sideways.npy", CONE, "--axis-direction", "horizontal", "--axis", "auto",
        "--crop", "6,46,3,79", "--binning", "2", "-o", i ? "saved.matrices" : "saved.den");
  RUN("reconstruct", "--data", "saved.den", "--geometry", "saved.matrices", GRID, "-o",
      "saved.nii");
  g_assert_cmpfloat(difference("saved.nii", "sideways.nii"), <, 1e-5);
}

static void test_helix_with_subsets(void) {
  MiOrbit orbit = circle;
  orbit.rows = 16;
  orbit.views = 144;
  orbit.step = G_PI / 24;
  orbit.feed = 10;
  simulate("helix.npy", &orbit);
  RUN("reconstruct", "--data", "helix.npy", CONE, GRID, "--arc", "1080", "--feed", "10",
      "--algorithm", "os-sart", "--iterations", "6", "-o", "helix.nii");
  assert_phantom("helix.nii");
  mi_test_cli_fails(
      MI_WORDS("reconstruct", "--data", "helix.npy", "--source-axis", "120", "-o", "x.nii"), 2,
      MI_WORDS("--source-detector", "--pixel"));
}

// The root-mean-square difference over the voxels of `box`, relative to that of `fine`.
static double differs_in_box(const MiImage *box, const MiImage *image, const MiImage *fine) {
  g_autoptr(MiImage) found = mi_image_resample(image, &box->grid, NULL);
  g_autoptr(MiImage) expected = mi_image_resample(fine, &box->grid, NULL);
  return mi_test_relative_l2(found->values, expected->values, mi_grid_count(&box->grid));
}

// On grids that just hold the example's body.
static void test_refined_box(void) {
  write_example();
  for (int analytic = 0; analytic < 2; analytic++) {
#define SCAN \
  "run", "example/ct.michelo", "--algorithm", analytic ? "fdk" : "cgls", "--iterations", "12"
#define COARSE "--size", "58,48,38", "--voxel", "1.6,1.6,1.6"
    RUN(SCAN, "--size", "116,96,76", "--voxel", "0.8,0.8,0.8", "-o", "fine.nii");
    RUN(SCAN, COARSE, "-o", "coarse.nii");
    RUN(SCAN, COARSE, "--refine-box", "0,32,-27,-8,-8,8", "-o", "both.nii");
    g_autoptr(MiImage) fine = read_image("fine.nii"), coarse = read_image("coarse.nii");
    g_autoptr(MiImage) box = read_image("both_box.nii");
    g_assert_cmpint(box->grid.size[MI_Y], ==, 24);
    double refined = differs_in_box(box, box, fine), plain = differs_in_box(box, coarse, fine);
    g_test_message("the box differs by %g, the coarse image by %g", refined, plain);
    g_assert_cmpfloat(refined, <, analytic ? 1e-4 : 0.01);
    g_assert_cmpfloat(refined, <, plain / 5);
  }
}

static void test_plain_c(void) {
  simulate("circle.npy", &circle);
#define SPARSE \
  "reconstruct", "--data", "circle.npy", CONE, GRID, "--view-step", "2", "--binning", "2"
  RUN(SPARSE, "--device", "c", "-o", "plain.nii");
  assert_phantom("plain.nii");
#define CGLS SPARSE, "--algorithm", "cgls", "--iterations", "4", "--refine-box", "0,9,0,9,-3,3"
  g_auto(MiOutcome) outcome =
      mi_test_run("michelo-cli", MI_WORDS(CGLS, "--rays", "1", "--device", "c", "-o", "plain.nii"));
  g_assert_cmpint(outcome.status, ==, 0);
  g_assert_nonnull(strstr(outcome.err, "Joseph's is used"));
  RUN(CGLS, "--projector", "joseph", "-o", "kernels.nii");
  g_assert_cmpfloat(difference("plain.nii", "kernels.nii"), <, 1e-4);
  g_assert_cmpfloat(difference("plain_box.nii", "kernels_box.nii"), <, 1e-4);
  mi_test_cli_fails(MI_WORDS(CGLS, "--device", "c", "--projector", "cvp", "-o", "no.nii"), 2,
                    MI_WORDS("“cvp”", "Siddon or Joseph"));
}

static void assert_advice(const char *algorithm, const char *size, const char *voxel,
                          const char *mention) {
  g_autoptr(MiSettings) settings = mi_settings_new();
  const char *const *words =
      MI_WORDS("data", mi_test_path("circle.npy"), "source-axis", "120", "source-detector", "180",
               "pixel", "1.2", "algorithm", algorithm, "size", size, "voxel", voxel);
  for (; *words; words += 2)
    mi_settings_set(settings, words[0], words[1]);
  g_autoptr(MiScan) scan = mi_scan_load(settings, NULL, NULL, NULL);
  g_assert_cmpuint(scan->advice->len, ==, mention != NULL);
  g_assert_true(!mention || strstr(scan->advice->pdata[0], mention));
}

static void test_advice(void) {
  simulate("circle.npy", &circle);
  assert_advice("sirt", "32,32,16", "1.6,1.6,1.6", NULL);
  assert_advice("sirt", "160,160,80", "0.4,0.4,0.4", "OS-SART");
  assert_advice("os-sart", "160,160,80", "0.4,0.4,0.4", NULL);
  assert_advice("cgls", "32,32,4", "1.6,1.6,1.6", "beyond the image");
  assert_advice("cgls", "12,12,16", "1.6,1.6,1.6", "beyond the image");
  assert_advice("fdk", "12,12,4", "1.6,1.6,1.6", NULL);
}

void add_simulated_tests(void) {
  g_test_add_func("/study/ct/example", test_example);
  g_test_add_func("/study/ct/sideways", test_sideways_binned_and_cropped);
  g_test_add_func("/study/ct/helix", test_helix_with_subsets);
  g_test_add_func("/study/ct/plain-c", test_plain_c);
  g_test_add_func("/study/ct/advice", test_advice);
  g_test_add_func("/study/ct/refined-box", test_refined_box);
}
