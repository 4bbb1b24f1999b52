// Each component in turn is scaled until the model's sums over its groups of lines match the
// measured ones, which climbs the Poisson likelihood.
#include "pet/corrections/normalise.h"

// Shorter crossings of the cylinder depend too much on where exactly its edge is.
#define LEAST_CROSSING_PER_RADIUS 0.7
// Every line has two crystals, so a full step would overshoot.
#define CRYSTAL_STEP 0.75

static const MiLineIndex turns[] = {MI_BY_CRYSTAL,   MI_BY_CRYSTAL,  MI_BY_CRYSTAL, MI_BY_CHORD,
                                    MI_BY_RING_PAIR, MI_BY_CRYSTAL,  MI_BY_CRYSTAL, MI_BY_CRYSTAL,
                                    MI_BY_CHORD,     MI_BY_RING_PAIR};

typedef struct {
  float length, crossing; // the crossing is 0 for a chord that is not used
  float enter, leave;     // as fractions of the length
} Chord;

typedef struct {
  const MiBinning *binning;
  MiSource source;
  Chord *chords;
  double *ring_z;
} Scene;

// Whether the line crosses the cylinder from wall to wall.
static float is_used(gsize ring_pair, gsize index, gconstpointer data) {
  const Scene *scene = data;
  const Chord *chord = &scene->chords[index];
  const guint16 *rings = scene->binning->ring_pairs + 2 * ring_pair;
  double start = scene->ring_z[rings[0]], rise = scene->ring_z[rings[1]] - start;
  double enter = start + chord->enter * rise, leave = start + chord->leave * rise;
  return chord->crossing > 0 && MIN(enter, leave) > scene->source.ends[0] &&
                 MAX(enter, leave) < scene->source.ends[1]
             ? 1
             : 0;
}

static float response(gsize ring_pair, gsize index, gconstpointer data) {
  const Scene *scene = data;
  if (scene->source.kind == MI_SOURCE_FLAT)
    return 1;
  const Chord *chord = &scene->chords[index];
  const guint16 *rings = scene->binning->ring_pairs + 2 * ring_pair;
  float slope = (float)(scene->ring_z[rings[1]] - scene->ring_z[rings[0]]) / chord->length;
  return (float)(mi_source_response(&scene->source, chord->crossing * sqrtf(1 + slope * slope)) +
                 scene->source.background);
}

static Chord cross(const MiSource *source, const MiChordLine *line) {
  if (source->kind == MI_SOURCE_FLAT)
    return (Chord){(float)line->length, 1};
  double crossing = mi_source_crossing(source, line);
  double foot = mi_chord_foot(line, source->centre[0], source->centre[1]);
  if (crossing <= LEAST_CROSSING_PER_RADIUS * source->radius || line->length <= 0)
    return (Chord){0};
  return (Chord){(float)line->length, (float)crossing,
                 (float)((foot - crossing / 2) / line->length),
                 (float)((foot + crossing / 2) / line->length)};
}

static MiLineSums net_sums(MiLineCounts prompts, MiLineCounts delayeds, const MiLineValues *weights,
                           const MiBinning *binning) {
  MiLineSums sums = mi_line_sums(prompts, weights, binning);
  if (mi_line_counts_exist(delayeds)) {
    g_auto(MiLineSums) randoms = mi_line_sums(delayeds, weights, binning);
    mi_line_sums_subtract(&sums, &randoms, binning);
  }
  return sums;
}

typedef struct {
  gsize count, n_groups;
  guint32 *groups; // members of a group share one factor
  float *factors;
} Component;

// Chords that a turn by whole blocks maps onto one another.
static guint32 kind_of_chord(const MiBinning *binning, gsize chord) {
  const MiScanner *scanner = binning->scanner;
  MiDetector first = mi_scanner_detector(scanner, binning->chords[2 * chord]);
  MiDetector second = mi_scanner_detector(scanner, binning->chords[2 * chord + 1]);
  int per_ring = scanner->layout.per_ring, layers = scanner->layout.layers;
  if (second.position - first.position > per_ring / 2) {
    MiDetector wrapped = {first.position + per_ring, 0, first.layer};
    first = second;
    second = wrapped;
  }
  int place = (second.position - first.position) * scanner->block_positions +
              first.position % scanner->block_positions;
  return (place * layers + first.layer) * layers + second.layer;
}

static Component new_component(MiLineIndex index, const MiBinning *binning) {
  gsize count = index == MI_BY_CRYSTAL ? binning->scanner->n_detectors
                : index == MI_BY_CHORD ? binning->n_chords
                                       : binning->n_ring_pairs;
  Component component = {count, 0, g_new(guint32, count), g_new(float, count)};
  for (gsize i = 0; i < count; i++) {
    component.groups[i] = index == MI_BY_CHORD ? kind_of_chord(binning, i) : i;
    component.n_groups = MAX(component.n_groups, component.groups[i] + 1);
    component.factors[i] = 1;
  }
  return component;
}

