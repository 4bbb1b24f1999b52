// Rings. Their totals follow the object, so they are compared in the Michelogram instead: the ring
// pairs (r, s) and (r + 1, s − 1) cross the axis at the same place, and see the same activity.
#include "pet/inspect/search.h"

#include <math.h>

#define MOST_STEP 3
#define LEAST_PAIRS 2
#define THIN_OBJECT_ERROR 5.0
#define EDGE_SHARE 0.6
// At the end of a block, a ring has a sound neighbour on one side only.
#define TWIN_SHARE 0.4
#define HOT_HANDICAP 0.8
// What the change of tilt may do to an edge; between two edges it mostly cancels.
#define TILT_SPREAD 0.015
// Twins may miss each other by this share of the ring pitch.
#define MOST_SHIFT 0.3

// The Michelogram of one layer against all, or of all: [ring][other ring].
typedef struct {
  const MiSearch *search;
  int layer;
  MiTally *cells;
  double *z; // of each ring
  double pitch;
} Table;

typedef struct {
  MiContrast contrast;
  double spread;
  int pairs;
  double error; // that a thin object could cause
} Edge;

// What the faults found so far leave of a ring's counts. 0 for a ring that is out of use.
static double share_left(const MiSearch *search, int ring, int wanted) {
  double left = 0, whole = 0;
  gboolean in_use = FALSE;
  for (int layer = 0; layer < search->layers; layer++)
    for (int i = 0; i < search->n && mi_layer_matches(wanted, layer); i++) {
      guint32 id = mi_scanner_id(search->scanner, i, ring, layer);
      double efficiency = search->efficiency[id], counts = search->counts[id];
      in_use |= efficiency > 0;
      left += counts;
      whole += efficiency > 0 ? counts / efficiency : mi_search_sound(search, id);
    }
  return !in_use ? 0 : whole > 0 ? left / whole : 1;
}

static void table_fill(Table *table) {
  const MiSearch *search = table->search;
  int rings = search->rings;
  g_autofree double *others = g_new0(double, rings);
  for (int ring = 0; ring < rings; ring++) {
    others[ring] = share_left(search, ring, MI_ALL_LAYERS);
  }
  for (int ring = 0; ring < rings; ring++) {
    MiTally *row = table->cells + ring * rings;
    double own = share_left(search, ring, table->layer);
    for (int other = 0; other < rings; other++) {
      gboolean recorded = abs(ring - other) <= search->scanner->layout.max_ring_difference;
      row[other] = (MiTally){0, recorded * own * others[other]};
    }
    for (int layer = 0; layer < search->layers; layer++)
      for (int i = 0; i < search->n && mi_layer_matches(table->layer, layer); i++) {
        gsize id = mi_scanner_id(search->scanner, i, ring, layer);
        for (int other = 0; other < rings; other++)
          row[other].counts += search->fans->by_ring[id * rings + other];
      }
  }
}

static gboolean in_run(MiPatch run, int ring) {
  return ring >= run.first_ring && ring <= run.last_ring;
}

// How far the ring pairs of an edge disagree with each other, beyond counting noise.
static double disagreement(const MiContrast *pairs, int count, MiContrast all) {
  double ratio = mi_contrast_ratio(all), total = all.suspect.counts + all.reference.counts;
  g_autofree double *spreads = g_new0(double, count);
  int known = 0;
  for (int i = 0; i < count && ratio > 0; i++) {
    MiContrast pair = pairs[i];
    pair.suspect.weight *= ratio;
    if (pair.suspect.counts + pair.reference.counts >= total / count / 4)
      spreads[known++] =
          mi_spread_for_z(mi_contrast_z(pair), mi_contrast_effect(pair), 1 / MI_SIGMA_PER_MAD);
  }
  return known ? mi_quantile(spreads, known, 0.5) * sqrt(fmin(ratio, 1) / MIN(known, 4)) : 0;
}

// The ring whose height is nearest to `z`.
static int ring_at(const Table *table, double z) {
  int nearest = 0;
  for (int ring = 1; ring < table->search->rings; ring++)
    if (fabs(table->z[ring] - z) < fabs(table->z[nearest] - z))
      nearest = ring;
  return nearest;
}

// Lists the ring pairs of `inner` against their twins in `outer`, and returns how many there are.
static int list_twins(const Table *table, MiPatch run, int inner, int outer, MiContrast *pairs) {
  int rings = table->search->rings, count = 0;
  const double *z = table->z;
  for (int other = 0; other < rings; other++) {
    double wanted = z[inner] + z[other] - z[outer];
    int twin = CLAMP(other + inner - outer, 0, rings - 1);
    if (fabs(z[twin] - wanted) > MOST_SHIFT * table->pitch)
      twin = ring_at(table, wanted);
    MiContrast pair = {table->cells[inner * rings + other], table->cells[outer * rings + twin]};
    if (fabs(z[twin] - wanted) > MOST_SHIFT * table->pitch || in_run(run, other) ||
        in_run(run, twin) || pair.suspect.weight * pair.reference.weight == 0)
      continue;
    // Equal weights in each pair, so that pairs with many counts do not tip the pooled ratio.
    double least = fmin(pair.suspect.weight, pair.reference.weight);
    pairs[count++] = (MiContrast){{pair.suspect.counts * least / pair.suspect.weight, 1},
                                  {pair.reference.counts * least / pair.reference.weight, 1}};
  }
  return count;
}

