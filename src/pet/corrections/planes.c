#include "pet/corrections/planes.h"

#include "base/parallel.h"

#include <math.h>

// The share of the steps that may be left in means, and the fewest planes that can show them.
#define STEPS_OF_MEANS 0.25
#define LEAST_PLANES 7

typedef struct {
  MiSinogram *values, *weights;
  int reach;
  float *known;
} Job;

// Sums over 2 · reach + 1 neighbours, or fewer at the ends.
static void sum_along(float *values, gsize count, gsize stride, int reach, double *running) {
  running[0] = 0;
  for (gsize i = 0; i < count; i++)
    running[i + 1] = running[i] + values[i * stride];
  for (gsize i = 0; i < count; i++)
    values[i * stride] =
        (float)(running[MIN(i + reach + 1, count)] - running[i > (gsize)reach ? i - reach : 0]);
}

static float *sum_boxes(const MiSinogram *sinogram, gsize plane, int reach) {
  gsize n_radial = sinogram->layout.radial_bins, n_views = sinogram->n_views;
  g_autofree double *running = g_new(double, MAX(n_radial, n_views) + 1);
  float *values = sinogram->values + plane * sinogram->n_cells;
  for (gsize view = 0; view < n_views; view++)
    sum_along(values + view * n_radial, n_radial, 1, reach, running);
  for (gsize radial = 0; radial < n_radial; radial++)
    sum_along(values + radial, n_views, n_radial, reach, running);
  return values;
}

static void smooth_planes(gsize first, gsize end, guint thread, gpointer data) {
  const Job *job = data;
  for (gsize plane = first; plane < end; plane++) {
    float *counts = sum_boxes(job->values, plane, job->reach);
    const float *pattern = sum_boxes(job->weights, plane, job->reach);
    for (gsize cell = 0; cell < job->values->n_cells; cell++)
      counts[cell] = pattern[cell] > 0 ? MAX(counts[cell], 0) / pattern[cell] : 0;
  }
}

static MiSinogram *gather(MiLineCounts counts, const MiSinogramMap *map, GError **error) {
  MiSinogramLayout layout = map->layout;
  layout.tof_bins = 1;
  MiSinogram *sums = mi_sinogram_new(&layout, error);
  if (sums)
    mi_line_counts_gather(counts, map->binning, map, NULL, 0, sums->values);
  return sums;
}

MiLineValues *mi_smooth_counts(MiLineCounts counts, MiLineValues *pattern, MiSinogramMap *map,
                               int width, GError **error) {
  g_autoptr(MiSinogram) ratios = gather(counts, map, error);
  g_autoptr(MiSinogram) weights = ratios ? gather((MiLineCounts){NULL, pattern}, map, error) : NULL;
  if (!weights)
    return NULL;
  mi_parallel_for(map->n_planes, 1, smooth_planes, &(Job){ratios, weights, width / 2});
  return mi_line_values_by_bin(mi_line_values_ref(pattern), ratios, map);
}

// Adds the straight line between known neighbours to `sums`, and counts it in `votes`.
static void interpolate(const float *values, const float *known, gsize count, gsize stride,
                        float *sums, guint8 *votes) {
  for (gssize i = 0, before = -1; i < (gssize)count; i++) {
    if (known[i * stride] == 0)
      continue;
    for (gssize hole = before + 1; before >= 0 && hole < i; hole++) {
      float along = (float)(hole - before) / (float)(i - before);
      sums[hole * stride] += (1 - along) * values[before * stride] + along * values[i * stride];
      votes[hole * stride]++;
    }
    before = i;
  }
}

// The planes of all TOF bins share the `known` of the first, which is therefore marked last.
static void fill_plane(const Job *job, gsize plane, int tof_bin) {
  const MiSinogram *sinogram = job->values;
  gsize n_cells = sinogram->n_cells, n_radial = sinogram->layout.radial_bins;
  float *values = sinogram->values + (tof_bin * sinogram->n_planes + plane) * n_cells;
  float *known = job->known + plane * n_cells;
  g_autofree float *sums = g_new0(float, n_cells);
  g_autofree guint8 *votes = g_new0(guint8, n_cells);
  for (gsize row = 0; row < n_cells; row += n_radial)
    interpolate(values + row, known + row, n_radial, 1, sums + row, votes + row);
  for (gsize column = 0; column < n_radial; column++)
    interpolate(values + column, known + column, sinogram->n_views, n_radial, sums + column,
                votes + column);
  for (gsize cell = 0; cell < n_cells; cell++)
    if (votes[cell] > 0) {
      values[cell] = sums[cell] / (float)votes[cell];
      known[cell] = tof_bin == 0 ? 1 : 0;
    }
}

static void fill_planes(gsize first, gsize end, guint thread, gpointer data) {
  const Job *job = data;
  for (gsize plane = first; plane < end; plane++)
    for (int tof_bin = job->values->layout.tof_bins; tof_bin-- > 0;)
      fill_plane(job, plane, tof_bin);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the job writes to it
void mi_fill_gaps(MiSinogram *sinogram, float *known) {
  mi_parallel_for(sinogram->n_planes, 1, fill_planes, &(Job){sinogram, .known = known});
}

// The regression of the totals' curvature on that of the number of pairs, both as logarithms, is 1
// for sums and 0 for means. The two planes at either end are left out, as fields often fade there.
gboolean mi_planes_are_means(const MiSinogram *sinogram) {
  const MiSinogramLayout *layout = &sinogram->layout;
  int count = mi_sinogram_segment(layout, 0).n_planes;
  g_autofree int(*rings)[2] = g_malloc_n(layout->span + 1, sizeof *rings);
  g_autofree double *totals = g_new0(double, count), *pairs = g_new0(double, count);
  for (int plane = 0; plane < count; plane++) {
    pairs[plane] = mi_sinogram_plane_rings(layout, plane, rings);
    for (gsize first = plane * sinogram->n_cells; first < sinogram->count;
         first += sinogram->n_planes * sinogram->n_cells)
      for (gsize cell = 0; cell < sinogram->n_cells; cell++)
        totals[plane] += sinogram->values[first + cell];
  }
  double products = 0, squares = 0, scatter = 0, used = 0;
  for (int i = 3; i + 3 < count; i++)
    if (totals[i - 1] > 0 && totals[i] > 0 && totals[i + 1] > 0) {
      double expected = log(pairs[i - 1] * pairs[i + 1] / (pairs[i] * pairs[i]));
      double found = log(totals[i - 1] * totals[i + 1] / (totals[i] * totals[i]));
      products += expected * found;
      squares += expected * expected;
      scatter += found * found;
      used++;
    }
  return used >= LEAST_PLANES && fabs(products) < STEPS_OF_MEANS * squares &&
         scatter < STEPS_OF_MEANS * squares;
}
