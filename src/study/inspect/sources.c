#include "study/inspect/sources.h"

#include "base/memory.h"
#include "base/units.h"
#include "io/pet/data.h"

gboolean mi_scan_has_counts(const MiPetScan *scan) {
  return scan && ((scan->events && scan->events->ends) ||
                  (scan->binning && (scan->events || scan->histogram)));
}

gboolean mi_scan_is_compressed(const MiPetScan *scan) {
  const MiSinogram *read = scan && scan->file ? scan->file->data->sinogram : NULL;
  return read && (read->layout.span > 1 || read->layout.mashing > 1 || read->layout.bin_size > 0);
}

static gboolean same_scanner(const MiScanner *a, const MiScanner *b) {
  if (!a || !b)
    return a == b;
  gsize shapes[2][3];
  mi_binning_shape(&a->layout, shapes[0]);
  mi_binning_shape(&b->layout, shapes[1]);
  return a->n_detectors == b->n_detectors && a->block_positions == b->block_positions &&
         memcmp(shapes[0], shapes[1], sizeof shapes[0]) == 0 &&
         memcmp(a->active, b->active, a->n_detectors) == 0 &&
         memcmp((const char *)a->positions, (const char *)b->positions,
                3 * sizeof(float) * a->n_detectors) == 0;
}

gboolean mi_scan_same_counts(const MiPetScan *a, const MiPetScan *b) {
  return a && b && a->histogram == b->histogram && a->tof_histogram == b->tof_histogram &&
         a->events == b->events && a->line_values == b->line_values && a->tof_bins == b->tof_bins &&
         a->tof_flip == b->tof_flip && a->tof.n_bins == b->tof.n_bins &&
         a->tof.bin_width == b->tof.bin_width && same_scanner(a->scanner, b->scanner);
}

static double tof_bin_ps(const MiPetScan *scan) {
  return scan->tof.bin_width / mi_tof_ps_to_mm(1);
}

// Listed lines may come with values, or with TOF bins, in arrays of their own.
static MiCounts *count_lines(const MiPetScan *scan, const MiTask *task, GError **error) {
  MiEvents lines = *scan->events;
  g_autofree float *weights = NULL, *times = NULL;
  if (scan->line_values && lines.count > 0) {
    gsize each = scan->line_values->count / lines.count;
    if (!(lines.weights = weights = mi_allocate(lines.count, sizeof(float), _("The lines"), error)))
      return NULL;
    for (gsize i = 0; i < each * lines.count; i++)
      weights[i / each] += mi_array_get(scan->line_values, i);
  }
  gboolean binned = scan->tof.n_bins > 0 && scan->tof.bin_width > 0;
  if (scan->tof_bins && binned) {
    if (!(lines.tof = times = mi_allocate(lines.count, sizeof(float), _("The lines"), error)))
      return NULL;
    for (gsize i = 0; i < lines.count; i++)
      times[i] =
          (mi_array_get(scan->tof_bins, i) - (scan->tof.n_bins - 1) / 2.0) * tof_bin_ps(scan);
  }
  MiCounts *counts = mi_counts_from_events(&lines, scan->binning, scan->tof_flip, task, error);
  if (counts && counts->tof && binned) {
    counts->tof_bins = scan->tof.n_bins;
    counts->tof_reach = scan->tof.n_bins * tof_bin_ps(scan) / 2;
    counts->tof_binned = times != NULL;
  }
  return counts;
}

MiCounts *mi_scan_counts(const MiPetScan *scan, const MiTask *task, GError **error) {
  if (scan->events)
    return count_lines(scan, task, error);
  if (mi_scan_is_compressed(scan))
    mi_task_note(
        task,
        _("This sinogram has merged the lines of neighbouring detectors. Each bin is shared out "
          "equally, so faults of single crystals and rings are blurred, and may be missed."));
  MiCounts *counts = mi_counts_from_histogram(scan->histogram, scan->binning);
  if (scan->tof_histogram && scan->tof.bin_width > 0)
    mi_counts_add_tof(counts, scan->tof_histogram, (scan->tof_flip ? -1 : 1) * tof_bin_ps(scan));
  return counts;
}

MiCounts *mi_counts_read_other(const char *path, const MiPetScan *scan, const MiCounts *like,
                               double *factor, const MiTask *task, GError **error) {
  g_autoptr(MiPetData) data =
      mi_pet_data_read(path, &(MiPetReadOptions){scan->scanner}, task, error);
  if (!data)
    return NULL;
  if (like->free_ends || (data->events && !data->events->pairs))
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("“%s” cannot be compared: events with free coordinates share no bins."),
                        path);
  if (!mi_pet_data_check_fit(data, scan->scanner, path, error) ||
      (data->histogram && !mi_histogram_check_values(data->histogram, TRUE, path, NULL, error)))
    return NULL;
  g_autoptr(MiCounts) other =
      data->histogram
          ? mi_counts_from_histogram(data->histogram, like->binning)
          : mi_counts_from_events(data->events, like->binning, scan->tof_flip, task, error);
  double totals[2];
  if (!other || !mi_counts_total(like, &totals[0], task, error) ||
      !mi_counts_total(other, &totals[1], task, error))
    return NULL;
  if (!(totals[1] > 0))
    return mi_fail_null(error, MI_ERROR_MISMATCH, _("“%s” holds no counts to compare with."), path);
  *factor = totals[0] / totals[1];
  return g_steal_pointer(&other);
}

static float *expect(const guint32 *ring_pairs, gsize count, gpointer data, GError **error) {
  const MiExpectation *expectation = data;
  return mi_pet_scan_expect(expectation->scan, &expectation->grid, expectation->image, ring_pairs,
                            count, error);
}

MiExpectation *mi_expectation_new(const MiPetScan *scan, const MiVolume *volume,
                                  MiCompute *compute) {
  MiExpectation *expectation = g_new(MiExpectation, 1);
  *expectation = (MiExpectation){mi_counts_from_source(expect, expectation, scan->binning), scan,
                                 volume->grid, mi_volume_to_vector(volume, compute)};
  return expectation;
}

void mi_expectation_free(MiExpectation *expectation) {
  mi_counts_unref(expectation->counts);
  g_clear_pointer(&expectation->image, mi_buffer_unref);
  g_free(expectation);
}
