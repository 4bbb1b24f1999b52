// Blocks. An object changes the fan sums gradually around a ring, while a faulty block makes a step
// at one of its edges and the opposite step at the other.
#include "pet/inspect/search.h"

#include <math.h>

#define MOST_SPAN 16

// Each edge must show this share of the two edges' mean effect, and this z, on its own.
#define EDGE_SHARE 0.5
#define EDGE_Z 2.5
// Two weak blocks with a sound one between them have the edges of a hot block. Hot ones are rarer.
#define HOT_HANDICAP 0.8
// Among fewer blocks, the suspect's own shadow would pass for their spread.
#define LEAST_PEERS 12
#define SMALL_RING_SPREAD 0.015
#define EFFECT_PER_TURN 1.0

static int edge_width(const MiSearch *search) {
  return CLAMP(search->block / 2, 1, MI_MOST_EDGE_CRYSTALS);
}

// How far to look for a neighbour that is in use.
static int reach_in_blocks(const MiSearch *search) {
  return MAX(search->blocks / 4, 2);
}

static int beside(const MiSearch *search, int block, int side, int apart) {
  return (block + (side ? apart : -apart) + search->blocks) % search->blocks;
}

// For each edge, its block's crystals against those just outside: [row][block][side].
static MiContrast *compare_edges(const MiSearch *search) {
  int blocks = search->blocks, rows = search->rings * search->layers;
  MiContrast *edges = g_new0(MiContrast, 2 * (gsize)rows * blocks);
  for (int row = 0; row < rows; row++) {
    MiContrast *own = edges + 2 * (gsize)row * blocks;
    for (int edge = 0; edge < 2 * blocks; edge++) {
      guint32 ids[MI_MOST_EDGE_CRYSTALS];
      int count = mi_search_block_edge(search, row, edge / 2, edge % 2, edge_width(search), ids);
      for (int i = 0; i < count; i++)
        mi_tally_add(&own[edge].suspect, mi_search_tally(search, ids[i]));
    }
    for (int edge = 0; edge < 2 * blocks; edge++)
      for (int apart = 1; apart <= reach_in_blocks(search) && own[edge].reference.weight == 0;
           apart++)
        own[edge].reference =
            own[2 * beside(search, edge / 2, edge % 2, apart) + !(edge % 2)].suspect;
  }
  return edges;
}

static MiContrast pool_edge(const MiSearch *search, const MiContrast *edges, MiPatch patch,
                            int block, int side) {
  MiContrast sum = {0};
  for (int layer = 0; layer < search->layers; layer++)
    for (int ring = patch.first_ring; ring <= patch.last_ring; ring++) {
      gsize row = layer * search->rings + ring;
      if (mi_layer_matches(patch.layer, layer))
        mi_contrast_add(&sum, edges[2 * (row * search->blocks + block % search->blocks) + side]);
    }
  return sum;
}

static MiContrast pool_side(const MiSearch *search, const MiContrast *edges, MiPatch patch,
                            int side) {
  int position = patch.first + (side ? patch.width - 1 : 0);
  return pool_edge(search, edges, patch, position / search->block, side);
}

static MiContrast pool_both(const MiSearch *search, const MiContrast *edges, MiPatch patch) {
  MiContrast both = pool_side(search, edges, patch, 0);
  mi_contrast_add(&both, pool_side(search, edges, patch, 1));
  return both;
}

