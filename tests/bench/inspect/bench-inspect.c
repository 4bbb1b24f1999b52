// The Data page's work on a histogram of 504 detectors by 32 rings, from the file onwards. The file
// is made by another process, so that the peak memory is that of the inspection alone.
//   --data FILE --scanner FILE   inspects these instead
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "pet/inspect/trials.h"
#include "study/inspect/sources.h"
#include "study/pet/settings.h"
#include "support/bench.h"
#include "support/program.h"

#include <glib/gstdio.h>

static const MiScannerLayout layout = {504, 32, 1, 31, 128, 8, 130, 328, 4, 4, 20, 8};

static void write_files(const char *data, const char *description) {
  g_autoptr(MiScanner) scanner = mi_scanner_new("504 × 32", &layout, NULL, NULL, NULL);
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
  g_autoptr(MiHistogram) expected = mi_trial_object(binning, 5000, 1);
  g_autoptr(MiDamage) damage = mi_damage_new(scanner);
  damage->efficiency[mi_scanner_id(scanner, 100, 12, 0)] = 0;
  damage->efficiency[mi_scanner_id(scanner, 300, 20, 0)] = 0.6;
  damage->efficiency[mi_scanner_id(scanner, 450, 16, 0)] = 1.6;
  mi_damage_scale_block(damage, (MiBlock){5, 8, 8}, 0.8);
  mi_damage_swap_blocks(damage, (MiBlock){20, 16, 8}, (MiBlock){21, 16, 8});
  g_autoptr(MiHistogram) histogram = mi_damage_record(damage, expected, binning, 1, NULL);
  g_assert_true(mi_pet_data_write(data, &(MiPetData){histogram, NULL, scanner}, NULL, NULL));
  g_assert_true(mi_scanner_write(description, scanner, NULL));
}

static void cut_sinogram(gpointer data) {
  const MiCut *cut = data;
  g_autoptr(MiPlane) plane = mi_cut_sinogram(cut, NULL, NULL, NULL);
  mi_view_look(&cut->view, plane);
}

static void time_cut(const char *name, MiCut cut, MiRings rings, MiComparison comparison) {
  cut.view.rings = rings;
  cut.view.comparison = comparison;
  g_print("%-34s %7.0f ms\n", name, 1e3 * mi_bench_best_of(3, cut_sinogram, &cut));
}

static void inspect(const char *data, const char *scanner) {
  g_autoptr(MiSettings) settings = mi_settings_new();
  mi_settings_set(settings, mi_setting_data.key, data);
  mi_settings_set(settings, mi_pet_scanner.key, scanner);
  g_autoptr(GError) error = NULL;
  double start = mi_bench_seconds();
  g_autoptr(MiScan) scan = mi_scan_load(settings, NULL, NULL, &error);
  g_assert_no_error(error);
  g_autoptr(MiCounts) counts = mi_scan_counts(mi_pet_scan(scan), NULL, NULL);
  g_autoptr(MiLayout) physical = mi_layout_new(counts->binning, MI_AS_PHYSICAL);
  MiCut cut = {{MI_AS_PHYSICAL}, physical, counts};
  cut_sinogram(&cut);
  mi_plane_unref(mi_cut_michelogram(&cut, NULL, NULL, NULL));
  double pictures = mi_bench_seconds();
  g_autoptr(MiFindings) findings = mi_findings_new(counts, NULL, NULL);
  double found = mi_bench_seconds();

  g_print("%.1f M bins\n", counts->binning->n_bins / 1e6);
  g_print("%-34s %7.0f ms (goal 1000)\n", "Opening to both pictures", 1e3 * (pictures - start));
  g_print("%-34s %7.0f ms (goal 5000)\n", "Opening to the findings", 1e3 * (found - start));
  time_cut("Another ring pair (goal 50)", cut, (MiRings){MI_RINGS_PAIR, 1, 3}, MI_COMPARE_NOTHING);
  time_cut("Another segment", cut, (MiRings){MI_RINGS_SEGMENT, 1}, MI_COMPARE_NOTHING);
  time_cut("Another ring pair, +d against -d", cut, (MiRings){MI_RINGS_PAIR, 1, 3},
           MI_COMPARE_RING_DIFFERENCE);
  GStatBuf status;
  g_assert_cmpint(g_stat(data, &status), ==, 0);
  g_print("%-34s %7.0f MB, %.2f times the file (goal 2.5)\n", "Peak memory",
          mi_bench_peak_memory() / 1e6, (double)mi_bench_peak_memory() / status.st_size);
  for (guint i = 0; i < findings->n_faults; i++)
    g_print("  %s\n", ((MiFinding *)findings->list->pdata[i])->title);
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  const char *data = mi_bench_option("--data"), *scanner = mi_bench_option("--scanner");
  if (mi_bench_option("--write")) {
    write_files(mi_bench_option("--write"), scanner);
    return 0;
  }
  if (!data) {
    data = mi_test_path("large.his");
    scanner = mi_test_path("large.json");
    g_array_unref(mi_bench_run(MI_WORDS(mi_test_build_path("tests/bench-inspect"), "--write", data,
                                        "--scanner", scanner)));
  }
  inspect(data, scanner);
  return 0;
}
