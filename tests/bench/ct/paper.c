// The two benchmarks of the cutting voxel paper at full size, beside the times that it gives for
// two graphics cards. They take some minutes, so they run only when asked for:
//   --paper 1|2|all
//   --views N        use so many views, evenly spread, and scale the times up
#include "counts.h"

#include <stdio.h>

typedef struct {
  const char *name;
  MiCtModel model;
  // Forward and back, by benchmark and card: Radeon VII, then RTX 2080 Ti.
  double published[2][2][2];
} Entry;

static const Entry entries[] = {
    {"cutting voxel, single", {0}, {{{12.3, 5.2}, {12.8, 4.5}}, {{7.5, 4.1}, {9.3, 3.4}}}},
    {"cutting voxel, double",
     {.double_precision = TRUE},
     {{{39.3, 19.7}, {154.1, 86.6}}, {{22.5, 14.1}, {88.9, 66.8}}}},
    {"TT, double",
     {MI_CT_FOOTPRINT, .double_precision = TRUE},
     {{{101.1, 18.8}, {312.0, 101.6}}, {{27.6, 11.5}, {120.6, 68.0}}}},
};

// Builds the kernels, so that a single pass can be timed.
static void warm_up(MiCompute *compute, const MiCtModel *model) {
  PaperScan tiny = paper_scan(1, 1 / 16.0, 2);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&tiny.orbit);
  g_autoptr(MiOperator) op = mi_ct_projector_new(compute, &tiny.grid, geometry, model);
  time_passes_once(op);
}

static void run(MiCompute *compute, int number) {
  int all_views = paper_scan(number, 1, 0).orbit.views;
  PaperScan scan = paper_scan(number, 1, (int)mi_bench_number("--views", 0));
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&scan.orbit);
  g_autofree char *voxels = mi_grid_describe(&scan.grid);
  printf("Benchmark %d: %s, %d views of %d × %d pixels\n", number, voxels, all_views,
         geometry->columns, geometry->rows);
  if (geometry->views != all_views)
    printf("  Our times are scaled up from %d views.\n", geometry->views);
  printf("  Seconds, forward / back: Michelo here; KCT on a Radeon VII, and on an RTX 2080 Ti\n");
  double factor = (double)all_views / geometry->views;
  for (gsize i = 0; i < G_N_ELEMENTS(entries); i++) {
    warm_up(compute, &entries[i].model);
    g_autoptr(MiOperator) op =
        mi_ct_projector_new(compute, &scan.grid, geometry, &entries[i].model);
    PassTimes ours = time_passes_once(op);
    const double(*cards)[2] = entries[i].published[number - 1];
    printf("  %-22s %5.1f / %5.1f    %5.1f / %5.1f    %5.1f / %5.1f\n", entries[i].name,
           factor * ours.forward, factor * ours.back, cards[0][0], cards[0][1], cards[1][0],
           cards[1][1]);
    if (!entries[i].model.double_precision)
      print_projector_shares(&scan.grid, geometry, entries[i].model.kernel, ours);
  }
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  const char *wanted = mi_bench_option("--paper");
  if (!wanted) {
    printf("This takes some minutes. Ask for it with --paper 1, --paper 2 or --paper all.\n");
    return 0;
  }
  mi_bench_limits();
  for (int number = 1; number <= 2; number++)
    if (g_str_equal(wanted, "all") || mi_bench_number("--paper", 0) == number)
      run(mi_test_compute(MI_SHAPE_AUTO), number);
  return 0;
}
