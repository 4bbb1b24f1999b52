// What is left alive after 200 cycles of open, run, stop and close.
#include "faults/cycles.h"
#include "faults/injected.h"
#include "support/bench.h"

#include <stdio.h>

#define CYCLES 200
#define REPORTS 5
// One cycle in so many has a window of its own.
#define CYCLES_PER_WINDOW 5
// Drivers, fonts and icons fill their caches meanwhile.
#define FIRST_CYCLES 20

static void cycle(MiWindow *window, int count) {
  static const char *const studies[] = {MI_SMALL_PET " device=c", MI_SMALL_PET " max-memory=400K",
                                        MI_SMALL_CT " algorithm=cgls", MI_SMALL_PET};
  for (int i = 0; i < count; i++) {
    const char *study = studies[i % G_N_ELEMENTS(studies)];
    if (i % CYCLES_PER_WINDOW == 0)
      mi_cycle_window(study);
    else
      mi_cycle_study(window, study);
  }
}

static MiCensus report(MiWindow *window, int cycles) {
  MiCensus census = mi_census_take(window);
  printf("after %3d cycles: %d OpenCL objects, %d OpenGL objects, %d descriptors, heap %.2f MB\n",
         cycles, census.opencl, census.opengl, census.descriptors, (double)census.heap / 1e6);
  fflush(stdout);
  return census;
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  mi_inject_layer();
  MiWindow *window = mi_test_window_new(NULL);
  cycle(window, FIRST_CYCLES);
  MiCensus first = report(window, 0);
  for (int i = 1; i <= REPORTS; i++) {
    cycle(window, CYCLES / REPORTS);
    mi_assert_same_census(first, report(window, i * CYCLES / REPORTS));
  }
  mi_test_window_close(window);
  return 0;
}
