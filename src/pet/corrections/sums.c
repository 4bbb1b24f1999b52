// Sums of counts over the lines of a crystal, a ring pair, a chord or a sinogram bin.
#include "base/parallel.h"
#include "pet/corrections/lines.h"

#include <string.h>

// FALSE for an event on no usable line.
static gboolean locate(const MiEvents *events, gsize event, const MiBinning *binning,
                       MiBinPlace *place) {
  const guint32 *ids = events->pairs + 2 * event;
  return mi_binning_pair_usable(binning, ids[0], ids[1]) &&
         mi_binning_locate(binning, ids[0], ids[1], place);
}

static MiLineSums new_sums(const MiBinning *binning) {
  return (MiLineSums){g_new0(double, binning->scanner->n_detectors),
                      g_new0(double, binning->n_ring_pairs), g_new0(double, binning->n_chords)};
}

void mi_line_sums_clear(MiLineSums *sums) {
  g_free(sums->crystals);
  g_free(sums->ring_pairs);
  g_free(sums->chords);
}

static void add_sums(MiLineSums *sums, double sign, const MiLineSums *other,
                     const MiBinning *binning) {
  for (gsize i = 0; i < binning->scanner->n_detectors; i++)
    sums->crystals[i] += sign * other->crystals[i];
  for (gsize i = 0; i < binning->n_ring_pairs; i++)
    sums->ring_pairs[i] += sign * other->ring_pairs[i];
  for (gsize i = 0; i < binning->n_chords; i++)
    sums->chords[i] += sign * other->chords[i];
  sums->total += sign * other->total;
}

void mi_line_sums_subtract(MiLineSums *sums, const MiLineSums *other, const MiBinning *binning) {
  add_sums(sums, -1, other, binning);
}

static void add_line(MiLineSums *sums, gsize ring_pair, gsize chord, const guint32 ids[2],
                     double value) {
  sums->crystals[ids[0]] += value;
  sums->crystals[ids[1]] += value;
  sums->ring_pairs[ring_pair] += value;
  sums->chords[chord] += value;
  sums->total += value;
}

typedef struct {
  const MiLineValues *values, *weights;
  const MiBinning *binning;
  MiLineSums *by_thread;
} Summing;

static void sum_ring_pairs(gsize first, gsize end, guint thread, gpointer data) {
  const Summing *job = data;
  MiLineSums sums = job->by_thread[thread];
  for (gsize pair = first; pair < end; pair++)
    for (gsize chord = 0; chord < job->binning->n_chords; chord++) {
      guint32 ids[2];
      float weight = mi_binning_usable_ends(job->binning, pair, chord, ids)
                         ? mi_line_value(job->weights, job->binning, pair, chord)
                         : 0;
      if (weight != 0)
        add_line(&sums, pair, chord, ids,
                 weight * mi_line_value(job->values, job->binning, pair, chord));
    }
  job->by_thread[thread].total = sums.total;
}

MiLineSums mi_line_sums(MiLineCounts counts, const MiLineValues *weights,
                        const MiBinning *binning) {
  MiLineSums sums = new_sums(binning);
  MiBinPlace place;
  for (gsize event = 0; counts.events && event < counts.events->count; event++)
    if (locate(counts.events, event, binning, &place))
      add_line(&sums, place.ring_pair, place.chord, counts.events->pairs + 2 * event,
               mi_events_weight(counts.events, event) *
                   mi_line_value(weights, binning, place.ring_pair, place.chord));
  if (counts.events)
    return sums;
  guint n_threads = mi_parallel_threads();
  g_autofree MiLineSums *by_thread = g_new(MiLineSums, n_threads);
  for (guint i = 0; i < n_threads; i++)
    by_thread[i] = new_sums(binning);
  mi_parallel_for(binning->n_ring_pairs, 1, sum_ring_pairs,
                  &(Summing){counts.values, weights, binning, by_thread});
  for (guint i = 0; i < n_threads; i++) {
    add_sums(&sums, 1, &by_thread[i], binning);
    mi_line_sums_clear(&by_thread[i]);
  }
  return sums;
}

typedef struct {
  const MiLineValues *values;
  const MiBinning *binning;
  const MiSinogramMap *map;
  gint32 *rows; // of `sums`, by plane; -1 for those not wanted
  float *sums;
} Gathering;

static gint32 plane_of(const Gathering *job, gsize ring_pair, int reversed) {
  return job->map ? job->map->pair_planes[2 * ring_pair + reversed] : (gint32)ring_pair;
}

// NULL where the line is not wanted.
static float *sum_for(const Gathering *job, gsize ring_pair, gsize chord) {
  const MiSinogramMap *map = job->map;
  gint32 plane = plane_of(job, ring_pair, map && map->chord_reversed[chord]);
  gint32 cell = map ? map->chord_cells[chord] : (gint32)chord;
  if (plane < 0 || cell < 0 || job->rows[plane] < 0)
    return NULL;
  return job->sums + job->rows[plane] * (map ? map->n_cells : job->binning->n_chords) + cell;
}

// Each plane is filled by one thread.
static void gather_planes(gsize first, gsize end, guint thread, gpointer data) {
  const Gathering *job = data;
  for (gsize pair = 0; pair < job->binning->n_ring_pairs; pair++) {
    gboolean mine[2];
    for (int reversed = 0; reversed < 2; reversed++) {
      gint32 plane = plane_of(job, pair, reversed);
      mine[reversed] = plane >= (gint32)first && plane < (gint32)end && job->rows[plane] >= 0;
    }
    for (gsize chord = 0; (mine[0] || mine[1]) && chord < job->binning->n_chords; chord++) {
      guint32 ids[2];
      float *sum =
          mine[job->map && job->map->chord_reversed[chord]] ? sum_for(job, pair, chord) : NULL;
      if (sum && mi_binning_usable_ends(job->binning, pair, chord, ids))
        *sum += mi_line_value(job->values, job->binning, pair, chord);
    }
  }
}

// NOLINTNEXTLINE(readability-non-const-parameter): the job writes to it
void mi_line_counts_gather(MiLineCounts counts, const MiBinning *binning, const MiSinogramMap *map,
                           const guint32 *planes, gsize n_planes, float *sums) {
  gsize all = map ? map->n_planes : binning->n_ring_pairs;
  g_autofree gint32 *rows = memset(g_new(gint32, all), -1, all * sizeof(gint32));
  for (gsize row = 0; row < (planes ? n_planes : all); row++)
    rows[planes ? planes[row] : row] = (gint32)row;
  Gathering job = {counts.values, binning, map, rows, sums};
  if (!counts.events) {
    mi_parallel_for(all, 1, gather_planes, &job);
    return;
  }
  for (gsize event = 0; event < counts.events->count; event++) {
    MiBinPlace place;
    float *sum = locate(counts.events, event, binning, &place)
                     ? sum_for(&job, place.ring_pair, place.chord)
                     : NULL;
    if (sum)
      *sum += mi_events_weight(counts.events, event);
  }
}