static const double *sums_by(const MiLineSums *sums, MiLineIndex index) {
  return index == MI_BY_CRYSTAL ? sums->crystals
         : index == MI_BY_CHORD ? sums->chords
                                : sums->ring_pairs;
}

static void update(const Component *component, MiLineIndex index, const MiLineSums *measured,
                   const MiLineSums *model) {
  g_autofree double *found = g_new0(double, component->n_groups);
  g_autofree double *expected = g_new0(double, component->n_groups);
  for (gsize i = 0; i < component->count; i++) {
    found[component->groups[i]] += sums_by(measured, index)[i] / measured->total;
    expected[component->groups[i]] += sums_by(model, index)[i] / model->total;
  }
  double sum = 0, seen = 0, step = index == MI_BY_CRYSTAL ? CRYSTAL_STEP : 1;
  for (gsize i = 0; i < component->count; i++) {
    guint32 group = component->groups[i];
    if (expected[group] > 0) {
      sum += component->factors[i] *= (float)pow(fmax(found[group], 0) / expected[group], step);
      seen += component->factors[i] > 0;
    }
  }
  for (gsize i = 0; i < component->count; i++)
    if (expected[component->groups[i]] > 0)
      component->factors[i] *= (float)(seen / sum);
}

static void report_on_crystals(MiNormaliseReport *report, const float *factors,
                               const MiLineSums *measured, const MiScanner *scanner) {
  double squares = 0, count = 0;
  for (guint32 id = 0; id < scanner->n_detectors; id++)
    if (scanner->active[id]) {
      squares += (factors[id] - 1) * (factors[id] - 1);
      count++;
    }
  report->counts_per_crystal = 2 * measured->total / count;
  report->spread = sqrt(squares / count);
}

static MiLineValues *fit(const Scene *scene, const MiLineSums *measured, const MiLineValues *used,
                         MiNormaliseReport *report, const MiTask *task, GError **error) {
  Component components[MI_BY_CHORD + 1];
  g_autoptr(MiLineValues) efficiency = NULL;
  for (MiLineIndex index = 0; index < G_N_ELEMENTS(components); index++) {
    components[index] = new_component(index, scene->binning);
    efficiency = mi_line_values_indexed(efficiency, index, components[index].factors);
  }
  g_autoptr(MiLineValues) model =
      mi_line_values_computed(mi_line_values_ref(efficiency), response, scene);
  gsize turn = 0, n_turns = G_N_ELEMENTS(turns);
  for (; turn < n_turns && mi_task_step(task, _("Computing the normalisation"),
                                        (double)turn / (double)n_turns, error);
       turn++) {
    g_auto(MiLineSums) expected = mi_line_sums((MiLineCounts){NULL, model}, used, scene->binning);
    update(&components[turns[turn]], turns[turn], measured, &expected);
  }
  report_on_crystals(report, components[MI_BY_CRYSTAL].factors, measured, scene->binning->scanner);
  for (gsize i = 0; i < G_N_ELEMENTS(components); i++)
    g_free(components[i].groups);
  return turn == n_turns ? g_steal_pointer(&efficiency) : NULL;
}

MiLineValues *mi_normalise(MiLineCounts prompts, MiLineCounts delayeds, MiSourceKind kind,
                           const MiBinning *binning, MiNormaliseReport *report, const MiTask *task,
                           GError **error) {
  g_auto(MiLineSums) everywhere = net_sums(prompts, delayeds, NULL, binning);
  report->source = mi_source_find(kind, &everywhere, binning);
  g_autofree Chord *chords = g_new(Chord, binning->n_chords);
  for (gsize chord = 0; chord < binning->n_chords; chord++) {
    MiChordLine line = mi_chord_line(binning, chord);
    chords[chord] = cross(&report->source, &line);
  }
  g_autofree double *ring_z = g_new(double, binning->scanner->layout.rings);
  for (int ring = 0; ring < binning->scanner->layout.rings; ring++)
    ring_z[ring] = mi_scanner_ring_z(binning->scanner, ring);

  Scene scene = {binning, report->source, chords, ring_z};
  g_autoptr(MiLineValues) used = mi_line_values_computed(NULL, is_used, &scene);
  g_auto(MiLineSums) measured = net_sums(prompts, delayeds, used, binning);
  if (!(measured.total > 0))
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("No uniform source is to be seen in the normalisation scan."));
  return fit(&scene, &measured, used, report, task, error);
}
