// The data and the corrections on a part of a scan.
#include "base/parallel.h"
#include "study/pet/part.h"

#include <string.h>

// Neighbouring chords share cache lines in a histogram, so they are walked side by side.
#define CHORD_TILE 16
#define LINE_RUN 4096

typedef struct {
  gsize place;  // among the part's lines
  gsize source; // the event, or the histogram bin
  gsize whole;  // where mi_pet_part_store() puts it
  guint32 ids[2];
} Line;

typedef struct Walk Walk;

struct Walk {
  const MiPetPart *part;
  void (*visit)(const Walk *walk, const Line *line);
  float *values; // the part's
  int n_bins;
  float *whole;
};

static void walk_bins(gsize first, gsize end, guint thread, gpointer data) {
  const Walk *walk = data;
  const MiPetPart *part = walk->part;
  const MiBinning *binning = part->scan->binning;
  for (gsize pair = 0; pair < part->n_ring_pairs; pair++) {
    gsize ring_pair = part->ring_pairs ? part->ring_pairs[pair] : pair;
    for (gsize pick = first; pick < end; pick++) {
      gsize chord = part->picks[pick];
      Line line = {pick * part->n_ring_pairs + pair, ring_pair * binning->n_chords + chord,
                   pair * binning->n_chords + chord};
      mi_binning_ends(binning, ring_pair, chord, line.ids);
      walk->visit(walk, &line);
    }
  }
}

static void walk_lines(gsize first, gsize end, guint thread, gpointer data) {
  const Walk *walk = data;
  const guint32 *pairs = walk->part->scan->events->pairs;
  for (gsize pick = first; pick < end; pick++) {
    gsize event = walk->part->picks[pick];
    Line line = {pick, event, event};
    if (pairs)
      memcpy(line.ids, pairs + 2 * event, sizeof line.ids);
    walk->visit(walk, &line);
  }
}

static void walk_over(const MiPetPart *part, MiBuffer *vector, Walk walk) {
  walk.part = part;
  walk.n_bins = mi_pet_part_tof_bins(part);
  if (!mi_compute_pause(vector->compute) || !(walk.values = mi_buffer_map(vector)))
    return;
  mi_parallel_for(part->n_picks, part->listed ? LINE_RUN : CHORD_TILE,
                  part->listed ? walk_lines : walk_bins, &walk);
  mi_buffer_unmap(vector, walk.values);
}

static MiBuffer *new_vector(const MiPetPart *part, MiCompute *compute,
                            void (*visit)(const Walk *walk, const Line *line)) {
  MiBuffer *vector = mi_vector_new(compute, mi_pet_part_values(part));
  walk_over(part, vector, (Walk){.visit = visit});
  return vector;
}

static void fill_bins(const Walk *walk, const Line *line, float value) {
  for (int bin = 0; bin < walk->n_bins; bin++)
    walk->values[line->place * walk->n_bins + bin] = value;
}

// The data's own number for a TOF bin of the projector.
static gsize stored_bin(const Walk *walk, int bin) {
  return walk->part->scan->tof_flip ? walk->n_bins - 1 - bin : bin;
}

static void visit_data(const Walk *walk, const Line *line) {
  const MiPetScan *scan = walk->part->scan;
  const MiArray *array = walk->part->listed ? scan->line_values
                         : walk->n_bins > 1 ? scan->tof_histogram
                                            : NULL;
  const float *stored = array                ? array->values
                        : walk->part->listed ? scan->events->weights
                                             : scan->histogram->values;
  for (int bin = 0; bin < walk->n_bins; bin++)
    walk->values[line->place * walk->n_bins + bin] =
        stored[array ? line->source * walk->n_bins + stored_bin(walk, bin) : line->source];
}

MiBuffer *mi_pet_part_data(const MiPetPart *part, MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  gboolean present = part->listed ? scan->line_values || scan->events->weights : !!scan->histogram;
  return present ? new_vector(part, compute, visit_data) : NULL;
}

static gboolean applies(const MiPetPart *part, const MiPetTerm *term) {
  return term->histogram || (term->listed && part->listed);
}

static float term_value(const Walk *walk, const Line *line, const MiPetTerm *term, float absent) {
  if (!applies(walk->part, term))
    return absent;
  gsize index = term->histogram && walk->part->listed
                    ? mi_binning_bin(walk->part->scan->binning, line->ids[0], line->ids[1])
                    : line->source;
  const float *values = term->histogram ? term->histogram->values : term->listed->values;
  float value = index == MI_NO_BIN ? 0 : values[index];
  return term->invert && value != 0 ? 1 / value : value;
}