// How sharply the activity changes from slice to slice, as a ring sees it: 1 for a thin sheet.
// Twins differ in tilt, so they see such an object differently.
static double sharpness_for(const Table *table, int ring) {
  const MiTally *row = table->cells + ring * table->search->rings;
  double bends = 0, sum = 0;
  for (int other = 1; other + 1 < table->search->rings; other++) {
    const MiTally *at = row + other;
    if (at[-1].weight * at[0].weight * at[1].weight == 0)
      continue;
    double sides = at[-1].counts / at[-1].weight + at[1].counts / at[1].weight,
           middle = 2 * at->counts / at->weight;
    bends += fmax(fabs(sides - middle) - 2 * sqrt(sides + 2 * middle), 0);
    sum += sides + middle;
  }
  return sum > 0 ? bends / sum : 0;
}

// 0 where the pairs share the counts evenly, and 1 where one has them all.
static double concentration(const MiContrast *pairs, int count) {
  double sum = 0, squares = 0;
  for (int i = 0; i < count; i++) {
    double counts = pairs[i].suspect.counts + pairs[i].reference.counts;
    sum += counts;
    squares += counts * counts;
  }
  return count > 1 && sum > 0 ? (count * squares / (sum * sum) - 1) / (count - 1) : 0.5;
}

// The run's outermost ring on one side against the next ring in use.
static Edge compare_edge(const Table *table, MiPatch run, int side) {
  int rings = table->search->rings, inner = side ? run.last_ring : run.first_ring, count = 0;
  g_autofree MiContrast *pairs = g_new(MiContrast, rings);
  double sharpness = 0;
  for (int step = 1; step <= MOST_STEP && count == 0; step++) {
    int outer = side ? inner + step : inner - step;
    if (outer < 0 || outer >= rings)
      break;
    count = list_twins(table, run, inner, outer, pairs);
    sharpness = fmax(sharpness_for(table, inner), sharpness_for(table, outer));
  }
  Edge edge = {.pairs = count,
               .error =
                   THIN_OBJECT_ERROR * (pow(sharpness, 2) + pow(concentration(pairs, count), 3))};
  for (int i = 0; i < count; i++)
    mi_contrast_add(&edge.contrast, pairs[i]);
  edge.spread = hypot(TILT_SPREAD, disagreement(pairs, count, edge.contrast));
  return edge;
}

// `sides` has a bit for each edge to use. The strength is 0 where the edges do not agree.
static MiSuspect test_run(const Table *table, MiPatch run, int sides) {
  Edge edges[2] = {0};
  for (int side = 0; side < 2; side++)
    if (sides & 1 << side)
      edges[side] = compare_edge(table, run, side);
  // An edge at an axial gap has next to no twins, and counts as an end of the scanner.
  int count = MIN(edges[0].pairs, edges[1].pairs) >= LEAST_PAIRS ? 2 : 1;
  if (count == 1 && edges[1].pairs > edges[0].pairs)
    edges[0] = edges[1];

  MiSuspect suspect = {run};
  for (int i = 0; i < count; i++)
    mi_contrast_add(&suspect.contrast, edges[i].contrast);
  double effect = mi_contrast_effect(suspect.contrast), z = mi_contrast_z(suspect.contrast);
  for (int i = 0; i < count; i++)
    if (!(mi_contrast_effect(edges[i].contrast) / effect >= EDGE_SHARE))
      return suspect;

  if (!mi_effect_is_clear(effect,
                          MI_LEAST_GROUP_EFFECT + fmax(edges[0].error, edges[count - 1].error), 0))
    return suspect;
  double spread = count == 2 ? hypot(edges[0].spread, edges[1].spread) / 2 : 1.5 * edges[0].spread;
  suspect.z = mi_z_with_spread(z, effect, spread);
  // One step can be blamed on either side of it, and the shorter is likelier.
  suspect.strength =
      (z > 0 ? HOT_HANDICAP * z : -z) / (count == 1 ? sqrt(run.last_ring - run.first_ring + 1) : 1);
  return suspect;
}

static int sides_of(const MiSearch *search, MiPatch run) {
  return (run.first_ring > 0) | (run.last_ring < search->rings - 1) << 1;
}

