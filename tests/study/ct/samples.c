// Other people's geometries, and a scan too small to reconstruct. The figures were measured on
// these files by other means.
#include "base/units.h"
#include "ct/trajectory.h"
#include "ct/vector3.h"
#include "io/ct/ct-file.h"
#include "study/ct/suites.h"

#define CAMERAS mi_test_shared("real/ct-geometry-kct/CAMERA.matrices")

static double member(const json_t *facts, const char *key, gsize index) {
  return json_number_value(json_array_get(json_object_get(facts, key), index));
}

static void test_kct(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(json_t) kct = mi_test_cli(MI_WORDS("info", CAMERAS));
  assert_fact(kct, "views", 248, 0);
  assert_fact(kct, "first_angle", 90 - 8.739, 1e-3);
  assert_fact(kct, "last_angle", 90 + 188.862, 1e-3);
  g_assert_cmpfloat_with_epsilon(member(kct, "first_source", MI_X), 743.132, 1e-3);
  g_assert_cmpfloat_with_epsilon(member(kct, "last_source", MI_Z), -0.405, 1e-3);
  g_assert_cmpfloat_with_epsilon(member(kct, "focal_length", 1), 1944.9, 0.1);
  g_assert_cmpfloat_with_epsilon(member(kct, "principal_point", 0), 301.2, 0.1);
  g_assert_cmpfloat_with_epsilon(member(kct, "principal_point", 1), 147.7, 0.1);

  g_autoptr(MiCtFile) file = mi_ct_file_read(CAMERAS, NULL, NULL, NULL);
  const MiCtGeometry *geometry = file->cameras;
  const double *first = geometry->cameras[0].matrix[0];
  g_assert_cmpfloat_with_epsilon(first[1] / first[3], 2.61899454 / 310.103962, 1e-10);
  g_autofree double *angles = mi_ct_geometry_angles(geometry);
  double origin[2] = {0};
  for (int view = 0; view < geometry->views; view++) {
    MiCameraParts parts;
    mi_camera_decompose(&geometry->cameras[view], MI_BEAM_CONE, &parts);
    g_assert_cmpfloat_with_epsilon(mi_length3(parts.source), 750, 4.02);
    if (view > 0)
      g_assert_cmpfloat_with_epsilon(mi_degrees(angles[view] - angles[view - 1]), 0.8065, 0.044);
    double pixel[2];
    mi_camera_project(&geometry->cameras[view], (double[]){0, 0, 0}, pixel);
    for (int side = 0; side < 2; side++)
      origin[side] += pixel[side] / geometry->views;
  }
  g_assert_cmpfloat_with_epsilon(origin[MI_COLUMN], 310.3, 0.1);
  g_assert_cmpfloat_with_epsilon(origin[MI_ROW], 140.0, 0.1);
}

static void test_nikon(void) {
  if (!mi_test_have_shared())
    return;
  const char *xtekct = mi_test_shared("real/ct-geometry-xtekct/radiogram.xtekct");
  g_autoptr(json_t) nikon = mi_test_cli(MI_WORDS("info", xtekct));
  g_autoptr(json_t) scan = mi_test_cli(MI_WORDS("convert", xtekct, "-o", "nikon.npy"));
  assert_fact(nikon, "source_detector", 1127.464, 0);
  assert_fact(nikon, "air", 60000, 0);
  assert_fact(nikon, "voltage", 160, 0);
  assert_fact(nikon, "last_angle", 3.365 + 360 - 0.1145767, 1e-4);
  assert_fact(scan, "views", 3142, 0);
  assert_fact(scan, "columns", 1500, 0);
  assert_fact(scan, "source_axis", 76.7511959, 1e-6);
  assert_fact(scan, "pixel_at_axis", 0.01361484, 1e-8);
  assert_fact(scan, "rows", 2000, 0);
  assert_fact(scan, "axis_column", 749.5, 1e-6);
  assert_fact(nikon, "pixel", 0.2, 0);
  assert_fact(nikon, "current", 140, 0);
}

static void test_nexus(void) {
  if (!mi_test_have_shared())
    return;
  const char *nxs = mi_test_shared("real/ct-nexus-diad/k11-18014.nxs");
  g_autoptr(json_t) nexus = mi_test_cli(MI_WORDS("info", nxs));
  assert_fact(nexus, "views", 3001, 0);
  assert_fact(nexus, "first_angle", 89.99511, 1e-5);
  assert_fact(nexus, "mean", 38313.897, 1e-3);
  assert_fact(nexus, "flat_mean", 45317.298, 1e-3);
  assert_fact(nexus, "dark_mean", 99.218, 1e-3);
  assert_fact(nexus, "flats", 100, 0);
  assert_fact(nexus, "darks", 100, 0);
  double fields = mi_test_json_number(nexus, "flat_mean") + mi_test_json_number(nexus, "dark_mean");
  assert_fact(nexus, "sum", 68366387021 - 100 * 22 * 26 * fields, 1);
  g_assert_cmpstr(json_string_value(json_object_get(nexus, "key_dataset")), ==,
                  "/entry/instrument/imaging/image_key");
  g_autoptr(json_t) chosen = mi_test_cli(
      MI_WORDS("convert", nxs, "--dataset", "/entry/instrument/imaging/data", "--angle-dataset",
               "/entry/instrument/gts_theta/value", "-o", "diad.den"));
  assert_fact(chosen, "last_angle", 269.99463, 1e-5);
  g_assert_cmpuint(json_array_size(json_object_get(json_object_get(chosen, "choices"), "dataset")),
                   >=, 2);
}

void add_sample_tests(void) {
  g_test_add_func("/study/ct/samples/kct", test_kct);
  g_test_add_func("/study/ct/samples/nikon", test_nikon);
  g_test_add_func("/study/ct/samples/nexus", test_nexus);
}
