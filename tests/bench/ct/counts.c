#include "counts.h"

#include "operators/ct/shadow.h"

#define SAMPLES 5000 // stacks, each in one view

// For each bin of kernels/ct/resample.h: what all its cuts share, and what each adds.
#define FORWARD_BIN 15
#define FORWARD_CUT 18
#define BACK_BIN 17
#define BACK_CUT 21
// For each ray and plane of voxels in kernels/ct/rays.cl.
#define SIDDON_PLANE 63
#define JOSEPH_PLANE 53
// For each voxel and view in add_to_stack() of kernels/ct/fbp.cl.
#define FDK_VOXEL 17

typedef struct {
  double forward, back;
} Flops;

// Of one stack of voxels in one view, for the part that the detector sees.
static Flops count_stack(const MiGrid *stack, const MiCamera *camera, const MiCtGeometry *geometry,
                         MiCtKernel kernel) {
  MiShadowBounds whole = mi_shadow_bounds(camera, stack, 0);
  MiShadowBounds axis = mi_shadow_bounds(camera, stack, 0.5);
  double left = MAX(whole.least[MI_COLUMN], -0.5);
  double right = MIN(whole.greatest[MI_COLUMN], geometry->columns - 0.5);
  double scale = (axis.greatest[MI_ROW] - axis.least[MI_ROW]) / (stack->size[MI_Z] - 1);
  double rows = MIN(axis.greatest[MI_ROW] + scale / 2, geometry->rows - 0.5) -
                MAX(axis.least[MI_ROW] - scale / 2, -0.5);
  if (left >= right || rows <= 0)
    return (Flops){0, 0};
  if (kernel == MI_CT_SIDDON || kernel == MI_CT_JOSEPH) {
    // A ray meets one voxel's worth of each plane, so a voxel has as many as its side has pixels.
    const double *depth = camera->matrix[2];
    double x = fabs(depth[MI_X]), y = fabs(depth[MI_Y]);
    double planes = rows * (right - left) * MAX(x, y) / (x + y);
    double flops = planes * (kernel == MI_CT_SIDDON ? SIDDON_PLANE : JOSEPH_PLANE);
    return (Flops){flops, flops};
  }
  double cuts = floor(right + 0.5) - floor(left + 0.5) + 1;
  return (Flops){rows * (FORWARD_BIN + cuts * FORWARD_CUT),
                 rows / scale * (BACK_BIN + cuts * BACK_CUT)};
}

static Flops count_flops(const MiGrid *grid, const MiCtGeometry *geometry, MiCtKernel kernel) {
  MiRandom random = mi_random_new(1, 0);
  double each = (double)grid->size[MI_X] * grid->size[MI_Y] * geometry->views / SAMPLES;
  Flops total = {0, 0};
  for (int i = 0; i < SAMPLES; i++) {
    MiGrid stack = *grid;
    for (int axis = MI_X; axis <= MI_Y; axis++) {
      stack.centre[axis] =
          mi_grid_position(grid, axis, floor(mi_random_between(&random, 0, grid->size[axis])));
      stack.size[axis] = 1;
    }
    Flops flops = count_stack(&stack, &geometry->cameras[i % geometry->views], geometry, kernel);
    total = (Flops){total.forward + each * flops.forward, total.back + each * flops.back};
  }
  return total;
}

static double least_bytes(const MiGrid *grid, const MiCtGeometry *geometry) {
  return sizeof(float) * (double)(mi_grid_count(grid) + mi_ct_geometry_count(geometry));
}

void print_projector_shares(const MiGrid *grid, const MiCtGeometry *geometry, MiCtKernel kernel,
                            PassTimes times) {
  Flops flops = count_flops(grid, geometry, kernel);
  mi_bench_print_shares("forward", times.forward, flops.forward, least_bytes(grid, geometry));
  mi_bench_print_shares("back", times.back, flops.back, least_bytes(grid, geometry));
}

void print_fdk_shares(const MiGrid *grid, const MiCtGeometry *geometry, double seconds) {
  mi_bench_print_shares("back-projection, over the time with the filter", seconds,
                        FDK_VOXEL * (double)mi_grid_count(grid) * geometry->views,
                        least_bytes(grid, geometry));
}
