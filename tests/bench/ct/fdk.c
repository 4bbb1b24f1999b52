// FDK of 256³ voxels from 360 views of 384 × 384 pixels, and of one slice as a preview needs it.
#include "timing.h"

#include <stdio.h>

typedef struct {
  MiGrid grid;
  const MiCtGeometry *geometry;
  MiBuffer *data;
} Job;

static void reconstruct(gpointer data) {
  const Job *job = data;
  g_autoptr(MiBuffer) image =
      scene_fbp(job->data, &job->grid, job->geometry, (MiRampFilter){MI_WINDOW_RAMP, 1}, NULL);
  mi_test_finish(image->compute);
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  MiOrbit orbit = {MI_BEAM_CONE, 384,  384, (int)mi_bench_number("--views", 360),
                   {1.5, 1.5},   1000, 1500};
  orbit.step = 2 * G_PI / orbit.views;
  g_autoptr(MiBuffer) data =
      mi_test_random_vector(compute, (gsize)orbit.columns * orbit.rows * orbit.views, 1, 0, 1);
  for (int i = 0; i < 4; i++) {
    orbit.roll = mi_radians(i % 2);
    g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
    Job job = {{{256, 256, i < 2 ? 256 : 1}, {1, 1, 1}}, geometry, data};
    printf("256 × 256 × %3d voxels, %d views, detector rolled by %d°: %.3f s\n",
           job.grid.size[MI_Z], orbit.views, i % 2, mi_bench_best_of(1, reconstruct, &job));
  }
  return 0;
}
