// What the ids alone tell about the blocks.
#include "io/pet/blocks.h"

#define MANY_HITS 64

// One more than the highest id. A lone id far beyond the others is damage.
static int count_ids(const MiHit *hits, gsize count, int level) {
  g_autofree guint *seen = g_new0(guint, MI_BLOCK_IDS);
  for (gsize i = 0; i < count; i++)
    seen[hits[i].ids[level]]++;
  int ids = 0;
  guint typical = 0;
  for (int id = 0; id < MI_BLOCK_IDS; id++)
    if (seen[id] > 1 || (seen[id] && (id == ids || typical < MANY_HITS))) {
      ids = id + 1;
      typical = MAX(typical, seen[id]);
    }
  return MAX(ids, 1);
}

void mi_blocks_count_ids(int ids[MI_N_LEVELS], const MiBlocks *blocks, const MiHit *hits,
                         gsize count) {
  for (int level = 0; level < MI_N_LEVELS; level++) {
    const int *stated = blocks->counts[level];
    ids[level] = stated[MI_ACROSS] ? MIN(stated[MI_ACROSS] * stated[MI_ALONG], MI_BLOCK_IDS)
                                   : count_ids(hits, count, level);
  }
}

void mi_blocks_set_across(MiBlocks *blocks, int level, int across, int ids) {
  if (blocks->counts[level][MI_ACROSS])
    return;
  blocks->counts[level][MI_ACROSS] = across;
  blocks->counts[level][MI_ALONG] = (ids + across - 1) / across;
}

static int crystals_of(const MiScanner *scanner, int direction) {
  int count = 0;
  g_free(mi_scanner_crystal_places(scanner, direction == MI_ALONG, &count));
  return count;
}

void mi_blocks_add_unseen_rings(MiBlocks *blocks, const MiScanner *scanner) {
  gint64 seen = mi_blocks_total(blocks, MI_ALONG), rings = crystals_of(scanner, MI_ALONG);
  int level = MI_SECTOR;
  while (level < MI_CRYSTAL && blocks->counts[level][MI_ALONG] == 1)
    level++;
  gint64 step = seen / blocks->counts[level][MI_ALONG];
  if (seen < rings && rings % step == 0)
    blocks->counts[level][MI_ALONG] = (int)(rings / step);
}

// Counts the ways to split the levels from `level` on so that `per_ring` crystals go round the
// ring and `rings` along it, and leaves the last one in `found`.
static int count_splits(MiBlocks *found, MiBlocks blocks, const int *ids, int level, int per_ring,
                        int rings) {
  if (level == MI_N_LEVELS) {
    if (per_ring == 1 && rings == 1)
      *found = blocks;
    return per_ring == 1 && rings == 1;
  }
  int ways = 0, stated = blocks.counts[level][MI_ACROSS];
  for (int across = 1; across <= ids[level]; across++) {
    int along = ids[level] / across;
    if (ids[level] % across || per_ring % across || rings % along || (stated && stated != across))
      continue;
    MiBlocks split = blocks;
    mi_blocks_set_across(&split, level, across, ids[level]);
    ways += count_splits(found, split, ids, level + 1, per_ring / across, rings / along);
  }
  return ways;
}

// Takes the only split that agrees with `assumed`.
static gboolean split_uniquely(MiBlocks *blocks, MiBlocks assumed, const int *ids,
                               const MiScanner *scanner) {
  MiBlocks only = {0};
  if (count_splits(&only, assumed, ids, 0, crystals_of(scanner, MI_ACROSS),
                   crystals_of(scanner, MI_ALONG)) != 1)
    return FALSE;
  *blocks = only;
  return TRUE;
}

// From the fewest assumptions to the most.
gboolean mi_blocks_fit_scanner(MiBlocks *blocks, const MiHit *hits, gsize count,
                               const MiScanner *scanner) {
  int ids[MI_N_LEVELS], per_ring = crystals_of(scanner, MI_ACROSS);
  mi_blocks_count_ids(ids, blocks, hits, count);
  if (split_uniquely(blocks, *blocks, ids, scanner))
    return TRUE;
  mi_blocks_set_across(blocks, MI_SECTOR, ids[MI_SECTOR], ids[MI_SECTOR]);
  if (split_uniquely(blocks, *blocks, ids, scanner))
    return TRUE;
  MiBlocks as_scanner = *blocks;
  int block = scanner->block_positions - (scanner->layout.gap_period > 0);
  mi_blocks_set_across(&as_scanner, MI_CRYSTAL, MAX(block, 1), ids[MI_CRYSTAL]);
  if (block > 1 && split_uniquely(blocks, as_scanner, ids, scanner))
    return TRUE;
  // Usually the modules and submodules run along the axis.
  gboolean stated = blocks->counts[MI_MODULE][MI_ACROSS] && blocks->counts[MI_CRYSTAL][MI_ACROSS];
  gint64 columns = blocks->counts[MI_SECTOR][MI_ACROSS];
  for (int level = MI_MODULE; level < MI_CRYSTAL; level++) {
    mi_blocks_set_across(blocks, level, 1, ids[level]);
    columns *= blocks->counts[level][MI_ACROSS];
  }
  mi_blocks_set_across(blocks, MI_CRYSTAL, (int)CLAMP(per_ring / columns, 1, ids[MI_CRYSTAL]),
                       ids[MI_CRYSTAL]);
  mi_blocks_add_unseen_rings(blocks, scanner);
  return stated || (mi_blocks_total(blocks, MI_ACROSS) == per_ring &&
                    mi_blocks_total(blocks, MI_ALONG) == crystals_of(scanner, MI_ALONG));
}
