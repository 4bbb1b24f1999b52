// What a refined box costs, as a share of fine voxels everywhere.
#include "timing.h"

#include <stdio.h>

static double seconds_of(MiOperator *op) {
  PassTimes times = time_passes(op);
  mi_operator_unref(op);
  return times.forward + times.back;
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 320, 160, (int)mi_bench_number("--views", 60), 0.25);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  MiGrid fine = {{256, 256, 128}, {0.25, 0.25, 0.25}};
  MiGrid box = {{64, 64, 64}, {0.25, 0.25, 0.25}, {8, -4, 2}};
  MiCtModel model = {0};
  double everywhere = seconds_of(mi_ct_projector_new(compute, &fine, geometry, &model));
  printf("256 × 256 × 128 fine voxels, %d views, forward and back: %.3f s\n", orbit.views,
         everywhere);
  for (int factor = 2; factor <= 8; factor *= 2) {
    MiGrid coarse = fine;
    for (int axis = 0; axis < 3; axis++) {
      coarse.size[axis] /= factor;
      coarse.voxel[axis] *= factor;
    }
    double refined =
        seconds_of(mi_ct_refined_projector_new(compute, &coarse, &box, geometry, &model));
    double unknowns = (double)(mi_grid_count(&coarse) + mi_grid_count(&box));
    printf("  64³ of them in a volume %d × as coarse: %.3f s, %.0f %% of the time, %.0f %% of the "
           "voxels\n",
           factor, refined, 100 * refined / everywhere,
           100 * unknowns / (double)mi_grid_count(&fine));
  }
  return 0;
}
