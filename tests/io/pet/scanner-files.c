// Scanners and point spread functions.
#include "helpers.h"
#include "io/pet/psf-file.h"
#include "io/pet/scanner-file.h"

#define SCANNER_KEYS \
  "\"scannerName\": \"s\", \"axialFOV\": 8, \"crystalSize_z\": 4, \"crystalSize_trans\": 4, " \
  "\"crystalDepth\": 2, \"scannerRadius\": 20, \"numRings\": 2, \"numDOI\": 1, " \
  "\"maxRingDiff\": 1, \"minAngDiff\": 3"

static void test_preset_round_trip(void) {
  g_autoptr(MiScanner) mmr = read_scanner("mmr");
  const char *path = mi_test_path("mmr.json");
  g_assert_true(mi_scanner_write(path, mmr, NULL));
  g_autoptr(MiScanner) copy = read_scanner(path);
  gsize bytes = 3 * sizeof(float) * mmr->n_detectors;
  g_assert_cmpmem(copy->positions, bytes, mmr->positions, bytes);
  g_assert_cmpmem(copy->active, copy->n_detectors, mmr->active, mmr->n_detectors);
  g_assert_null(copy->mask);
  g_assert_true(copy->layout.radial_bins == 344 && copy->block_positions == 9 &&
                copy->block_rings == 8);
  g_assert_cmpfloat(described(mi_test_path("mmr.mask"), "masked"), ==, 56 * 64);
  g_assert_cmpfloat(described(mi_test_path("mmr.lut"), "detectors"), ==, 504 * 64);
}

static void test_old_spelling_wins(void) {
  const char *text =
      "{\"VERSION\": 3, \"detsPerRing\": 10, \"dets_per_ring\": 12.0, " SCANNER_KEYS "}";
  g_assert_cmpfloat(described(mi_test_file("old.json", text, -1), "detectors"), ==, 24);
}

static void test_bad_scanners(void) {
  mi_test_file("short.lut", (float[6 * 23]){0}, sizeof(float[6 * 23]));
  mi_test_file("ragged.lut", (float[7]){0}, sizeof(float[7]));
  mi_test_file("short.mask", (guint8[20]){0}, 20);
  mi_test_file("text.mask", "111111111111111111111111", -1);
  const char *const cases[][2] = {
      {"\"VERSION\": 3.2", "detsPerRing"},
      {"\"VERSION\": 4, \"detsPerRing\": 12", "VERSION"},
      {"\"VERSION\": 3.2, \"detsPerRing\": 12.5", "whole number"},
      {"\"VERSION\": 3.2, \"detsPerRing\": 2000000000", "2000000000"},
      {"\"VERSION\": 3.2, \"detsPerRing\": 12, \"detCoord\": \"absent.lut\"", "absent.lut"},
      {"\"VERSION\": 3.2, \"detsPerRing\": 12, \"detCoord\": \"short.lut\"", "has 23"},
      {"\"VERSION\": 3.2, \"detsPerRing\": 12, \"detCoord\": \"ragged.lut\"", "28 bytes"},
      {"\"VERSION\": 3.2, \"detsPerRing\": 12, \"detMask\": \"short.mask\"", "20 detectors"},
      {"\"VERSION\": 3.2, \"detsPerRing\": 12, \"detMask\": \"text.mask\"", "byte 0 is 49"},
  };
  GError *error = NULL;
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text = g_strdup_printf("{%s, %s}", cases[i][0], SCANNER_KEYS);
    g_assert_null(mi_scanner_read(mi_test_file("bad.json", text, -1), &error));
    mi_assert_error_mentions(&error, "bad.json", cases[i][1], NULL);
  }
  g_assert_null(mi_scanner_read("quadra", &error));
  mi_assert_error_mentions(&error, "quadra", "mmr", NULL);
}

static MiPsf *parse_psf(const char *text) {
  GError *error = NULL;
  const char *path = mi_test_file("psf.csv", text, -1);
  g_assert_true(mi_format_recognise(path, NULL, NULL) == &mi_format_psf);
  MiPsf *psf = mi_psf_read(path, &error);
  g_assert_no_error(error);
  return psf;
}

static void test_psf_files(void) {
  g_autoptr(MiPsf) uniform = parse_psf("1,2,3,4,5,4,3,2,1\n1\n0.5,1,0.25\n9,1,3\n");
  g_assert_null(uniform->field.nodes);
  g_assert_true(uniform->kernels.length[MI_X] == 9 && uniform->kernels.taps[MI_Z][2] == 0.25);

  g_autoptr(MiPsf) variant =
      parse_psf("50,0,25\n50,10,20\n4,4,3\n1,1,1\n2,2,2\n1,2,3\n1,2,3,4,5,6,0.5\n");
  const MiPsfField *field = &variant->field;
  g_assert_true(field->size[MI_X] == 2 && field->size[MI_Y] == 1 && field->size[MI_Z] == 2);
  g_assert_true(field->step[MI_Z] == 20 && field->cut[MI_Z] == 3);
  g_assert_true(field->nodes[2].sigma[MI_Y] == 2 && field->nodes[2].second_weight == 0);
  g_assert_true(field->nodes[3].second_sigma[MI_Z] == 6 && field->nodes[3].second_weight == 0.5);

  const char *const bad[][2] = {
      {"1,1\n1,1\n1,1\n2,2,2\n", "odd"},
      {"1,2,1\n1,2,1\n1,2,1\n5,3,3\n", "odd"},
      {"0,0,0\n1\n1\n3,1,1\n", "line 1"},
      {"50,0,0\n25,10,20\n4,4,3\n1,1,1\n2,2,2\n", "3 × 1 × 1"},
      {"50,0,0\n50,10,20\n4,4,3\n1,1,1\n2,-2,2\n", "line 5"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(bad); i++) {
    GError *error = NULL;
    g_assert_null(mi_psf_read(mi_test_file("bad.csv", bad[i][0], -1), &error));
    mi_assert_error_mentions(&error, "bad.csv", bad[i][1], NULL);
  }
}

void add_scanner_file_tests(void) {
  g_test_add_func("/scanner-file/preset-round-trip", test_preset_round_trip);
  g_test_add_func("/scanner-file/old-spelling-wins", test_old_spelling_wins);
  g_test_add_func("/scanner-file/bad", test_bad_scanners);
  g_test_add_func("/psf-file", test_psf_files);
}
