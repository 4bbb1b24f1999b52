// What streaming and a second device cost or gain, and vectors of more than 2^32 elements.
//   --huge 1   runs the latter, which takes 20 GB of memory
#include "compute/host.h"
#include "ct/orbit.h"
#include "operators/ct/projector.h"
#include "support/bench.h"

#include <math.h>
#include <stdio.h>

#define MIB ((guint64)1 << 20)
#define GREATEST_ERROR 1e-4

static MiCompute *team_new(const char *ids, guint64 budget) {
  g_autoptr(GPtrArray) devices = mi_devices_choose(ids, NULL);
  g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func((GDestroyNotify)mi_compute_unref);
  for (guint i = 0; i < devices->len; i++) {
    g_ptr_array_add(members, mi_compute_new(devices->pdata[i], NULL, NULL));
    mi_compute_set_budget(members->pdata[i], budget);
  }
  return mi_compute_new_streaming(mi_test_compute(MI_SHAPE_AUTO), members);
}

typedef struct {
  MiOperator *op;
  MiBuffer *image, *data;
} Passes;

static void project_both_ways(gpointer data) {
  const Passes *passes = data;
  mi_operator_forward(passes->op, passes->data, passes->image);
  mi_operator_adjoint(passes->op, passes->image, passes->data);
  mi_vector_fill(passes->image, 1);
  mi_test_finish(passes->op->compute);
}

static void time_passes(const char *name, MiCompute *compute) {
  MiGrid grid = {{256, 256, 128}, {0.5, 0.5, 0.5}};
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(
      &(MiOrbit){MI_BEAM_CONE, 384, 256, 90, {0.8, 0.8}, 750, 1200, .step = G_PI / 45});
  g_autoptr(MiOperator) op =
      mi_ct_projector_new(compute, &grid, geometry, &(MiCtModel){MI_CT_CUTTING_VOXEL});
  g_autoptr(MiBuffer) image = mi_vector_new_filled(compute, op->domain_length, 1);
  g_autoptr(MiBuffer) data = mi_vector_new(compute, op->range_length);
  printf("  %-22s %6.2f s", name,
         mi_bench_best_of(2, project_both_ways, &(Passes){op, image, data}));
  for (guint i = 0; i < mi_compute_n_members(compute); i++) {
    const MiCompute *member = mi_compute_member(compute, i);
    printf("   %u units: %.0f %%, peak %.0f MiB", mi_compute_device(member)->units,
           100 * mi_compute_member_shares(compute)[i], (double)mi_compute_peak(member) / MIB);
  }
  printf("\n");
}

static void compare_contexts(void) {
  printf("Cutting voxel, forward and back: 32 MiB of voxels, 34 MiB of pixels\n");
  time_passes("All on the device", mi_test_compute(MI_SHAPE_AUTO));
  for (int limit = 256; limit >= 16; limit /= 4) {
    g_autofree char *name = g_strdup_printf("Streamed in %d MiB", limit);
    g_autoptr(MiCompute) streaming = team_new(NULL, limit * MIB);
    time_passes(name, streaming);
  }
  if (mi_device_list()->len > 1) {
    g_autoptr(MiCompute) team = team_new("all", G_MAXUINT64);
    time_passes("All devices", team);
  }
}

static void report(const char *pass, double started, double error) {
  printf("  %-8s %6.1f s   greatest error %.1e\n", pass, mi_bench_seconds() - started, error);
  g_assert_cmpfloat(error, <, GREATEST_ERROR);
}

// Layers are the slices of a volume, or the views of the data. No two have the same value.
static double layer_value(gsize layer) {
  return 1 + (double)layer / 1024;
}

static void fill_layers(MiBuffer *vector, gsize layer_length) {
  float *values = mi_vector_floats(vector);
  for (gsize first = 0; first < mi_vector_length(vector); first += layer_length)
    for (gsize i = 0; i < layer_length; i++)
      values[first + i] = (float)layer_value(first / layer_length);
}

