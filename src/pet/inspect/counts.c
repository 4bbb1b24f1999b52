#include "pet/inspect/counts.h"

#include "base/memory.h"
#include "pet/inspect/contrast.h"
#include "pet/inspect/free-ends.h"

#include <math.h>

#define SAMPLES 50000
#define TOF_BINS 13
#define EVENTS_PER_STEP (1 << 20)
// Some values may have been rescaled, and the data still be counts.
#define WHOLE_SHARE 0.6
#define WHOLE_SLACK 0.02
// Beyond this, every float is a whole number.
#define MOST_MULTIPLE 1e6

static MiCounts *counts_new(MiBinning *binning) {
  MiCounts *counts = g_atomic_rc_box_new0(MiCounts);
  counts->binning = mi_binning_ref(binning);
  counts->quantum = 1;
  return counts;
}

static void counts_clear(gpointer data) {
  MiCounts *counts = data;
  mi_binning_unref(counts->binning);
  g_clear_pointer(&counts->histogram, mi_histogram_unref);
  g_clear_pointer(&counts->tof_histogram, mi_array_unref);
  g_free(counts->starts);
  g_free(counts->chords);
  g_free(counts->weights);
  g_free(counts->tof);
}

MiCounts *mi_counts_ref(MiCounts *counts) {
  return g_atomic_rc_box_acquire(counts);
}

void mi_counts_unref(MiCounts *counts) {
  g_atomic_rc_box_release_full(counts, counts_clear);
}

// Odd, so that it does not keep to one parity of radial bin.
static gsize sampling_stride(gsize count) {
  return count / SAMPLES | 1;
}

static gboolean divides_most(double step, const double *values, gsize count) {
  gsize multiples = 0;
  for (gsize i = 0; i < count; i++) {
    double times = values[i] / step;
    multiples += times > 0.5 && times < MOST_MULTIPLE && fabs(times - round(times)) < WHOLE_SLACK;
  }
  return multiples >= WHOLE_SHARE * count;
}

// The step between the values, where they are counts or counts times a constant; otherwise 0.
static double whole_quantum(const float *values, gsize count) {
  g_autofree double *sample = g_new(double, 2 * SAMPLES), *steps = g_new(double, 2 * SAMPLES);
  gsize taken = 0, distinct = 0;
  for (gsize i = 0; i < count; i += sampling_stride(count))
    if (values[i] > 0)
      sample[taken++] = values[i];
  double median = mi_quantile(sample, taken, 0.5);
  for (gsize i = 0; i < taken && sample[i] <= median; i++)
    if (i == 0 || sample[i] > sample[i - 1])
      steps[distinct++] = sample[i] - (i ? sample[i - 1] : 0);
  double step = mi_quantile(steps, distinct, 0.5);
  double whole = divides_most(1, sample, taken);
  return step > whole && divides_most(step, sample, taken) ? step : whole;
}

// From second differences between bins `step` apart. The object adds to them, so it is too large.
static double quantum_along(const MiHistogram *histogram, gsize step) {
  const float *values = histogram->values;
  double squares = 0, sum = 0;
  for (gsize i = step; i + step < histogram->count; i += sampling_stride(histogram->count)) {
    squares += pow((double)values[i - step] - 2.0 * values[i] + values[i + step], 2);
    sum += fabs(values[i - step]) + 4 * fabs(values[i]) + fabs(values[i + step]);
  }
  return squares > 0 ? squares / sum : NAN;
}

static double histogram_quantum(const MiHistogram *histogram) {
  double least = fmin(quantum_along(histogram, 2 * histogram->shape[2]),
                      quantum_along(histogram, histogram->shape[1] * histogram->shape[2]));
  return isnan(least) ? 1 : least;
}

// An upper limit: it takes each weight for a single event's.
static double weights_quantum(const float *weights, gsize count) {
  double squares = 0, sum = 0;
  for (gsize i = 0; i < count; i += sampling_stride(count)) {
    squares += (double)weights[i] * weights[i];
    sum += fabs(weights[i]);
  }
  return sum > 0 ? squares / sum : 1;
}

MiCounts *mi_counts_from_histogram(MiHistogram *histogram, MiBinning *binning) {
  MiCounts *counts = counts_new(binning);
  counts->histogram = mi_histogram_ref(histogram);
  double whole = whole_quantum(histogram->values, histogram->count);
  counts->quantum = whole > 0 ? whole : histogram_quantum(histogram);
  return counts;
}

void mi_counts_add_tof(MiCounts *counts, MiArray *tof_histogram, double width) {
  counts->tof_histogram = mi_array_ref(tof_histogram);
  counts->tof_bins = tof_histogram->count / counts->histogram->count;
  counts->tof_reach = fabs(width) * counts->tof_bins / 2;
  counts->tof_binned = TRUE;
  counts->tof = g_new(float, counts->tof_bins);
  for (int bin = 0; bin < counts->tof_bins; bin++)
    counts->tof[bin] = (bin - (counts->tof_bins - 1) / 2.0) * width;
}