// Whether any run is significant. `best` may be another, which explains the same step more simply.
static gboolean find_run(const Table *table, double least_z, MiSuspect *best) {
  const MiSearch *search = table->search;
  gboolean found = FALSE;
  for (int first = 0; first < search->rings; first++)
    for (int last = first; last < search->rings && last - first < (search->rings - 1) / 2; last++) {
      MiPatch run = {0, search->n, first, last, table->layer};
      MiSuspect suspect = test_run(table, run, sides_of(search, run));
      if (fabs(suspect.z) < least_z / 2)
        continue;
      found |= fabs(suspect.z) >= least_z;
      if (suspect.strength > best->strength)
        *best = suspect;
    }
  return found;
}

// The distance at which at least two other runs, and most that there are, show the same; or 0.
static int period_of(const Table *table, const MiSuspect *suspect) {
  int rings = table->search->rings,
      length = suspect->patch.last_ring - suspect->patch.first_ring + 1;
  double effect = mi_contrast_effect(suspect->contrast);
  for (int period = length + 1; 2 * period < rings; period++) {
    int alike = 0, unlike = 0;
    for (int first = suspect->patch.first_ring % period; first + length <= rings; first += period) {
      MiPatch run = {0, suspect->patch.width, first, first + length - 1, table->layer};
      int sides = sides_of(table->search, run) & sides_of(table->search, suspect->patch);
      if (first != suspect->patch.first_ring && sides) {
        MiSuspect twin = test_run(table, run, sides);
        *(mi_contrast_effect(twin.contrast) / effect >= TWIN_SHARE ? &alike : &unlike) += 1;
      }
    }
    if (alike >= 2 && alike > 2 * unlike)
      return period;
  }
  return 0;
}

static void report_run(MiSearch *search, const MiSuspect *suspect) {
  static const char *const one[] = {N_("Dead ring %s"), N_("Weak ring %s"), N_("Hot ring %s")};
  static const char *const several[] = {N_("Dead run of rings %s"), N_("Weak run of rings %s"),
                                        N_("Hot run of rings %s")};
  MiPatch run = suspect->patch;
  gboolean single = run.first_ring == run.last_ring;
  g_autofree char *numbers =
      g_strdup_printf(single ? "%d" : "%d–%d", run.first_ring, run.last_ring);
  g_autofree char *which = mi_search_name_patch(search, numbers, run);
  g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  mi_search_list_patch(search, run, ids);
  mi_search_add_rate(search, MI_PART_RING, single ? one : several, which, suspect->contrast,
                     suspect->z, ids);
}

static void report_period(MiSearch *search, const MiSuspect *suspect, int period) {
  mi_search_add(search, MI_FINDING_STRUCTURAL, MI_PART_NONE,
                g_strdup_printf(_("Efficiency repeats every %d rings"), period),
                g_strdup_printf(_("Ring %d counts %.0f %% of its neighbours, and so do the rings "
                                  "in the same place in the other blocks. It shows as a lattice in "
                                  "the Michelogram, and normalisation removes it."),
                                suspect->patch.first_ring,
                                100 * mi_contrast_ratio(suspect->contrast)));
}

void mi_search_rings(MiSearch *search) {
  int rings = search->rings, single_layers = search->layers > 1 ? search->layers : 0;
  g_autofree MiTally *cells = g_new(MiTally, (gsize)rings * rings);
  g_autofree double *z = g_new0(double, rings);
  double least_z = mi_z_threshold(rings * rings / 2.0 * (1 + single_layers), MI_FALSE_ALARM);
  for (int ring = 0; ring < rings; ring++)
    z[ring] = mi_scanner_ring_z(search->scanner, ring);
  Table table = {search, MI_ALL_LAYERS, cells, z, fabs(z[rings - 1] - z[0]) / MAX(rings - 1, 1)};
  int period = 0;
  for (int round = 0; round < rings; round++) {
    MiSuspect best = {0};
    gboolean found = FALSE;
    for (table.layer = MI_ALL_LAYERS; table.layer < single_layers; table.layer++) {
      table_fill(&table);
      found |= find_run(&table, least_z, &best);
    }
    if (!found)
      return;
    table.layer = best.patch.layer;
    table_fill(&table);
    int repeats = period_of(&table, &best);
    if (!repeats)
      report_run(search, &best);
    else if (repeats != period)
      report_period(search, &best, period = repeats);

    gboolean dead = mi_kind_of_contrast(best.contrast) == MI_FINDING_DEAD;
    int length = best.patch.last_ring - best.patch.first_ring + 1;
    for (int first = repeats ? best.patch.first_ring % repeats - repeats : best.patch.first_ring;
         first < rings; first += repeats ? repeats : rings) {
      MiPatch run = {0, search->n, MAX(first, 0), MIN(first + length, rings) - 1, best.patch.layer};
      mi_search_scale_patch(search, run, dead ? 0 : mi_contrast_ratio(best.contrast));
    }
    mi_search_fit(search);
  }
}
