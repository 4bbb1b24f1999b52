#include "pet/inspect/sums.h"

#include "base/memory.h"
#include "base/parallel.h"

#define VALUES_PER_BATCH (1 << 24)

gboolean mi_rings_contain(MiRings rings, int from, int to) {
  switch (rings.kind) {
  case MI_RINGS_SEGMENT:
    return to - from == rings.first;
  case MI_RINGS_PAIR:
    return from == rings.first && to == rings.second;
  case MI_RINGS_TOUCHING:
    return (from >= rings.first && from <= rings.second) ||
           (to >= rings.first && to <= rings.second);
  default:
    return TRUE;
  }
}

void mi_rings_typical(MiRings rings, int count, int pair[2]) {
  int difference = rings.kind == MI_RINGS_SEGMENT ? rings.first : 0;
  pair[0] = rings.kind == MI_RINGS_PAIR       ? rings.first
            : rings.kind == MI_RINGS_TOUCHING ? (rings.first + rings.second) / 2
                                              : (count - 1 - difference) / 2;
  pair[1] = rings.kind == MI_RINGS_PAIR ? rings.second : pair[0] + difference;
}

char *mi_rings_describe(MiRings rings) {
  switch (rings.kind) {
  case MI_RINGS_SEGMENT:
    return g_strdup_printf(rings.first ? _("ring difference %+d") : _("ring difference %d"),
                           rings.first);
  case MI_RINGS_PAIR:
    return g_strdup_printf(_("ring %d to ring %d"), rings.first, rings.second);
  case MI_RINGS_TOUCHING:
    if (rings.first == rings.second)
      return g_strdup_printf(_("lines that end in ring %d"), rings.first);
    return g_strdup_printf(_("lines that end in rings %d–%d"), rings.first, rings.second);
  default:
    return g_strdup(_("all ring pairs"));
  }
}

// One ring pair, read in one direction.
typedef struct {
  MiEntries entries;
  gsize stride; // between values
  double tof;   // of all entries, where they have none of their own
  int backwards;
  gsize cell; // in a table of ring pairs
  const guint32 *chord_ends;
  const guint8
      *active[2]; // of the chords' ends by their id in ring 0; NULL where nothing is masked
} Pass;

typedef struct Sum Sum;

struct Sum {
  void (*add)(const Sum *sum, const Pass *pass, double *totals);
  gsize length;
  const MiCounts *counts;
  const guint8 *chosen; // may be NULL
  const float *ray_weights;
  MiTofWindow window;
  const MiTask *task;

  gboolean timed; // the window matters
  const guint32 *batch;
  float *computed; // the batch's values, where they come from a source
  double *totals;  // [thread][length]
};

static inline float pass_value(const Pass *pass, gsize entry, gsize chord) {
  if (pass->active[0] && !(pass->active[0][pass->chord_ends[2 * chord]] &&
                           pass->active[1][pass->chord_ends[2 * chord + 1]]))
    return 0;
  return mi_entries_value(&pass->entries, entry * pass->stride);
}

static inline double pass_tof(const Pass *pass, gsize entry) {
  double tof = pass->entries.tof ? pass->entries.tof[entry] : pass->tof;
  return pass->backwards ? -tof : tof;
}

static inline gboolean in_window(const Sum *sum, const Pass *pass, gsize entry) {
  return !sum->timed ||
         (pass_tof(pass, entry) >= sum->window.low && pass_tof(pass, entry) < sum->window.high);
}

static void add_by_ray(const Sum *sum, const Pass *pass, double *totals) {
  for (gsize entry = 0; entry < pass->entries.count; entry++) {
    gsize chord = mi_entries_chord(&pass->entries, entry);
    if (in_window(sum, pass, entry))
      totals[2 * chord + pass->backwards] += pass_value(pass, entry, chord);
  }
}

static void add_by_rings(const Sum *sum, const Pass *pass, double *totals) {
  double total = 0;
  for (gsize entry = 0; entry < pass->entries.count; entry++) {
    gsize chord = mi_entries_chord(&pass->entries, entry);
    float weight = sum->ray_weights[2 * chord + pass->backwards];
    if (weight != 0 && in_window(sum, pass, entry))
      total += weight * pass_value(pass, entry, chord);
  }
  totals[pass->cell] += total;
}

static void add_by_tof(const Sum *sum, const Pass *pass, double *totals) {
  double bins_per_ps = sum->length / (sum->window.high - sum->window.low);
  for (gsize entry = 0; entry < pass->entries.count; entry++) {
    gsize chord = mi_entries_chord(&pass->entries, entry);
    double bin = (pass_tof(pass, entry) - sum->window.low) * bins_per_ps;
    if (bin >= 0 && bin < sum->length)
      totals[(gsize)bin] +=
          sum->ray_weights[2 * chord + pass->backwards] * pass_value(pass, entry, chord);
  }
}

