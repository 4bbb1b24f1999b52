// On a ring of radius R with N positions, bin t lies R sin(π t / N) from the axis.
#include "base/parallel.h"
#include "pet/sinogram.h"

#include <math.h>

double mi_sinogram_central_bin_size(const MiScanner *scanner) {
  return mi_scanner_line_radius(scanner) * sin(G_PI / scanner->layout.per_ring);
}

// The distance from the axis of the lower edge of a radial bin.
static double edge(const MiSinogramLayout *layout, double radius, int radial) {
  int offset = radial - layout->radial_bins / 2;
  return layout->bin_size > 0 ? (offset - 0.5) * layout->bin_size
                              : radius * sin(G_PI * (offset - 0.5) / layout->per_ring);
}

MiSinogramLayout mi_sinogram_layout_resampled(const MiSinogramLayout *layout,
                                              const MiScanner *scanner, double bin_size) {
  MiSinogramLayout result = *layout;
  result.bin_size = bin_size;
  if (bin_size == layout->bin_size)
    return result;
  double radius = mi_scanner_line_radius(scanner), reach = -edge(layout, radius, 0);
  double bins = bin_size > 0 ? reach / bin_size
                             : MIN(asin(MIN(reach / radius, 1)) * layout->per_ring / G_PI,
                                   (layout->per_ring - 2) / 2.0);
  result.radial_bins = 2 * (int)MIN(round(bins), G_MAXINT16) + 1;
  return result;
}

typedef struct {
  int from, to;
  float share;
} Overlap;

typedef struct {
  const MiSinogram *source;
  MiSinogram *target;
  GArray *overlaps;
} Resampling;

static GArray *list_overlaps(const MiSinogramLayout *source, const MiSinogramLayout *target,
                             double radius) {
  GArray *overlaps = g_array_new(FALSE, FALSE, sizeof(Overlap));
  for (int from = 0, to = 0; from < source->radial_bins && to < target->radial_bins;) {
    double low = edge(target, radius, to), high = edge(target, radius, to + 1);
    double end = edge(source, radius, from + 1);
    double length = MIN(high, end) - MAX(low, edge(source, radius, from));
    if (length > 0)
      g_array_append_vals(overlaps, &(Overlap){from, to, (float)(length / (high - low))}, 1);
    from += end <= high;
    to += end >= high;
  }
  return overlaps;
}

static void resample_rows(gsize first, gsize end, guint thread, gpointer data) {
  const Resampling *job = data;
  for (gsize row = first; row < end; row++) {
    const float *source = job->source->values + row * job->source->layout.radial_bins;
    float *target = job->target->values + row * job->target->layout.radial_bins;
    for (guint i = 0; i < job->overlaps->len; i++) {
      const Overlap *overlap = &g_array_index(job->overlaps, Overlap, i);
      target[overlap->to] += overlap->share * source[overlap->from];
    }
  }
}

MiSinogram *mi_sinogram_resample(const MiSinogram *sinogram, const MiScanner *scanner,
                                 double bin_size, int radial_bins, GError **error) {
  MiSinogramLayout layout = mi_sinogram_layout_resampled(&sinogram->layout, scanner, bin_size);
  layout.radial_bins = radial_bins ? radial_bins : layout.radial_bins;
  MiSinogram *result = mi_sinogram_new(&layout, error);
  if (!result)
    return NULL;
  result->duration = sinogram->duration;
  g_autoptr(GArray) overlaps =
      list_overlaps(&sinogram->layout, &layout, mi_scanner_line_radius(scanner));
  mi_parallel_for(result->count / layout.radial_bins, result->n_views, resample_rows,
                  &(Resampling){sinogram, result, overlaps});
  return result;
}