MiCounts *mi_counts_from_source(MiPlaneSource source, gpointer data, MiBinning *binning) {
  MiCounts *counts = counts_new(binning);
  counts->source = source;
  counts->source_data = data;
  return counts;
}

static double tof_reach(const float *tof, gsize count) {
  g_autofree double *sample = g_new(double, 2 * SAMPLES);
  gsize taken = 0;
  for (gsize i = 0; i < count; i += sampling_stride(count))
    sample[taken++] = fabs(tof[i]);
  double reach = 1.1 * mi_quantile(sample, taken, 0.999);
  return reach > 0 ? reach : 1;
}

static gboolean locate_event(const MiEvents *events, const MiBinning *binning, gsize event,
                             MiBinPlace *place) {
  guint32 ids[2];
  if (events->pairs)
    memcpy(ids, events->pairs + 2 * event, sizeof ids);
  else if (!mi_free_ends_detectors(binning->scanner, events->ends + 6 * event, ids))
    return FALSE;
  return ids[0] != ids[1] && mi_binning_locate(binning, ids[0], ids[1], place);
}

static gboolean allocate_events(MiCounts *counts, const MiEvents *events, gsize count,
                                GError **error) {
  const char *what = _("The sorted list of events");
  return (counts->chords = mi_allocate(count + 1, sizeof(guint32), what, error)) &&
         (!events->weights ||
          (counts->weights = mi_allocate(count + 1, sizeof(float), what, error))) &&
         (!events->tof || (counts->tof = mi_allocate(count + 1, sizeof(float), what, error)));
}

// A counting sort: the first pass sizes the ring pairs, and the second fills them.
static gboolean sort_events(MiCounts *counts, const MiEvents *events, gboolean flip_tof,
                            const MiTask *task, GError **error) {
  gsize n_ring_pairs = counts->binning->n_ring_pairs;
  counts->starts = g_new0(gsize, n_ring_pairs + 1);
  g_autofree gsize *filled = g_new0(gsize, n_ring_pairs);
  for (int pass = 0; pass < 2; pass++) {
    for (gsize event = 0; event < events->count; event++) {
      if (event % EVENTS_PER_STEP == 0 &&
          !mi_task_step(task, _("Sorting events"), (pass + (double)event / events->count) / 2,
                        error))
        return FALSE;
      MiBinPlace place;
      if (!locate_event(events, counts->binning, event, &place))
        continue;
      gsize slot = filled[place.ring_pair]++;
      if (pass == 0)
        continue;
      counts->chords[slot] = place.chord;
      if (events->weights)
        counts->weights[slot] = events->weights[event];
      if (events->tof)
        counts->tof[slot] = place.swapped == !flip_tof ? -events->tof[event] : events->tof[event];
    }
    if (pass == 1)
      break;
    for (gsize pair = 0; pair < n_ring_pairs; pair++) {
      counts->starts[pair + 1] = counts->starts[pair] + filled[pair];
      filled[pair] = counts->starts[pair];
    }
    if (!allocate_events(counts, events, counts->starts[n_ring_pairs], error))
      return FALSE;
  }
  return TRUE;
}

MiCounts *mi_counts_from_events(const MiEvents *events, MiBinning *binning, gboolean flip_tof,
                                const MiTask *task, GError **error) {
  g_autoptr(MiBinning) used =
      events->pairs ? mi_binning_ref(binning) : mi_free_ends_binning(events, error);
  if (!used)
    return NULL;
  g_autoptr(MiCounts) counts = counts_new(used);
  counts->free_ends = !events->pairs;
  if (!sort_events(counts, events, flip_tof, task, error))
    return NULL;
  if (events->weights) {
    double whole = whole_quantum(events->weights, events->count);
    counts->quantum = whole > 0 ? whole : weights_quantum(events->weights, events->count);
  }
  if (events->tof) {
    counts->tof_bins = TOF_BINS;
    counts->tof_reach = tof_reach(events->tof, events->count);
  }
  return g_steal_pointer(&counts);
}

MiEntries mi_counts_entries(const MiCounts *counts, gsize ring_pair) {
  gsize n_chords = counts->binning->n_chords;
  if (counts->histogram)
    return (MiEntries){n_chords, .values = counts->histogram->values + ring_pair * n_chords};
  gsize start = counts->starts[ring_pair];
  return (MiEntries){
      .count = counts->starts[ring_pair + 1] - start,
      .chords = counts->chords + start,
      .values = counts->weights ? counts->weights + start : NULL,
      .tof = counts->tof ? counts->tof + start : NULL,
  };
}

gssize mi_ray_between(const MiBinning *binning, MiDetector from, MiDetector to) {
  MiBinPlace place;
  const MiScanner *scanner = binning->scanner;
  if (!mi_binning_locate(binning, mi_scanner_id(scanner, from.position, 0, from.layer),
                         mi_scanner_id(scanner, to.position, 0, to.layer), &place))
    return -1;
  return 2 * (gssize)place.chord + place.swapped;
}
