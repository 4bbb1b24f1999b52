// Counts and weights are first gathered by slice and chord, then spread over the even sinogram.
// Their quotient is the mean, in which a line with a small factor has a small say.
#include "pet/rebin.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <math.h>

#define PROGRESS_STEPS 8
// Rounding leaves shares like this in the neighbours of a cell that is hit exactly.
#define NO_SHARE 1e-3

typedef struct {
  float angle, radial; // in cells
  float length;        // across the axis
} Chord;

typedef struct {
  double slice; // fractional
  float rise;
  int first, last; // the slices that it has a share in
} RingPair;

typedef struct {
  const MiRebinInput *input;
  const MiBinning *binning;
  MiSinograms *sinograms;
  Chord *chords;
  RingPair *ring_pairs;
  double reach;  // of a ring pair, in slices
  float *counts; // [slice][chord]
  gsize first_slice;
} Job;

static float slice_share(const Job *job, const RingPair *pair, int slice) {
  return (float)(1 - fabs(pair->slice - slice) / job->reach);
}

static void place_ring_pairs(Job *job, const MiGrid *grid) {
  const MiScanner *scanner = job->binning->scanner;
  g_autofree double *z = g_new0(double, scanner->layout.rings);
  for (int ring = 0; ring < scanner->layout.rings; ring++)
    z[ring] = mi_scanner_ring_z(scanner, ring);
  job->reach = MAX(1, mi_scanner_grid(scanner).voxel[MI_Z] / grid->voxel[MI_Z]);
  for (gsize i = 0; i < job->binning->n_ring_pairs; i++) {
    const guint16 *rings = job->binning->ring_pairs + 2 * i;
    double slice = mi_grid_index(grid, MI_Z, (z[rings[0]] + z[rings[1]]) / 2);
    double reach = job->reach * (1 - NO_SHARE), last = grid->size[MI_Z] - 1;
    gboolean used = abs(rings[0] - rings[1]) <= job->input->max_ring_difference;
    job->ring_pairs[i] = (RingPair){
        .slice = slice,
        .rise = (float)(z[rings[1]] - z[rings[0]]),
        .first = (int)CLAMP(ceil(slice - reach), 0, last + 1),
        .last = used ? (int)CLAMP(floor(slice + reach), -1, last) : -1,
    };
  }
}

static void place_chords(Job *job) {
  const MiBinning *binning = job->binning;
  const MiSinograms *sinograms = job->sinograms;
  for (gsize i = 0; i < binning->n_chords; i++) {
    const float *a = mi_scanner_position(binning->scanner, binning->chords[2 * i]);
    const float *b = mi_scanner_position(binning->scanner, binning->chords[2 * i + 1]);
    double x = b[MI_X] - a[MI_X], y = b[MI_Y] - a[MI_Y];
    double angle = fmod(atan2(x, -y) + G_PI, G_PI);
    double offset = a[MI_X] * cos(angle) + a[MI_Y] * sin(angle);
    job->chords[i] = (Chord){
        .angle = (float)(angle / G_PI * sinograms->n_angles),
        .radial = (float)(offset / sinograms->radial_step + (sinograms->n_radial - 1) / 2.0),
        .length = (float)hypot(x, y),
    };
  }
}

static void gather_events(const Job *job) {
  const MiEvents *events = job->input->counts.events;
  const MiBinning *binning = job->binning;
  for (gsize event = 0; event < events->count; event++) {
    const guint32 *ids = events->pairs + 2 * event;
    MiBinPlace place;
    if (!mi_binning_locate(binning, ids[0], ids[1], &place) ||
        !mi_binning_pair_usable(binning, ids[0], ids[1]) ||
        mi_line_value(job->input->factors, binning, place.ring_pair, place.chord) <= 0)
      continue;
    const RingPair *pair = &job->ring_pairs[place.ring_pair];
    for (int slice = pair->first; slice <= pair->last; slice++)
      job->counts[slice * binning->n_chords + place.chord] +=
          slice_share(job, pair, slice) * mi_events_weight(events, event);
  }
}

static float count_on(const Job *job, const MiLineValues *values, gsize ring_pair, gsize chord) {
  return values ? mi_line_value(values, job->binning, ring_pair, chord) : 0;
}

// An oblique line is longer than its flat stand-in, and weighs more by that ratio.
static void gather_bins(const Job *job, gsize ring_pair, float share, float *counts,
                        float *weights) {
  const MiRebinInput *input = job->input;
  for (gsize chord = 0; chord < job->binning->n_chords; chord++) {
    guint32 ids[2];
    if (!mi_binning_usable_ends(job->binning, ring_pair, chord, ids) ||
        (input->map && mi_sinogram_map_bin(input->map, ring_pair, chord) == MI_NO_BIN))
      continue;
    float factor = mi_line_value(input->factors, job->binning, ring_pair, chord);
    if (factor <= 0)
      continue;
    float slope = job->ring_pairs[ring_pair].rise / job->chords[chord].length;
    weights[chord] += share * factor * sqrtf(1 + slope * slope);
    counts[chord] += share * (count_on(job, input->counts.values, ring_pair, chord) -
                              count_on(job, input->randoms, ring_pair, chord) -
                              count_on(job, input->scatter, ring_pair, chord));
  }
}

