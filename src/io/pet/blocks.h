// A ring as GATE and LMF number it: sectors hold modules, those submodules, and those crystals.
// At each level the id counts across the axis first, and then along it.
#pragma once

#include "pet/scanner.h"

enum {
  MI_SECTOR,
  MI_MODULE,
  MI_SUBMODULE,
  MI_CRYSTAL,
  MI_N_LEVELS,
};

enum {
  MI_ACROSS,
  MI_ALONG,
};

#define MI_BLOCK_IDS 16384
#define MI_MAX_BLOCK_ID (MI_BLOCK_IDS - 1)

typedef struct {
  int counts[MI_N_LEVELS][2];

  // Where the crystals are, if that is known. Pitches are negative where ids run backwards.
  double pitches[MI_N_LEVELS][2]; // in mm; that of the sectors across is an angle
  double radius, depth;           // to the crystals' centres, and their length
  double first_angle, first_z;    // of the middle of sector 0, and of the crystal with all ids 0
  double *shifts;                 // in z, for each sector round the ring; may be NULL
} MiBlocks;

void mi_blocks_clear(MiBlocks *blocks);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiBlocks, mi_blocks_clear)

// The crystals round the ring, or the rings.
gint64 mi_blocks_total(const MiBlocks *blocks, int direction);
// Refuses more than any scanner has, before one is built on the word of a data file.
gboolean mi_check_claimed_detectors(gint64 count, GError **error);
// Needs the crystals' places.
MiScanner *mi_blocks_scanner(const MiBlocks *blocks, const char *name, GError **error);

// From ids to a scanner's detectors.
typedef struct {
  int counts[MI_N_LEVELS][2];
  const MiScanner *scanner;
  int *places[2]; // the scanner's position or ring for each of the file's
} MiBlockMap;

// The crystals match those of the scanner by their places, or else by their order. The scanner's
// gaps are passed over, unless the file counts them too. `path` is named in errors.
gboolean mi_block_map_init(MiBlockMap *map, const MiBlocks *blocks, const MiScanner *scanner,
                           gboolean by_place, const char *path, GError **error);
void mi_block_map_clear(MiBlockMap *map);

// FALSE where there is no such crystal. A scanner with one layer takes all layers for that one.
static inline gboolean mi_block_map_find(const MiBlockMap *map, const int ids[MI_N_LEVELS],
                                         int layer, guint32 *id) {
  int across = 0, along = 0, layers = map->scanner->layout.layers;
  for (int level = 0; level < MI_N_LEVELS; level++) {
    const int *count = map->counts[level];
    if (ids[level] >= count[MI_ACROSS] * count[MI_ALONG])
      return FALSE;
    across = across * count[MI_ACROSS] + ids[level] % count[MI_ACROSS];
    along = along * count[MI_ALONG] + ids[level] / count[MI_ACROSS];
  }
  *id = mi_scanner_id(map->scanner, map->places[MI_ACROSS][across], map->places[MI_ALONG][along],
                      layers > 1 ? layer : 0);
  return layers == 1 || layer < layers;
}

// A detected photon.
typedef struct {
  int ids[MI_N_LEVELS]; // up to MI_MAX_BLOCK_ID
  float position[3];
} MiHit;

// The number of ids at each level: as stated in `blocks`, or else as the hits have them.
void mi_blocks_count_ids(int ids[MI_N_LEVELS], const MiBlocks *blocks, const MiHit *hits,
                         gsize count);
// Lays `ids` out in rows of `across`, unless the level has its counts already.
void mi_blocks_set_across(MiBlocks *blocks, int level, int across, int ids);

// Both complete the counts that are still 0. The first also finds the crystals' places, and fails
// where the hits do not lie on such a lattice. The second goes by the ids alone, and fails where
// they fit the scanner in no way, or in several of which none is the usual one.
gboolean mi_blocks_fit_positions(MiBlocks *blocks, const MiHit *hits, gsize count);
gboolean mi_blocks_fit_scanner(MiBlocks *blocks, const MiHit *hits, gsize count,
                               const MiScanner *scanner);
// Adds the rings that the scanner has and no hit showed, where that works out.
void mi_blocks_add_unseen_rings(MiBlocks *blocks, const MiScanner *scanner);
