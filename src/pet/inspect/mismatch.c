// How well the fans on either side of an edge continue each other.
#include "pet/inspect/jigsaw.h"

#include <math.h>

// Two fans are compared only where they have this many counts in the directions that both cover.
#define LEAST_COUNTS 20.0
#define USUAL_QUANTILE 0.15

// Sums the piece's fans into `fan`, and clears `covered` for the sectors that it cannot reach.
// Returns the number of fans.
static int gather_piece(const MiSearch *search, Piece piece, double *fan, guint8 *covered) {
  const MiFans *fans = search->fans;
  const MiBinning *binning = fans->binning;
  g_autofree guint8 *used = g_new0(guint8, search->block);
  int gathered = 0;
  for (int layer = 0; layer < search->layers; layer++)
    for (int ring = piece.rings.first; ring <= piece.rings.last; ring++) {
      guint32 ids[MI_MOST_EDGE_CRYSTALS];
      int count =
          mi_search_block_edge(search, layer * search->rings + ring, piece.block, piece.side,
                               CLAMP(search->block / 4, 1, MI_MOST_EDGE_CRYSTALS), ids);
      for (int i = 0; i < count; i++) {
        used[ids[i] % search->block] = TRUE;
        gathered++;
        for (int sector = 0; sector < fans->sectors; sector++)
          fan[sector] += fans->by_sector[(gsize)ids[i] * fans->sectors + sector];
      }
    }
  for (int phase = 0; phase < search->block; phase++)
    for (int other = 0; other < search->n && used[phase]; other++) {
      gint32 chord =
          binning->chord_at[(gsize)(piece.block * search->block + phase) * search->n + other];
      if (chord < 0 || binning->chord_flags[chord] & (MI_CHORD_FILLER | MI_CHORD_UNRECORDED))
        covered[other / fans->sector_width] = FALSE;
    }
  return gathered;
}

Mismatch mi_mismatch_of(const MiSearch *search, Piece a, Piece b) {
  int sectors = search->fans->sectors, width = search->fans->sector_width;
  g_autofree double *one = g_new0(double, sectors), *other = g_new0(double, sectors);
  g_autofree guint8 *covered = memset(g_malloc(sectors), TRUE, sectors);
  int fans[2] = {gather_piece(search, a, one, covered), gather_piece(search, b, other, covered)};
  double totals[2] = {0}, so_far[2] = {0};
  Mismatch mismatch = {0};
  for (int sector = 0; sector < sectors; sector++) {
    mismatch.whole[0] += one[sector];
    mismatch.whole[1] += other[sector];
    if (!covered[sector] && sector * width / search->block == facing(search, a).block)
      mismatch.between += other[sector];
    totals[0] += covered[sector] * one[sector];
    totals[1] += covered[sector] * other[sector];
  }
  mismatch.compared = (MiContrast){{totals[1], fans[1]}, {totals[0], fans[0]}};
  if (fmin(totals[0], totals[1]) < LEAST_COUNTS) {
    mismatch.distance = NAN;
    return mismatch;
  }
  for (int step = 0; step < sectors; step++) {
    int sector = (a.block * search->block / width + step) % sectors;
    if (!covered[sector])
      continue;
    so_far[0] += one[sector];
    so_far[1] += other[sector];
    double share = (so_far[0] + so_far[1]) / (totals[0] + totals[1]);
    double lead = so_far[0] / totals[0] - so_far[1] / totals[1];
    mismatch.distance += width * fabs(lead);
    mismatch.shift += width * lead;
    mismatch.noise += width * sqrt(fmax(share * (1 - share), 0) * (1 / totals[0] + 1 / totals[1]));
  }
  return mismatch;
}

double mi_usual_mismatch(const MiSearch *search, MiRingRange rings) {
  g_autofree double *distances = g_new(double, search->blocks);
  int known = 0;
  for (int block = 0; block < search->blocks; block++) {
    Piece piece = {block, 0, rings};
    distances[known] = mi_mismatch_of(search, piece, facing(search, piece)).distance;
    known += !isnan(distances[known]);
  }
  return mi_quantile(distances, known, USUAL_QUANTILE);
}