typedef struct {
  double counts, weight;
} Cell;

// Bilinear. Past half a turn the sinogram goes on mirrored.
static void spread(Cell *cells, const MiSinograms *sinograms, const Chord *chord, float counts,
                   float weight) {
  for (int corner = 0; corner < 4; corner++) {
    double angle = floorf(chord->angle) + (float)(corner & 1);
    double radial = floorf(chord->radial) + (float)(corner >> 1);
    double share = (1 - fabs(chord->angle - angle)) * (1 - fabs(chord->radial - radial));
    if (share < NO_SHARE || radial < 0 || radial >= sinograms->n_radial)
      continue;
    if (angle >= sinograms->n_angles) {
      angle -= sinograms->n_angles;
      radial = sinograms->n_radial - 1 - radial;
    }
    Cell *cell = cells + (gsize)(angle * sinograms->n_radial + radial);
    cell->counts += share * counts;
    cell->weight += share * weight;
  }
}

static void fill_row(float *row, const Cell *cells, int count) {
  for (int i = 0, known = -1; i < count; i++) {
    if (cells[i].weight <= 0)
      continue;
    row[i] = (float)(cells[i].counts / cells[i].weight);
    for (int hole = known + 1; known >= 0 && hole < i; hole++)
      row[hole] = row[known] + (row[i] - row[known]) * (float)(hole - known) / (float)(i - known);
    known = i;
  }
}

static void rebin_slice(const Job *job, int slice) {
  MiSinograms *sinograms = job->sinograms;
  gsize n_chords = job->binning->n_chords, n_radial = sinograms->n_radial;
  float *counts = job->counts + slice * n_chords;
  g_autofree float *weights = g_new0(float, n_chords);
  for (gsize i = 0; i < job->binning->n_ring_pairs; i++) {
    const RingPair *pair = &job->ring_pairs[i];
    if (slice >= pair->first && slice <= pair->last)
      gather_bins(job, i, slice_share(job, pair, slice), counts, weights);
  }
  g_autofree Cell *cells = g_new0(Cell, sinograms->n_angles * n_radial);
  for (gsize chord = 0; chord < n_chords; chord++)
    if (weights[chord] > 0)
      spread(cells, sinograms, &job->chords[chord], counts[chord], weights[chord]);
  for (gsize angle = 0; angle < (gsize)sinograms->n_angles; angle++)
    fill_row(sinograms->values + (angle * sinograms->n_slices + slice) * n_radial,
             cells + angle * n_radial, sinograms->n_radial);
}

static void rebin_slices(gsize first, gsize end, guint thread, gpointer data) {
  const Job *job = data;
  for (gsize slice = first; slice < end; slice++)
    rebin_slice(job, (int)(job->first_slice + slice));
}

// The lines of a ring lie half a crystal apart at the centre.
static MiSinograms *new_sinograms(const MiScanner *scanner, int n_slices, GError **error) {
  MiSinograms shape = {
      .n_angles = scanner->layout.per_ring / 2,
      .n_slices = n_slices,
      .radial_step = mi_scanner_pitch(scanner) / 2,
  };
  double half = ceil(mi_scanner_field_radius(scanner) / shape.radial_step);
  shape.n_radial = 2 * (int)MIN(half, MI_GRID_MAX_SIZE) + 1;
  gsize count = (gsize)shape.n_angles * shape.n_slices * shape.n_radial;
  MiSinograms *sinograms =
      mi_allocate(1, sizeof shape + count * sizeof(float), _("The rebinned data"), error);
  if (sinograms)
    *sinograms = shape;
  return sinograms;
}

MiSinograms *mi_rebin(const MiRebinInput *input, const MiBinning *binning, const MiGrid *grid,
                      const MiTask *task, GError **error) {
  gsize n_slices = grid->size[MI_Z], run = MAX(n_slices / PROGRESS_STEPS, mi_parallel_threads());
  g_autofree MiSinograms *sinograms = new_sinograms(binning->scanner, (int)n_slices, error);
  g_autofree float *counts = sinograms ? mi_allocate(n_slices * binning->n_chords, sizeof(float),
                                                     _("The rebinned data"), error)
                                       : NULL;
  if (!counts)
    return NULL;
  g_autofree Chord *chords = g_new(Chord, binning->n_chords);
  g_autofree RingPair *ring_pairs = g_new(RingPair, binning->n_ring_pairs);
  Job job = {input, binning, sinograms, chords, ring_pairs, .counts = counts};
  place_chords(&job);
  place_ring_pairs(&job, grid);
  if (input->counts.events)
    gather_events(&job);
  for (; job.first_slice < n_slices; job.first_slice += run) {
    if (!mi_task_step(task, _("Rebinning"), (double)job.first_slice / (double)n_slices, error))
      return NULL;
    mi_parallel_for(MIN(run, n_slices - job.first_slice), 1, rebin_slices, &job);
  }
  return g_steal_pointer(&sinograms);
}
