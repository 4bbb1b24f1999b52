// An image that is projected slab by slab, as one too large for the device is.
#include "suites.h"

#include <string.h>

void assert_slabs_add_up(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                         MakeProjector make, gconstpointer lines, int slices) {
  g_autoptr(MiOperator) whole = make(compute, grid, model, lines);
  gsize voxels = whole->domain_length, n = whole->range_length;
  g_autoptr(MiBuffer) buffer = mi_test_random_vector(compute, voxels, 1, 0, 1);
  g_autofree float *image = mi_test_read(buffer);
  g_autofree float *values = project(whole, image);
  g_autofree float *back = back_project(whole, values);

  g_autofree float *sums = g_new0(float, n);
  g_autofree float *stack = g_new0(float, voxels);
  for (int first = 0; first < grid->size[MI_Z]; first += slices) {
    MiGrid slab = mi_grid_slab(grid, first, MIN(slices, grid->size[MI_Z] - first));
    MiPetModel in_slab = *model;
    in_slab.beyond[0] = first;
    in_slab.beyond[1] = grid->size[MI_Z] - first - slab.size[MI_Z];
    g_autoptr(MiOperator) op = make(compute, &slab, &in_slab, lines);
    gsize offset = mi_grid_offset(grid, 0, 0, first);
    g_autofree float *share = project(op, image + offset);
    for (gsize i = 0; i < n; i++)
      sums[i] += share[i];
    g_autofree float *slab_back = back_project(op, values);
    memcpy(stack + offset, slab_back, op->domain_length * sizeof(float));
  }
  g_assert_cmpfloat(mi_test_relative_max(sums, values, n), <, 1e-4);
  g_assert_cmpfloat(mi_test_relative_max(stack, back, voxels), <, 1e-4);
}
