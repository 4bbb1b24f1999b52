#include "io/ct/den.h"
#include "io/ct/suites.h"
#include "io/npy.h"

static void test_den_round_trip(void) {
  gint16 numbers[2 * 3 * 5];
  for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
    numbers[i] = (gint16)(7 * i);
  for (int legacy = 0; legacy < 2; legacy++) {
    const char *path = mi_test_path("no-suffix");
    MiElement element = legacy ? MI_UINT16 : MI_INT16;
    g_assert_true(mi_den_write(path, element, (gsize[]){2, 3, 5}, numbers, legacy, NULL));
    g_assert_true(mi_format_recognise(path, NULL, NULL) == &mi_format_den);
    g_autoptr(MiArray) read = mi_den_read(path, NULL);
    g_assert_cmpint(read->element, ==, element);
    g_assert_cmpuint(read->shape[1], ==, 3);
    g_assert_cmpmem(read->values, read->count * 2, numbers, sizeof numbers);
    assert_refused(cut_short(path, "cut.den", (legacy ? 6 : 4096) + 50), "60", "50 were found");
  }
}

static void test_den_variants(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiArray) plain =
      mi_den_read(mi_test_shared("reference/ct/cone-small/volume.den"), NULL);
  g_assert_cmpfloat(mi_array_get(plain, (17 * 28 + 2) * 32 + 3), ==, 0.08f);
  for (int i = 0; i < 2; i++) {
    g_autoptr(MiArray) other = mi_den_read(
        mi_test_shared("reference/ct/cone-small/volume_%s.den", i ? "legacy" : "ymajor"), NULL);
    g_assert_cmpmem(other->shape, sizeof other->shape, plain->shape, sizeof plain->shape);
    g_assert_cmpmem(other->values, other->count * 4, plain->values, plain->count * 4);
  }
}

static void test_geometry_round_trip(void) {
  static const char *const names[] = {"saved.matrices", "saved.npy"};
  for (int i = 0; i < 4; i++) {
    MiOrbit orbit = {i / 2, 30, 20, 7, {1, 2}, 100, 150, {1, -2}, 0.1, .step = 0.3};
    g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
    g_assert_true(mi_ct_write_geometry(mi_test_path(names[i % 2]), geometry, NULL));
    g_autoptr(MiCtFile) file = open_file(mi_test_path(names[i % 2]));
    g_assert_cmpint(file->cameras->beam, ==, orbit.beam);
    for (int k = 0; k < 7 * 12; k++)
      g_assert_cmpfloat_with_epsilon(((double *)file->cameras->cameras)[k],
                                     ((double *)geometry->cameras)[k], 1e-10);
  }
}

static void test_matlab_cut_short(void) {
  if (mi_test_have_shared())
    assert_refused(
        cut_short(mi_test_shared("real/ct-fan-htc2022/htc2022_ta_full.mat"), "cut.mat", 900000),
        "1522678", "900000");
}

static void test_matrices_from_numpy(void) {
  const double numbers[] = {0,  2, 0, 8,  0, 0, 4,  6,  0, 0, 0, 2,
                            -3, 0, 0, -4, 0, 0, -2, -3, 0, 0, 0, -1};
  const char *path = mi_test_path("affine.npy");
  g_assert_true(mi_npy_write(path, MI_FLOAT64, 3, (gsize[]){2, 3, 4}, numbers, NULL));
  g_autoptr(MiCtFile) affine = open_file(path);
  g_assert_cmpint(affine->cameras->beam, ==, MI_BEAM_PARALLEL);
  for (int view = 0; view < 2; view++) {
    double pixel[2];
    mi_camera_project(&affine->cameras->cameras[view], (double[]){1, 1, 1}, pixel);
    g_assert_cmpfloat(pixel[MI_COLUMN], ==, view == 0 ? 5 : 7);
    g_assert_cmpfloat(pixel[MI_ROW], ==, 5);
  }

  const double cone[] = {9, 0, 0, 0, 0, 0, 9, 0, 0, 1, 0, 50};
  g_assert_true(mi_npy_write(path, MI_FLOAT64, 2, (gsize[]){3, 4}, cone, NULL));
  g_autoptr(MiCtFile) single = open_file(path);
  g_assert_cmpint(single->cameras->beam, ==, MI_BEAM_CONE);
  g_assert_cmpint(single->cameras->views, ==, 1);
}

void add_array_tests(void) {
  g_test_add_func("/io/ct/den/round-trip", test_den_round_trip);
  g_test_add_func("/io/ct/den/variants", test_den_variants);
  g_test_add_func("/io/ct/geometry/round-trip", test_geometry_round_trip);
  g_test_add_func("/io/ct/matlab/cut-short", test_matlab_cut_short);
  g_test_add_func("/io/ct/geometry/from-numpy", test_matrices_from_numpy);
}