static double greatest_error(const float *values, gsize count, double truth) {
  double error = 0;
  for (gsize i = 0; i < count; i++)
    error = values[i] == values[i] ? MAX(error, fabs(values[i] / truth - 1)) : INFINITY;
  return error;
}

// One view along y, with a pixel for each row of voxels. Its rows run down z.
static void project_huge_volume(MiCompute *compute) {
  const int side = 2048, slices = 1040;
  const gsize slice = (gsize)side * side;
  g_autoptr(MiCtGeometry) geometry =
      mi_orbit_to_geometry(&(MiOrbit){MI_BEAM_PARALLEL, side, slices, 1, {1, 1}});
  g_autoptr(MiOperator) op =
      mi_ct_projector_new(compute, &(MiGrid){{side, side, slices}, {1, 1, 1}}, geometry,
                          &(MiCtModel){MI_CT_CUTTING_VOXEL});
  printf("A volume of %zu voxels\n", op->domain_length);
  g_autoptr(MiBuffer) volume = mi_vector_new(compute, op->domain_length);
  g_autoptr(MiBuffer) data = mi_vector_new(compute, op->range_length);
  mi_test_finish(compute);
  fill_layers(volume, slice);

  double started = mi_bench_seconds(), error = 0;
  mi_operator_forward(op, data, volume);
  mi_test_finish(compute);
  for (gsize z = 0; z < (gsize)slices; z++)
    error = fmax(error, greatest_error(mi_vector_floats(data) + (slices - 1 - z) * side, side,
                                       side * layer_value(z)));
  report("Forward", started, error);

  started = mi_bench_seconds();
  mi_operator_adjoint(op, volume, data);
  mi_vector_scale(volume, 1.0 / side, volume);
  mi_test_finish(compute);
  error = 0;
  for (gsize z = 0; z < (gsize)slices; z++)
    error =
        fmax(error, greatest_error(mi_vector_floats(volume) + z * slice, slice, layer_value(z)));
  report("Back", started, error);
}

// In a parallel beam, each view holds the whole mass of the volume, and gives each voxel its value.
static void project_huge_data(MiCompute *compute) {
  const int side = 1024, views = 4160;
  const gsize view = (gsize)side * side;
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(
      &(MiOrbit){MI_BEAM_PARALLEL, side, side, views, {1, 1}, .step = G_PI / views});
  g_autoptr(MiOperator) op = mi_ct_projector_new(compute, &(MiGrid){{48, 48, 48}, {1, 1, 1}},
                                                 geometry, &(MiCtModel){MI_CT_CUTTING_VOXEL});
  printf("Projections of %zu pixels\n", op->range_length);
  g_autoptr(MiBuffer) volume = mi_vector_new(compute, op->domain_length);
  g_autoptr(MiBuffer) data = mi_vector_new(compute, op->range_length);
  mi_test_finish(compute);
  fill_layers(data, view);

  double started = mi_bench_seconds(), total = 0;
  mi_operator_adjoint(op, volume, data);
  mi_test_finish(compute);
  for (int v = 0; v < views; v++)
    total += layer_value(v);
  report("Back", started, greatest_error(mi_vector_floats(volume), op->domain_length, total));

  started = mi_bench_seconds();
  mi_vector_fill(volume, 1);
  mi_operator_forward(op, data, volume);
  double mass = mi_vector_sum(data);
  mi_test_finish(compute);
  report("Forward", started, fabs(mass / views / (double)op->domain_length - 1));
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  if (!mi_bench_option("--huge")) {
    compare_contexts();
    return 0;
  }
  g_autoptr(MiCompute) streaming = team_new(NULL, 1024 * MIB);
  project_huge_volume(streaming);
  project_huge_data(streaming);
  printf("Peak memory %.1f GB\n", (double)mi_bench_peak_memory() / 1e9);
  return 0;
}