static gsize cell_of(const MiBinning *binning, gsize ring_pair, int backwards) {
  const guint16 *rings = binning->ring_pairs + 2 * ring_pair;
  return rings[backwards] * binning->scanner->layout.rings + rings[!backwards];
}

static gboolean is_chosen(const Sum *sum, gsize ring_pair, int backwards) {
  return !sum->chosen || sum->chosen[cell_of(sum->counts->binning, ring_pair, backwards)];
}

// A histogram with time of flight is read one TOF bin at a time.
static void add_pass(const Sum *sum, Pass pass, gsize ring_pair, double *totals) {
  const MiCounts *counts = sum->counts;
  if (!sum->timed || !counts->tof_histogram) {
    sum->add(sum, &pass, totals);
    return;
  }
  pass.stride = counts->tof_bins;
  pass.entries.values =
      (const float *)counts->tof_histogram->values + ring_pair * pass.entries.count * pass.stride;
  for (int bin = 0; bin < counts->tof_bins; bin++, pass.entries.values++) {
    pass.tof = counts->tof[bin];
    if (in_window(sum, &pass, 0))
      sum->add(sum, &pass, totals);
  }
}

static void add_ring_pairs(gsize first, gsize end, guint thread, gpointer data) {
  const Sum *sum = data;
  const MiBinning *binning = sum->counts->binning;
  const MiScanner *scanner = binning->scanner;
  for (gsize i = first; i < end && !mi_task_is_cancelled(sum->task); i++) {
    gsize ring_pair = sum->batch[i];
    Pass pass = {.stride = 1, .chord_ends = binning->chords};
    pass.entries = sum->computed ? (MiEntries){binning->n_chords,
                                               .values = sum->computed + i * binning->n_chords}
                                 : mi_counts_entries(sum->counts, ring_pair);
    for (int side = 0; side < 2 && scanner->mask; side++)
      pass.active[side] =
          scanner->active + mi_scanner_id(scanner, 0, binning->ring_pairs[2 * ring_pair + side], 0);
    for (pass.backwards = 0; pass.backwards < 2; pass.backwards++) {
      pass.cell = cell_of(binning, ring_pair, pass.backwards);
      if (is_chosen(sum, ring_pair, pass.backwards))
        add_pass(sum, pass, ring_pair, sum->totals + thread * sum->length);
    }
  }
}

static double *run_sum(Sum sum, GError **error) {
  const MiCounts *counts = sum.counts;
  sum.timed = counts->tof && sum.window.low != sum.window.high;
  const MiBinning *binning = counts->binning;
  g_autofree guint32 *ring_pairs = g_new(guint32, binning->n_ring_pairs);
  gsize count = 0;
  for (gsize pair = 0; pair < binning->n_ring_pairs; pair++)
    if (is_chosen(&sum, pair, 0) || is_chosen(&sum, pair, 1))
      ring_pairs[count++] = pair;

  gsize batch = counts->source ? MIN(count, VALUES_PER_BATCH / binning->n_chords + 1) : count;

  gsize threads = CLAMP(count, 1, mi_parallel_threads());
  g_autofree double *totals =
      mi_allocate(threads * sum.length, sizeof(double), _("The picture"), error);
  if (!totals)
    return NULL;

  sum.totals = totals;
  for (gsize done = 0; done < count; done += batch) {
    gsize now = MIN(batch, count - done);
    sum.batch = ring_pairs + done;
    g_autofree float *computed = NULL;
    if (counts->source &&
        !(sum.computed = computed = counts->source(sum.batch, now, counts->source_data, error)))
      return NULL;
    mi_parallel_for(now, 1, add_ring_pairs, &sum);
    if (!mi_task_step(sum.task, _("Summing counts"), (double)(done + now) / count, error))
      return NULL;
  }
  for (gsize thread = 1; thread < threads; thread++)
    for (gsize i = 0; i < sum.length; i++)
      totals[i] += totals[thread * sum.length + i];
  return g_steal_pointer(&totals);
}

double *mi_sum_rays(const MiCounts *counts, const guint8 *chosen, MiTofWindow window,
                    const MiTask *task, GError **error) {
  gsize rays = 2 * counts->binning->n_chords;
  return run_sum((Sum){add_by_ray, rays, counts, chosen, NULL, window, task}, error);
}

double *mi_sum_rings(const MiCounts *counts, const float *ray_weights, MiTofWindow window,
                     const MiTask *task, GError **error) {
  gsize rings = counts->binning->scanner->layout.rings;
  return run_sum((Sum){add_by_rings, rings * rings, counts, NULL, ray_weights, window, task},
                 error);
}

double *mi_sum_tof(const MiCounts *counts, const guint8 *chosen, const float *ray_weights,
                   MiTofWindow window, int bins, const MiTask *task, GError **error) {
  g_return_val_if_fail(counts->tof, NULL);
  return run_sum((Sum){add_by_tof, bins, counts, chosen, ray_weights, window, task}, error);
}
