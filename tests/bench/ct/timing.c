#include "timing.h"

#include <math.h>

#define ENOUGH_SECONDS 0.6

typedef void (*Pass)(MiOperator *op, MiBuffer *target, const MiBuffer *source);

typedef struct {
  double last, longest;
} Pauses;

static void note_pause(gpointer data) {
  Pauses *pauses = data;
  double now = mi_bench_seconds();
  pauses->longest = MAX(pauses->longest, now - pauses->last);
  pauses->last = now;
}

static double time_pass(Pass pass, MiOperator *op, MiBuffer *target, const MiBuffer *source) {
  mi_test_finish(op->compute);
  double start = mi_bench_seconds();
  pass(op, target, source);
  mi_test_finish(op->compute);
  return mi_bench_seconds() - start;
}

static int compare_seconds(gconstpointer a, gconstpointer b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_pass(Pass pass, MiOperator *op, MiBuffer *target, const MiBuffer *source,
                          Pauses *pauses) {
  time_pass(pass, op, target, source); // builds the kernels
  g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
  mi_compute_set_pause_func(op->compute, note_pause, pauses);
  for (double total = 0; total < ENOUGH_SECONDS;) {
    pauses->last = mi_bench_seconds();
    double seconds = time_pass(pass, op, target, source);
    g_array_append_val(times, seconds);
    total += seconds;
  }
  mi_compute_set_pause_func(op->compute, NULL, NULL);
  g_array_sort(times, compare_seconds);
  return g_array_index(times, double, times->len / 2);
}

PassTimes time_passes(MiOperator *op) {
  g_autoptr(MiBuffer) image = mi_test_random_vector(op->compute, op->domain_length, 1, 0, 1);
  g_autoptr(MiBuffer) data = mi_vector_new(op->compute, op->range_length);
  Pauses pauses = {0};
  double forward = median_pass(mi_operator_forward, op, data, image, &pauses);
  double back = median_pass(mi_operator_adjoint, op, image, data, &pauses);
  return (PassTimes){forward, back, pauses.longest};
}

PassTimes time_passes_once(MiOperator *op) {
  g_autoptr(MiBuffer) image = mi_test_random_vector(op->compute, op->domain_length, 1, 0, 1);
  g_autoptr(MiBuffer) data = mi_vector_new_filled(op->compute, op->range_length, 0);
  double forward = time_pass(mi_operator_forward, op, data, image);
  return (PassTimes){forward, time_pass(mi_operator_adjoint, op, image, data)};
}

PaperScan paper_scan(int number, double scale, int views) {
  static const PaperScan full[] = {
      {{{512, 512, 128}}, {MI_BEAM_CONE, 512, 512, 720, {1, 1}, 541, 949}},
      {{{256, 256, 256}}, {MI_BEAM_CONE, 1280, 960, 100, {0.25, 0.25}, 750, 1000}},
  };
  PaperScan scan = full[number == 2];
  for (int axis = 0; axis < 3; axis++) {
    scan.grid.size[axis] = (int)MAX(lround(scan.grid.size[axis] * scale), 1);
    scan.grid.voxel[axis] = 0.5 / scale;
  }
  MiOrbit *orbit = &scan.orbit;
  orbit->columns = (int)MAX(lround(orbit->columns * scale), 1);
  orbit->rows = (int)MAX(lround(orbit->rows * scale), 1);
  orbit->pixel[MI_COLUMN] = orbit->pixel[MI_ROW] /= scale;
  if (views > 0)
    orbit->views = views;
  else if (number != 2)
    orbit->views = (int)MAX(lround(orbit->views * scale * MIN(2 * scale, 1)), 1);
  orbit->step = mi_radians(number == 2 ? 198 : 360) / orbit->views;
  return scan;
}
