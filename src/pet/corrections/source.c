#include "pet/corrections/source.h"

#include "pet/corrections/attenuation.h"

#define SEARCH_HALVINGS 9
#define RADIUS_TRIALS 24

double mi_source_crossing(const MiSource *source, const MiChordLine *line) {
  double offset = mi_chord_offset(line, source->centre[0], source->centre[1]);
  return 2 * sqrt(fmax(source->radius * source->radius - offset * offset, 0));
}

double mi_source_response(const MiSource *source, double length) {
  return source->kind == MI_SOURCE_WATER ? length * expf((float)(-MI_WATER_PER_CM / 10 * length))
                                         : length;
}

// The mean counts of each chord's lines.
typedef struct {
  MiChordLine *lines;
  double *means;
  gsize count;
} Profile;

// Fits  level · (response + background)  by least squares, and returns the variance explained.
static double explain(MiSource *source, const Profile *profile) {
  double sum = 0, squares = 0, measured = 0, products = 0, count = (double)profile->count;
  for (gsize i = 0; i < profile->count; i++) {
    double length = mi_source_crossing(source, &profile->lines[i]);
    double response = length > 0 ? mi_source_response(source, length) : 0;
    sum += response;
    squares += response * response;
    measured += profile->means[i];
    products += response * profile->means[i];
  }
  double variance = squares - sum * sum / count, covariance = products - sum * measured / count;
  if (!(variance > 0 && covariance > 0))
    return 0;
  source->background = fmax((measured * variance / covariance - sum) / count, 0);
  return covariance * covariance / variance;
}

static gboolean try_source(MiSource *best, double *best_score, MiSource trial,
                           const Profile *profile) {
  double score = explain(&trial, profile);
  if (score <= *best_score)
    return FALSE;
  *best = trial;
  *best_score = score;
  return TRUE;
}

// A pattern search, from the centred circle that fits best.
static void find_circle(MiSource *source, const Profile *profile, double field) {
  double score = 0;
  for (int i = 1; i <= RADIUS_TRIALS; i++)
    try_source(source, &score, (MiSource){source->kind, .radius = field * i / RADIUS_TRIALS},
               profile);
  for (int halvings = 0; halvings < SEARCH_HALVINGS;) {
    gboolean moved = FALSE;
    for (int move = 0; move < 6; move++) {
      MiSource trial = *source;
      double *value = move < 4 ? &trial.centre[move / 2] : &trial.radius;
      *value += ldexp(move % 2 ? field : -field, -4 - halvings);
      moved |= trial.radius > 0 && trial.radius <= 2 * field &&
               try_source(source, &score, trial, profile);
    }
    halvings += !moved;
  }
}

// The cylinder ends where the direct planes fall below half of the best one.
static void find_ends(MiSource *source, const MiLineSums *net, const MiLineSums *lines,
                      const MiBinning *binning) {
  int rings = binning->scanner->layout.rings, first = rings, last = -1;
  g_autofree double *means = g_new0(double, rings);
  double best = 0;
  for (int ring = 0; ring < rings; ring++) {
    gint32 pair = binning->ring_pair_at[ring * rings + ring];
    means[ring] = lines->ring_pairs[pair] > 0 ? net->ring_pairs[pair] / lines->ring_pairs[pair] : 0;
    best = fmax(best, means[ring]);
  }
  for (int ring = 0; ring < rings; ring++)
    if (means[ring] > best / 2) {
      first = MIN(first, ring);
      last = ring;
    }
  source->ends[0] = first > 0 && last >= 0 ? mi_scanner_ring_z(binning->scanner, first) : -INFINITY;
  source->ends[1] =
      last < rings - 1 && last >= 0 ? mi_scanner_ring_z(binning->scanner, last) : INFINITY;
}

MiSource mi_source_find(MiSourceKind kind, const MiLineSums *net, const MiBinning *binning) {
  MiSource source = {kind, .ends = {-INFINITY, INFINITY}};
  if (kind == MI_SOURCE_FLAT)
    return source;
  g_auto(MiLineSums) lines = mi_line_sums((MiLineCounts){0}, NULL, binning);
  g_autofree MiChordLine *chords = g_new(MiChordLine, binning->n_chords);
  g_autofree double *means = g_new(double, binning->n_chords);
  Profile profile = {chords, means};
  for (gsize chord = 0; chord < binning->n_chords; chord++)
    if (lines.chords[chord] > 0) {
      chords[profile.count] = mi_chord_line(binning, chord);
      means[profile.count++] = net->chords[chord] / lines.chords[chord];
    }
  find_circle(&source, &profile, mi_scanner_field_radius(binning->scanner));
  find_ends(&source, net, &lines, binning);
  return source;
}