// Whether the effect is one that neither the object nor a shadow could have caused. The object
// matters the more, the further apart the references are.
static gboolean is_clear(const MiSearch *search, MiPatch patch, double effect) {
  double doubt = 0, coarse = 0, apart = 0, weights = 0;
  for (int layer = 0; layer < search->layers; layer++)
    for (int ring = patch.first_ring;
         ring <= patch.last_ring && mi_layer_matches(patch.layer, layer); ring++)
      for (int way = -1; way <= 1; way += 2) {
        int row = layer * search->rings + ring,
            edge = patch.first + (way > 0 ? patch.width - 1 : 0), steps = 1;
        while (steps < search->n / 4 &&
               search->efficiency[mi_search_id(search, row, edge + way * steps)] == 0)
          steps++;
        guint32 inside = mi_search_id(search, row, edge);
        double weight = search->smooth[inside];
        doubt += weight * fmax(search->doubt[inside],
                               search->doubt[mi_search_id(search, row, edge + way * steps)]);
        coarse += weight * search->coarse[inside];
        apart += weight * 2 * (steps - 1);
        weights += weight;
      }
  double turns = (patch.width + apart / weights) / search->n;
  return weights > 0 &&
         mi_effect_is_clear(effect,
                            fmax(MI_LEAST_GROUP_EFFECT, EFFECT_PER_TURN * turns) + coarse / weights,
                            doubt / weights);
}

// How much other patches of one block in the same rings differ from their neighbours, beyond
// counting noise.
static double spread_of_blocks(const MiSearch *search, const MiContrast *edges, MiPatch patch) {
  g_autofree double *spreads = g_new(double, search->blocks);
  int known = 0;
  for (int apart = patch.width + search->block; apart < search->n - search->block;
       apart += search->block) {
    MiPatch other = patch;
    other.first += apart;
    other.width = search->block;
    MiContrast both = pool_both(search, edges, other);
    if (mi_contrast_is_known(both))
      spreads[known++] =
          mi_spread_for_z(mi_contrast_z(both), mi_contrast_effect(both), 1 / MI_SIGMA_PER_MAD);
  }
  return known >= LEAST_PEERS ? mi_quantile(spreads, known, 0.5) : SMALL_RING_SPREAD;
}

// Both outer edges show the step, and no edge inside the patch does.
static gboolean has_block_shape(const MiSearch *search, const MiContrast *edges, MiPatch patch,
                                double effect) {
  for (int side = 0; side < 2; side++) {
    MiContrast edge = pool_side(search, edges, patch, side);
    if (mi_contrast_effect(edge) / effect < EDGE_SHARE || fabs(mi_contrast_z(edge)) < EDGE_Z)
      return FALSE;
  }
  for (int inner = 1; inner < patch.width / search->block; inner++) {
    MiContrast edge = pool_edge(search, edges, patch, patch.first / search->block + inner, 0);
    if (fabs(mi_contrast_effect(edge) / effect) > EDGE_SHARE && fabs(mi_contrast_z(edge)) > EDGE_Z)
      return FALSE;
  }
  return TRUE;
}

// Whether most of the patch has been found faulty already.
static gboolean is_known(const MiSearch *search, MiPatch patch) {
  g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  mi_search_list_patch(search, patch, ids);
  guint known = 0;
  for (guint i = 0; i < ids->len; i++)
    known += search->efficiency[g_array_index(ids, guint32, i)] != 1;
  return 2 * known >= ids->len;
}

static void consider(const MiSearch *search, const MiContrast *edges, MiPatch patch, double least_z,
                     MiEdgeScores *scores, MiSuspect *best) {
  for (int ring = 0; ring < search->rings; ring++) {
    patch.first_ring = patch.last_ring = ring;
    for (int side = 0; side < 2; side++)
      scores[ring].at[side][0] = mi_contrast_score(pool_side(search, edges, patch, side));
  }
  MiRingRange range = mi_strongest_rings(scores, search->rings, 1);
  patch.first_ring = range.first;
  patch.last_ring = range.last;
  MiContrast both = pool_both(search, edges, patch);
  double z = mi_contrast_z(both), effect = mi_contrast_effect(both);
  double strength = z > 0 ? HOT_HANDICAP * z : -z;
  if (strength <= best->strength || fabs(z) < least_z || fabs(effect) < MI_LEAST_GROUP_EFFECT ||
      !has_block_shape(search, edges, patch, effect) || !is_clear(search, patch, effect) ||
      is_known(search, patch))
    return;
  int rows = (range.last - range.first + 1) * (patch.layer == MI_ALL_LAYERS ? search->layers : 1);
  double of_crystals = search->crystal_spread / sqrt(rows * edge_width(search));
  z = mi_z_with_spread(z, effect, fmax(spread_of_blocks(search, edges, patch), of_crystals));
  if (fabs(z) >= least_z)
    *best = (MiSuspect){patch, both, z, strength};
}

