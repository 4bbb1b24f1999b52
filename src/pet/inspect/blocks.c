// Blocks. An object changes the fan sums gradually around a ring, while a faulty block makes a step
// at one of its edges and the opposite step at the other.
#include "pet/inspect/search.h"

#include <math.h>

#define MOST_EDGE_CRYSTALS 4
#define MOST_SPAN 16
// Each edge must show this share of the two edges' mean effect, and this z, on its own.
#define EDGE_SHARE 0.5
#define EDGE_Z 2.5
// Two weak blocks with a sound one between them have the edges of a hot block. Hot ones are rarer.
#define HOT_HANDICAP 0.8
#define SIGMA_PER_MAD 1.4826

// For each edge, its block's crystals against those just outside: [row][block][side].
static MiContrast *compare_edges(const MiSearch *search) {
  int blocks = search->blocks, rows = search->rings * search->layers;
  MiContrast *edges = g_new0(MiContrast, 2 * (gsize)rows * blocks);
  for (int row = 0; row < rows; row++) {
    MiContrast *own = edges + 2 * (gsize)row * blocks;
    for (int edge = 0; edge < 2 * blocks; edge++) {
      guint32 ids[MOST_EDGE_CRYSTALS];
      int count = mi_search_block_edge(search, row, edge / 2, edge % 2,
                                       CLAMP(search->block / 2, 1, MOST_EDGE_CRYSTALS), ids);
      for (int i = 0; i < count; i++)
        mi_tally_add(&own[edge].suspect, mi_search_tally(search, ids[i]));
    }
    for (int edge = 0; edge < 2 * blocks; edge++)
      for (int apart = 1; apart <= MAX(blocks / 4, 2) && own[edge].reference.weight == 0; apart++) {
        int neighbour = (edge / 2 + (edge % 2 ? apart : -apart) + blocks) % blocks;
        own[edge].reference = own[2 * neighbour + !(edge % 2)].suspect;
      }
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

// How much the other edges in the patch's rings differ, beyond counting noise.
static double spread_of_edges(const MiSearch *search, const MiContrast *edges, MiPatch patch) {
  g_autofree double *spreads = g_new(double, search->blocks);
  int known = 0, span = patch.width / search->block;
  for (int apart = span + 1; apart < search->blocks; apart++) {
    MiContrast edge = pool_edge(search, edges, patch, patch.first / search->block + apart, 0);
    if (mi_contrast_is_known(edge))
      spreads[known++] =
          mi_spread_for_z(mi_contrast_z(edge), mi_contrast_effect(edge), 1 / SIGMA_PER_MAD);
  }
  return mi_quantile(spreads, known, 0.5);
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

static void consider(const MiSearch *search, const MiContrast *edges, MiPatch patch, double least_z,
                     MiScore *scores, MiSuspect *best) {
  for (int ring = 0; ring < search->rings; ring++) {
    patch.first_ring = patch.last_ring = ring;
    scores[ring] = mi_contrast_score(pool_both(search, edges, patch));
  }
  MiRingRange range = mi_strongest_rings(scores, search->rings, 1);
  patch.first_ring = range.first;
  patch.last_ring = range.last;
  MiContrast both = pool_both(search, edges, patch);
  double z = mi_contrast_z(both), effect = mi_contrast_effect(both);
  double strength = z > 0 ? HOT_HANDICAP * z : -z;
  if (strength <= best->strength || fabs(z) < least_z || fabs(effect) < MI_LEAST_GROUP_EFFECT ||
      !has_block_shape(search, edges, patch, effect))
    return;
  z = mi_z_with_spread(z, effect, spread_of_edges(search, edges, patch) / G_SQRT2);
  if (fabs(z) >= least_z)
    *best = (MiSuspect){patch, both, z, strength};
}

gboolean mi_search_find_block(const MiSearch *search, MiSuspect *suspect) {
  g_autofree MiContrast *edges = compare_edges(search);
  g_autofree MiScore *scores = g_new(MiScore, search->rings);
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
  return suspect->strength > 0;
}

static char *name_blocks(const MiSearch *search, MiPatch patch) {
  int last = (patch.first + patch.width - 1) % search->n;
  g_autofree char *name = search->block == 1
                              ? g_strdup_printf(_("stretch of positions %d–%d"), patch.first, last)
                          : patch.width == search->block
                              ? g_strdup_printf(_("block %d"), patch.first / search->block)
                              : g_strdup_printf(_("run of blocks %d–%d"),
                                                patch.first / search->block, last / search->block);
  return mi_search_name_patch(search, name, patch);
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
  gboolean dead = mi_kind_of_contrast(suspect.contrast) == MI_FINDING_DEAD;
  if (dead) {
    mi_search_scale_patch(search, suspect.patch, 0);
    mi_search_fit(search);
  }
  double efficiency = dead ? 0 : settle_efficiency(search, suspect.patch);

  g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  mi_search_list_patch(search, suspect.patch, ids);
  double counts = 0, sound = 0;
  for (guint i = 0; i < ids->len; i++) {
    counts += search->fans->totals[g_array_index(ids, guint32, i)];
    sound += mi_search_sound(search, g_array_index(ids, guint32, i));
  }
  MiContrast whole = {{counts, 1}, {dead ? sound : counts / efficiency, 1}};
  g_autofree char *name = name_blocks(search, suspect.patch);
  MiFinding *finding =
      mi_search_add_rate(search, MI_PART_BLOCK, name, _("the crystals on either side"),
                         whole.reference.counts > 0 ? whole : suspect.contrast, suspect.z);
  g_array_append_vals(finding->detectors, ids->data, ids->len);
}
