#include "pet/histogram.h"

#include "base/array.h"
#include "base/parallel.h"
#include "pet/tally.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define LANES 8

MiHistogram *mi_histogram_wrap(const gsize shape[3], GBytes *values) {
  MiHistogram *histogram = g_atomic_rc_box_new0(MiHistogram);
  *histogram = (MiHistogram){
      .shape = {shape[0], shape[1], shape[2]},
      .count = shape[0] * shape[1] * shape[2],
      .values = (float *)g_bytes_get_data(values, NULL),
      .storage = g_bytes_ref(values),
  };
  return histogram;
}

MiHistogram *mi_histogram_new(const MiBinning *binning, GError **error) {
  float *values = mi_tally_allocate(binning->n_bins, _("The histogram"), error);
  if (!values)
    return NULL;
  g_autoptr(GBytes) bytes = g_bytes_new_take(values, binning->n_bins * sizeof(float));
  return mi_histogram_wrap((gsize[]){binning->n_ring_pairs, binning->n_views, binning->n_radial},
                           bytes);
}

MiHistogram *mi_histogram_ref(MiHistogram *histogram) {
  return g_atomic_rc_box_acquire(histogram);
}

static void clear_histogram(gpointer data) {
  g_bytes_unref(((MiHistogram *)data)->storage);
}

void mi_histogram_unref(MiHistogram *histogram) {
  g_atomic_rc_box_release_full(histogram, clear_histogram);
}

gboolean mi_histogram_check_fit(const MiHistogram *histogram, const MiScanner *scanner,
                                const char *name, GError **error) {
  gsize shape[3];
  mi_binning_shape(&scanner->layout, shape);
  if (memcmp(shape, histogram->shape, sizeof shape) == 0)
    return TRUE;
  g_autofree char *found = mi_shape_describe(3, histogram->shape);
  g_autofree char *expected = mi_shape_describe(3, shape);
  return mi_fail(error, MI_ERROR_MISMATCH,
                 _("The histogram “%s” has %s bins (ring pairs × views × radial bins), but the "
                   "scanner “%s” has %s. Open the scanner that it was recorded with."),
                 name, found, scanner->name, expected);
}

typedef struct {
  const MiHistogram *histogram;
  float lowest;
  double *totals; // for each ring pair; NAN where it holds a bad value
} Check;

static inline gboolean is_allowed(float value, float lowest) {
  return (value >= lowest) & (value <= FLT_MAX);
}

static void check_planes(gsize first, gsize end, guint thread, gpointer data) {
  const Check *check = data;
  gsize count = check->histogram->shape[1] * check->histogram->shape[2];
  for (gsize plane = first; plane < end; plane++) {
    const float *values = check->histogram->values + plane * count;
    gboolean allowed = TRUE;
    for (gsize i = 0; i < count; i++)
      allowed &= is_allowed(values[i], check->lowest);
    double sums[LANES] = {0}, total = 0;
    gsize i = 0;
    for (; i + LANES <= count; i += LANES)
      for (int lane = 0; lane < LANES; lane++)
        sums[lane] += values[i + lane];
    for (int lane = 0; lane < LANES; lane++, i++)
      total += sums[lane] + (i < count ? values[i] : 0);
    check->totals[plane] = allowed ? total : NAN;
  }
}

gboolean mi_histogram_check_values(const MiHistogram *histogram, gboolean allow_negative,
                                   const char *name, double *total, GError **error) {
  const gsize *shape = histogram->shape;
  g_autofree double *totals = g_new(double, shape[0]);
  Check check = {histogram, allow_negative ? -FLT_MAX : 0, totals};
  mi_parallel_for(shape[0], 4, check_planes, &check);
  double sum = 0;
  for (gsize plane = 0; plane < shape[0]; plane++) {
    sum += totals[plane];
    if (!isnan(totals[plane]))
      continue;
    const float *values = histogram->values + plane * shape[1] * shape[2];
    gsize bad = 0;
    while (is_allowed(values[bad], check.lowest))
      bad++;
    return mi_fail(error, MI_ERROR_FORMAT,
                   allow_negative ? _("“%s” holds %g at ring pair %zu, view %zu, radial bin %zu, "
                                      "where a finite number is needed.")
                                  : _("“%s” holds %g at ring pair %zu, view %zu, radial bin %zu, "
                                      "where a finite number of 0 or more is needed."),
                   name, values[bad], plane, bad / shape[2], bad % shape[2]);
  }
  if (total)
    *total = sum;
  return TRUE;
}
