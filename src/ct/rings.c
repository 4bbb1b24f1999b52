#include "base/parallel.h"
#include "ct/median.h"
#include "ct/preprocess.h"

typedef struct {
  MiArray *projections;
  gsize width;
} Job;

static void suppress_in_row(const Job *job, gsize row) {
  const gsize *shape = job->projections->shape;
  gsize views = shape[0], columns = shape[2], stride = shape[1] * columns;
  float *sinogram = (float *)job->projections->values + row * columns;
  g_autofree double *mean = g_new0(double, columns);
  for (gsize view = 0; view < views; view++)
    for (gsize column = 0; column < columns; column++)
      mean[column] += sinogram[view * stride + column] / (double)views;

  g_autofree float *excess = g_new(float, columns), *near = g_new(float, 2 * job->width + 1);
  for (gsize column = 0; column < columns; column++) {
    // The window stays centred at the ends, so that a slope is left alone.
    gsize reach = MIN(job->width, MIN(column, columns - 1 - column));
    for (gsize i = 0; i <= 2 * reach; i++)
      near[i] = (float)mean[column - reach + i];
    excess[column] = (float)mean[column] - mi_median(near, 2 * reach + 1);
  }
  for (gsize view = 0; view < views; view++)
    for (gsize column = 0; column < columns; column++)
      sinogram[view * stride + column] -= excess[column];
}

static void suppress_in_rows(gsize first, gsize end, guint thread, gpointer job) {
  for (gsize row = first; row < end; row++)
    suppress_in_row(job, row);
}

void mi_suppress_rings(MiArray *projections, int width) {
  mi_parallel_for(projections->shape[1], 1, suppress_in_rows, &(Job){projections, width});
}
