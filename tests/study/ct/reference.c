#include "study/ct/suites.h"

#define CASE(name) mi_test_shared("reference/ct/cone-small/" name)
#define MATRICES "--geometry", CASE("camera_matrices.den")
#define MEASURED "--data", CASE("proj_kct_cvp_elev_exact.den")
#define GRID "--size", "32,28,20", "--voxel", "4,4,4"
#define VOLUME "--image", CASE("volume.den"), "--voxel", "4,4,4", "--detector", "88,56"

static void test_cgls(void) {
  if (!mi_test_have_shared())
    return;
  RUN("reconstruct", MEASURED, MATRICES, GRID, "--algorithm", "cgls", "--iterations", "10", "-o",
      "cgls.den");
  g_test_message("CGLS differs by %g", difference("cgls.den", CASE("cgls_kct_10.den")));
  g_assert_cmpfloat(difference("cgls.den", CASE("cgls_kct_10.den")), <, 2e-3);
}

static void test_projection_and_adjoint(void) {
  if (!mi_test_have_shared())
    return;
  RUN("project", VOLUME, MATRICES, "-o", "forward.npy");
  g_assert_cmpfloat(difference("forward.npy", CASE("proj_dense32.den")), <, 1.7e-4);
  RUN("project", VOLUME, "--source-axis", "400", "--source-detector", "700", "--pixel", "3.6",
      "--views", "36", "--first-angle", "180", "-o", "form.tif");
  g_assert_cmpfloat(difference("form.tif", "forward.npy"), <, 1e-5);
  RUN("project", VOLUME, MATRICES, "--projector", "siddon", "--rays", "8", "-o", "siddon.den");
  g_assert_cmpfloat(difference("siddon.den", CASE("proj_kct_siddon8.den")), <, 1e-4);
  RUN("project", VOLUME, MATRICES, "--projector", "siddon", "--device", "c", "-o", "plain.den");
  g_assert_cmpfloat(difference("plain.den", CASE("proj_kct_siddon1.den")), <, 1e-4);
  RUN("backproject", MEASURED, MATRICES, GRID, "-o", "back.npy");
  g_assert_cmpfloat(difference("back.npy", CASE("backproj_kct_cvp_elev_exact.den")), <, 3e-4);
}

static void test_misfits(void) {
  if (!mi_test_have_shared())
    return;
  mi_test_cli_fails(MI_WORDS("reconstruct", MEASURED, "--geometry",
                             mi_test_shared("real/ct-geometry-kct/CAMERA.matrices"), "-o", "x.nii"),
                    1, MI_WORDS("248 views were expected", "36 were found"));
  mi_test_cli_fails(
      MI_WORDS("reconstruct", MEASURED, MATRICES, "--detector", "56,88", "-o", "x.nii"), 1,
      MI_WORDS("56 columns and 88 rows were expected", "88 columns and 56 rows"));
  mi_test_cli_fails(
      MI_WORDS("reconstruct", MEASURED, "--geometry", CASE("volume.den"), "-o", "x.nii"), 1,
      MI_WORDS("A geometry was expected", "20 images of 32 × 28"));
  mi_test_cli_fails(
      MI_WORDS("reconstruct", MEASURED, MATRICES, "--flat", CASE("volume.den"), "-o", "x.nii"), 1,
      MI_WORDS("88 × 56 pixels were expected", "32 × 28 were found"));
  g_autofree char *bytes = NULL;
  g_assert_true(g_file_get_contents(CASE("proj_kct_tt.den"), &bytes, NULL, NULL));
  mi_test_cli_fails(MI_WORDS("reconstruct", "--data", mi_test_file("cut.den", bytes, 500000),
                             MATRICES, "-o", "x.nii"),
                    1, MI_WORDS("cut.den", "709632 bytes were expected", "495904 were found"));
  g_assert_false(g_file_test(mi_test_path("x.nii"), G_FILE_TEST_EXISTS));
}

void add_reference_tests(void) {
  g_test_add_func("/study/ct/reference/cgls", test_cgls);
  g_test_add_func("/study/ct/reference/projection", test_projection_and_adjoint);
  g_test_add_func("/study/ct/reference/misfits", test_misfits);
}