static gboolean has_ids(const MiPetPart *part) {
  return !part->listed || part->scan->events->pairs;
}

static void visit_factors(const Walk *walk, const Line *line) {
  const MiPetScan *scan = walk->part->scan;
  gboolean off = has_ids(walk->part) &&
                 !(scan->scanner->active[line->ids[0]] && scan->scanner->active[line->ids[1]]);
  fill_bins(walk, line,
            off ? 0
                : term_value(walk, line, &scan->normalisation, 1) *
                      term_value(walk, line, &scan->acf, 1));
}

// exp(−∫μ) along each line, by one-ray Siddon on the map's own grid, repeated for its TOF bins.
static MiBuffer *survival(const MiPetPart *part, MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  const MiGrid *grid = &scan->attenuation->grid;
  MiPetPart plain = *part;
  plain.tof = FALSE;
  MiPetModel siddon = {.kernel = MI_PET_SIDDON, .clip_cylinder = scan->compat};
  g_autoptr(MiOperator) projector = mi_pet_part_projector(&plain, compute, grid, &siddon);
  g_autoptr(MiBuffer) map =
      mi_vector_new_from(compute, scan->attenuation->values, mi_grid_count(grid));
  g_autoptr(MiBuffer) lines = mi_vector_new(compute, mi_pet_part_lines(part));
  mi_operator_forward(projector, lines, map);
  mi_vector_exp(lines, (float)-scan->attenuation_per_mm, lines);
  if (mi_pet_part_tof_bins(part) == 1)
    return g_steal_pointer(&lines);
  MiBuffer *repeated = mi_vector_new(compute, mi_pet_part_values(part));
  mi_vector_repeat(repeated, lines);
  return repeated;
}

MiBuffer *mi_pet_part_factors(const MiPetPart *part, MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  gboolean tabled = applies(part, &scan->normalisation) || applies(part, &scan->acf) ||
                    (has_ids(part) && scan->scanner->mask);
  MiBuffer *factors = tabled ? new_vector(part, compute, visit_factors) : NULL;
  if (!scan->attenuation)
    return factors;
  g_autoptr(MiBuffer) surviving = survival(part, compute);
  if (factors)
    mi_vector_multiply(factors, factors, surviving);
  return factors ? factors : g_steal_pointer(&surviving);
}

// Randoms and scatter are counts on a whole line. With time of flight they are spread evenly.
static float background_share(const MiPetPart *part) {
  const MiPetScan *scan = part->scan;
  if (!part->tof || (scan->compat && scan->tof.kind == MI_TOF_CONTINUOUS))
    return 1;
  return (float)(scan->tof.kind == MI_TOF_CONTINUOUS ? 1 / scan->tof_window
                                                     : 1.0 / scan->tof.n_bins);
}

static gboolean has_own_background(const MiPetPart *part) {
  return part->listed && part->scan->events->background && !applies(part, &part->scan->randoms);
}

static void visit_background(const Walk *walk, const Line *line) {
  const MiPetScan *scan = walk->part->scan;
  float sum = term_value(walk, line, &scan->randoms, 0) + term_value(walk, line, &scan->scatter, 0);
  const float *delayed = scan->delayed_factors ? scan->delayed_factors->values : NULL;
  if (delayed)
    sum += delayed[line->ids[0]] * delayed[line->ids[1]];
  sum *= background_share(walk->part);
  fill_bins(walk, line,
            has_own_background(walk->part) ? sum + scan->events->background[line->source] : sum);
}

MiBuffer *mi_pet_part_background(const MiPetPart *part, MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  gboolean present = applies(part, &scan->randoms) || applies(part, &scan->scatter) ||
                     scan->delayed_factors || has_own_background(part);
  return present ? new_vector(part, compute, visit_background) : NULL;
}

static void visit_store(const Walk *walk, const Line *line) {
  for (int bin = 0; bin < walk->n_bins; bin++)
    walk->whole[line->whole * walk->n_bins + stored_bin(walk, bin)] =
        walk->values[line->place * walk->n_bins + bin];
}

void mi_pet_part_store(const MiPetPart *part, MiBuffer *values, float *whole) {
  walk_over(part, values, (Walk){.visit = visit_store, .whole = whole});
}
