// Files that YRT-PET wrote or read.
#include "helpers.h"
#include "io/npy.h"
#include "io/pet/psf-file.h"
#include "io/pet/scanner-file.h"

static const char *reference(const char *folder, const char *name) {
  return mi_test_shared("reference/yrt-pet/%s/%s", folder, name);
}

static void test_bin_table(gconstpointer folder) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiScanner) scanner = read_scanner(reference(folder, "scanner.json"));
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
  g_autoptr(MiArray) table = mi_npy_read(reference(folder, "bin_to_detectors.npy"), NULL);
  const gsize shape[] = {binning->n_ring_pairs, binning->n_views, binning->n_radial};
  g_assert_cmpmem(table->shape, sizeof shape, shape, sizeof shape);
  for (gsize bin = 0; bin < binning->n_bins; bin++) {
    guint32 ids[2];
    mi_binning_pair(binning, bin, ids);
    g_assert_cmpuint(ids[0], ==, mi_array_get(table, 2 * bin));
    g_assert_cmpuint(ids[1], ==, mi_array_get(table, 2 * bin + 1));
  }
}

static void test_histograms(gconstpointer folder) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiScanner) scanner = read_scanner(reference(folder, "scanner.json"));
  const char *dense_path = reference(folder, "noisy.his"),
             *sparse_path = reference(folder, "noisy.shis");
  g_autoptr(MiPetData) dense = read_data(dense_path, NULL), sparse = read_data(sparse_path, NULL);
  assert_same_file(write_data("a.his", (MiPetData){NULL, sparse->events, scanner}), dense_path);
  assert_same_file(write_data("a.shis", (MiPetData){dense->histogram, NULL, scanner}), sparse_path);
  g_assert_cmpfloat(described(dense_path, "sum"), ==, described(sparse_path, "sum"));
}

static void test_list_mode(gconstpointer folder) {
  if (!mi_test_have_shared())
    return;
  const char *tof_path = reference(folder, "events_tof.lmDat");
  const char *both_path = reference(folder, "events_tof_randoms.lmDat");
  g_autoptr(MiPetData) tof = read_data(tof_path, NULL), both = read_data(both_path, NULL);
  g_assert_true(tof->events->tof && !tof->events->background && both->events->background);
  g_assert_cmpfloat(described(tof_path, "prompts"), ==, 50000);
  g_assert_cmpuint(both->events->count, ==, 10003);
  g_assert_cmpmem(both->events->tof, 10003 * sizeof(float), tof->events->tof,
                  10003 * sizeof(float));
  assert_same_file(write_data("a.lmDat", *both), both_path);
}

static void test_scanners(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiScanner) a = read_scanner(reference("case-a", "scanner.json"));
  g_autoptr(MiScanner) table = mi_scanner_read_lut(a, reference("case-a", "generated.lut"), NULL);
  gsize count = 3 * (gsize)a->n_detectors;
  g_assert_cmpfloat(mi_test_relative_max(a->positions, table->positions, count), <, 1e-6);
  g_assert_cmpfloat(mi_test_relative_max(a->directions, table->directions, count), <, 1e-6);

  const char *masked = reference("case-b", "scanner_masked_old_keys.json");
  g_autoptr(MiScanner) b = read_scanner(masked);
  g_assert_cmpfloat(described(masked, "masked"), ==, 10);
  g_assert_true(b->layout.layers == 2 && b->block_positions == 6 && b->block_rings == 3);
  g_assert_true(mi_scanner_write(mi_test_path("b.json"), b, NULL));
  assert_same_file(mi_test_path("b.lut"), reference("case-b", "scanner.lut"));
  assert_same_file(mi_test_path("b.mask"), reference("case-b", "detectors.mask"));

  GError *error = NULL;
  g_assert_null(
      mi_pet_data_read(reference("case-a", "noisy.his"), &(MiPetReadOptions){b}, NULL, &error));
  mi_assert_error_mentions(&error, "noisy.his", "64 × 72 × 19", "36 × 48 × 52", NULL);
}

static void test_psf(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiPsf) psf = mi_psf_read(reference("case-a", "psf.csv"), NULL);
  const float along_y[] = {0.15F, 0.6F, 0.25F};
  g_assert_cmpint(psf->kernels.length[MI_X], ==, 5);
  g_assert_cmpmem(psf->kernels.taps[MI_Y], psf->kernels.length[MI_Y] * sizeof(float), along_y,
                  sizeof along_y);
}

void add_reference_tests(void) {
  g_test_add_data_func("/reference/bin-table/a", "case-a", test_bin_table);
  g_test_add_data_func("/reference/bin-table/b", "case-b", test_bin_table);
  g_test_add_data_func("/reference/histograms/a", "case-a", test_histograms);
  g_test_add_data_func("/reference/histograms/b", "case-b", test_histograms);
  g_test_add_data_func("/reference/list-mode/a", "case-a", test_list_mode);
  g_test_add_data_func("/reference/list-mode/b", "case-b", test_list_mode);
  g_test_add_func("/reference/scanners", test_scanners);
  g_test_add_func("/reference/psf", test_psf);
}
