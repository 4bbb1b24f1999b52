// Problems of one or two slices, as in fan-beam and synchrotron scans.
#include "timing.h"

#include <stdio.h>

static void run(MiCompute *compute, MiBeam beam, int size, int slices, int views) {
  static const char *const names[] = {"cutting voxel", "TT", "Siddon", "Joseph"};
  MiGrid grid = {{size, size, slices}, {0.1, 0.1, 0.1}};
  MiOrbit orbit = scene_orbit(beam, size, slices, views, 0.1);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  printf("%s beam, %d × %d × %d voxels, %d views\n", beam == MI_BEAM_CONE ? "Fan" : "Parallel",
         size, size, slices, views);
  for (MiCtKernel kernel = MI_CT_CUTTING_VOXEL; kernel <= MI_CT_JOSEPH; kernel++) {
    g_autoptr(MiOperator) op = mi_ct_projector_new(compute, &grid, geometry, &(MiCtModel){kernel});
    PassTimes times = time_passes(op);
    printf("  %-14s forward %.3f s  back %.3f s\n", names[kernel], times.forward, times.back);
  }
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  run(compute, MI_BEAM_CONE, 512, 1, (int)mi_bench_number("--views", 720));
  run(compute, MI_BEAM_PARALLEL, 640, 2, (int)mi_bench_number("--views", 181));
  return 0;
}