static void widen_to_all_layers(const MiSearch *search, const MiContrast *edges,
                                MiSuspect *suspect) {
  MiPatch patch = suspect->patch;
  for (patch.layer = 0; patch.layer < search->layers; patch.layer++)
    if (mi_contrast_effect(pool_both(search, edges, patch)) /
            mi_contrast_effect(suspect->contrast) <
        EDGE_SHARE)
      return;
  suspect->patch.layer = MI_ALL_LAYERS;
}

gboolean mi_search_find_block(const MiSearch *search, MiSuspect *suspect) {
  g_autofree MiContrast *edges = compare_edges(search);
  g_autofree MiEdgeScores *scores = g_new0(MiEdgeScores, search->rings);
  int spans = MIN(search->blocks / 2, MOST_SPAN);
  int single_layers = search->layers > 1 ? search->layers : 0;
  double ranges = search->rings * (search->rings + 1) / 2.0;
  double least_z =
      mi_z_threshold(search->blocks * spans * ranges * (1 + single_layers), MI_FALSE_ALARM);
  *suspect = (MiSuspect){0};
  for (int layer = MI_ALL_LAYERS; layer < single_layers; layer++)
    for (int span = search->block > 1 ? 1 : 2; span <= spans; span++)
      for (int first = 0; first < search->n; first += search->block)
        consider(search, edges, (MiPatch){first, span * search->block, .layer = layer}, least_z,
                 scores, suspect);
  if (suspect->strength > 0)
    widen_to_all_layers(search, edges, suspect);
  return suspect->strength > 0;
}

static void report_blocks(MiSearch *search, const MiSuspect *suspect) {
  static const char *const one[] = {N_("Dead block %s"), N_("Weak block %s"), N_("Hot block %s")};
  static const char *const run[] = {N_("Dead run of blocks %s"), N_("Weak run of blocks %s"),
                                    N_("Hot run of blocks %s")};
  static const char *const stretch[] = {N_("Dead stretch of positions %s"),
                                        N_("Weak stretch of positions %s"),
                                        N_("Hot stretch of positions %s")};
  MiPatch patch = suspect->patch;
  const char *const *titles = search->block == 1             ? stretch
                              : patch.width == search->block ? one
                                                             : run;
  int last = (patch.first + patch.width - 1) % search->n;
  g_autofree char *numbers = g_strdup_printf(titles == one ? "%d" : "%d–%d",
                                             patch.first / search->block, last / search->block);
  g_autofree char *which = mi_search_name_patch(search, numbers, patch);
  g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  mi_search_list_patch(search, patch, ids);
  mi_search_add_rate(search, MI_PART_BLOCK, titles, which, suspect->contrast, suspect->z, ids);
}

// The smooth fit had followed the faulty block part of the way, which hid some of the step.
static double settle_efficiency(MiSearch *search, MiPatch patch) {
  double efficiency = 1;
  for (int round = 0; round < 3; round++) {
    g_autofree MiContrast *edges = compare_edges(search);
    double ratio = mi_contrast_ratio(pool_both(search, edges, patch));
    mi_search_scale_patch(search, patch, ratio);
    efficiency *= ratio;
    mi_search_fit(search);
  }
  return efficiency;
}

void mi_search_accept_block(MiSearch *search, MiSuspect suspect) {
  if (mi_kind_of_contrast(suspect.contrast) == MI_FINDING_DEAD) {
    mi_search_scale_patch(search, suspect.patch, 0);
    mi_search_fit(search);
  } else {
    suspect.contrast = (MiContrast){{settle_efficiency(search, suspect.patch), 1}, {1, 1}};
  }
  report_blocks(search, &suspect);
}
