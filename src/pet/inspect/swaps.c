// Blocks in the wrong place. Their fan sums may look normal, but their fans point the wrong way, so
// they do not continue their neighbours'. Misfits are put together again like a jigsaw.
#include "pet/inspect/search.h"

#include <math.h>

#define MOST_EDGE_CRYSTALS 4
#define LEAST_EDGES 2
#define MOST_MISFITS 20
#define LEAST_CHI_SQUARED 20.0
// The edges must fit this many times worse than edges usually do.
#define LEAST_MISFIT 2.0
#define USUAL_QUANTILE 0.15
// A rearrangement must remove this share of the excess, and this many times its noise.
#define LEAST_CURE 0.6
#define LEAST_GAIN 2.5
// Two fans are compared only where they have this many counts in the directions that both cover.
#define LEAST_COUNTS 20.0
// With less than this share of a fan in them, a fit cannot be seen; only the loss of the rest can.
#define LEAST_OVERLAP 0.3
#define MOST_LEFT_WHEN_BLIND 0.85
#define BLIND_HANDICAP 0.5
// As shares of a neighbour's fan.
#define MOST_RATE_STEP 0.55
#define MOST_RANDOMS 0.6
#define HARMLESS_LOSS 0.08
// As a share of the brightest ring.
#define FAINT 0.2

// Where a fan points: the position of its lines' other ends, counted from straight across.
typedef struct {
  double counts, sum, squares;
} Aim;

typedef struct {
  int block;
  MiRingRange rings;

} Misfit;

// The crystals at one edge of a block.
typedef struct {
  int block, side;
  MiRingRange rings;
} Piece;

// How far the counts of one fan must move to become the other, in positions.
typedef struct {
  double distance, noise;
  double shift;        // the distance with its sign, positive where the second fan lies further on
  MiContrast compared; // the counts of both in those directions, for each crystal
  double whole[2];     // in all directions
  double
      between; // the second fan's lines to the block next to the first, which the first cannot have
} Mismatch;

static Aim aim_of(const MiSearch *search, guint32 id) {
  const MiFans *fans = search->fans;
  const float *fan = fans->by_sector + (gsize)id * fans->sectors;
  Aim aim = {0};
  for (int sector = 0; sector < fans->sectors && search->efficiency[id] > 0; sector++) {
    double offset = (sector + 0.5) * fans->sector_width - 0.5 - (int)(id % search->n);
    offset += offset < 0 ? search->n / 2.0 : -search->n / 2.0;
    aim.counts += fan[sector];
    aim.sum += fan[sector] * offset;
    aim.squares += fan[sector] * offset * offset;
  }
  return aim.counts > 0 ? aim : (Aim){0};
}

// By id, with `sum` and `squares` taken about the slow change that an off-centre object causes.
static Aim *measure_aims(const MiSearch *search) {
  int n = search->n;
  Aim *aims = g_new(Aim, search->scanner->n_detectors);
  g_autofree double *sums = g_new(double, n), *counts = g_new(double, n);
  for (int row = 0; row < search->rings * search->layers; row++) {
    Aim *own = aims + (gsize)row * n;
    for (int i = 0; i < n; i++) {
      own[i] = aim_of(search, row * n + i);
      sums[i] = own[i].sum;
      counts[i] = own[i].counts;
    }
    mi_search_blur_row(search, sums);
    mi_search_blur_row(search, counts);
    for (int i = 0; i < n; i++) {
      double trend = counts[i] > 0 ? sums[i] / counts[i] : 0;
      own[i].squares += trend * (trend * own[i].counts - 2 * own[i].sum);
      own[i].sum -= trend * own[i].counts;
    }
  }
  return aims;
}

static Piece facing(const MiSearch *search, Piece piece) {
  int block = (piece.block + (piece.side ? 1 : -1) + search->blocks) % search->blocks;
  return (Piece){block, !piece.side, piece.rings};
}

// The steps in aim and in rate across an edge, in one ring.
static void score_edge(const MiSearch *search, const Aim *aims, Piece inside, int ring,
                       MiScore scores[2]) {
  Aim pooled[2] = {{0}};
  MiTally tallies[2] = {{0}};
  for (int layer = 0; layer < search->layers; layer++)
    for (int outside = 0; outside < 2; outside++) {
      Piece piece = outside ? facing(search, inside) : inside;
      guint32 ids[MOST_EDGE_CRYSTALS];
      int count =
          mi_search_block_edge(search, layer * search->rings + ring, piece.block, piece.side,
                               CLAMP(search->block / 3, 1, MOST_EDGE_CRYSTALS), ids);
      for (int i = 0; i < count; i++) {
        pooled[outside].counts += aims[ids[i]].counts;
        pooled[outside].sum += aims[ids[i]].sum;
        pooled[outside].squares += aims[ids[i]].squares;
        mi_tally_add(&tallies[outside], mi_search_tally(search, ids[i]));
      }
    }
  scores[0] = (MiScore){0};
  scores[1] = mi_contrast_score((MiContrast){tallies[0], tallies[1]});
  if (pooled[0].counts > 0 && pooled[1].counts > 0) {
    double counts = pooled[0].counts + pooled[1].counts;
    double weight = pooled[0].counts * pooled[1].counts / counts;
    double step = pooled[0].sum / pooled[0].counts - pooled[1].sum / pooled[1].counts;
    scores[0] = (MiScore){weight * step, weight * (pooled[0].squares + pooled[1].squares) / counts};
  }
}

static void add_misfit(GArray *misfits, int block, MiRingRange rings) {
  if (rings.chi_squared >= LEAST_CHI_SQUARED)
    g_array_append_vals(misfits, &(Misfit){block, rings}, 1);
}

// Where the scanner tells the length of its blocks, each is also a candidate on its own.
static void test_column(const MiSearch *search, const Aim *aims, int block, GArray *misfits) {
  g_autofree MiEdgeScores *scores = g_new(MiEdgeScores, search->rings);
  for (int ring = 0; ring < search->rings; ring++)
    for (int side = 0; side < 2; side++)
      score_edge(search, aims, (Piece){block, side}, ring, scores[ring].at[side]);
  int length = search->scanner->layout.rings_per_block;
  MiRingRange run = mi_strongest_rings(scores, search->rings, MAX(length, 1));
  add_misfit(misfits, block, run);
  for (int first = run.first;
       length && run.last - run.first >= length && first + length <= run.last + 1; first += length)
    add_misfit(misfits, block,
               (MiRingRange){first, first + length - 1,
                             mi_strongest_rings(scores + first, length, length).chi_squared});
}

static int worst_first(gconstpointer a, gconstpointer b) {
  double one = ((const Misfit *)a)->rings.chi_squared,
         other = ((const Misfit *)b)->rings.chi_squared;
  return (one < other) - (one > other);
}

static GArray *list_misfits(const MiSearch *search) {
  g_autofree Aim *aims = measure_aims(search);
  GArray *misfits = g_array_new(FALSE, FALSE, sizeof(Misfit));
  for (int block = 0; block < search->blocks; block++)
    test_column(search, aims, block, misfits);
  g_array_sort(misfits, worst_first);
  return g_array_set_size(misfits, MIN(misfits->len, MOST_MISFITS));
}

// Sums the piece's fans into `fan`, and clears `covered` for the sectors that it cannot reach.
// Returns the number of fans.
static int gather_piece(const MiSearch *search, Piece piece, double *fan, guint8 *covered) {
  const MiFans *fans = search->fans;
  const MiBinning *binning = fans->binning;
  g_autofree guint8 *used = g_new0(guint8, search->block);
  int gathered = 0;
  for (int layer = 0; layer < search->layers; layer++)
    for (int ring = piece.rings.first; ring <= piece.rings.last; ring++) {
      guint32 ids[MOST_EDGE_CRYSTALS];
      int count =
          mi_search_block_edge(search, layer * search->rings + ring, piece.block, piece.side,
                               CLAMP(search->block / 4, 1, MOST_EDGE_CRYSTALS), ids);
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

// The earth mover's distance over the directions that both cover. NAN where too little is left.
static Mismatch mismatch_of(const MiSearch *search, Piece a, Piece b) {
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

// The mismatch of a sound edge.
static double usual_mismatch(const MiSearch *search, MiRingRange rings) {
  g_autofree double *distances = g_new(double, search->blocks);
  int known = 0;
  for (int block = 0; block < search->blocks; block++) {
    Piece piece = {block, 0, rings};
    distances[known] = mismatch_of(search, piece, facing(search, piece)).distance;
    known += !isnan(distances[known]);
  }
  return mi_quantile(distances, known, USUAL_QUANTILE);
}

// Two blocks change places; where both are the same, it turns round.
typedef struct {
  Misfit blocks[2];
  double before, after, noise; // summed over the edges
  double left;                 // the least that a block counts, relative to its neighbour
  double lost;                 // the greatest share of a fan that has no bins in the wrong place
  int edges;
  gboolean blind; // some fans have too little in common to show that they fit
} Move;

static gboolean is_reversal(const Move *move) {
  return move->blocks[0].block == move->blocks[1].block;
}

static Piece after_move(const Move *move, Piece piece) {
  for (int i = 0; i < 2; i++)
    if (piece.block == move->blocks[i].block && piece.rings.first == move->blocks[i].rings.first)
      return (Piece){move->blocks[!i].block, piece.side ^ is_reversal(move),
                     move->blocks[!i].rings};
  return piece;
}

// Whether the fans could be neighbours, going by their counts. A block that is recorded far from
// its place has lost the lines that have no bin there, and has only randoms in their stead.
static gboolean rates_fit(Mismatch then) {
  MiTally own = then.compared.suspect, next = then.compared.reference;
  double whole = then.whole[0] / next.weight;
  return fabs(own.counts / own.weight - next.counts / next.weight) < MOST_RATE_STEP * whole &&
         (then.whole[1] - own.counts - then.between) / own.weight < MOST_RANDOMS * whole;
}

// FALSE where the move does not improve this edge.
static gboolean add_edge(const MiSearch *search, Move *move, Piece inside, double usual) {
  Piece outside = facing(search, inside);
  Mismatch now = mismatch_of(search, outside, inside);
  Mismatch then = mismatch_of(search, after_move(move, outside), after_move(move, inside));

  gboolean blind =
      isnan(then.distance) || then.compared.reference.counts < LEAST_OVERLAP * then.whole[0];
  double after = blind ? usual : then.distance;
  move->blind |= blind;
  move->left = fmin(move->left, now.whole[1] / now.compared.suspect.weight /
                                    (now.whole[0] / now.compared.reference.weight));
  move->lost = fmax(move->lost, 1 - then.compared.reference.counts / then.whole[0]);

  // So far from its place, a block may have no lines left at one edge. That tells nothing more.
  if (isnan(now.distance))
    return rates_fit(then);
  move->before += now.distance;
  move->after += after;
  move->noise = hypot(move->noise, blind ? now.noise : fmax(now.noise, then.noise));
  move->edges++;
  return now.distance > after && rates_fit(then);
}

static Move try_move(const MiSearch *search, Misfit a, Misfit b, double usual) {
  if (a.rings.first <= b.rings.last && b.rings.first <= a.rings.last)
    b.rings = (MiRingRange){a.rings.first, a.rings.last, b.rings.chi_squared};
  Move move = {{a, b}, .left = 1};
  if (is_reversal(&move) &&
      !(mismatch_of(search, (Piece){a.block, 0, a.rings}, (Piece){a.block, 1, a.rings}).shift < 0))
    return (Move){0};
  for (int edge = 0; edge < (is_reversal(&move) ? 2 : 4); edge++) {
    Piece inside = {move.blocks[edge / 2].block, edge % 2, move.blocks[edge / 2].rings};
    if (!add_edge(search, &move, inside, usual))
      return (Move){0};
  }
  gboolean convincing =
      move.edges >= LEAST_EDGES &&
      (!move.blind ||
       (move.left < MOST_LEFT_WHEN_BLIND && move.before >= move.edges * search->block / 2.0)) &&
      move.before >= LEAST_MISFIT * usual * move.edges &&
      move.before - move.after >= LEAST_CURE * (move.before - usual * move.edges) &&
      move.before - move.after >= LEAST_GAIN * move.noise;
  return convincing ? move : (Move){0};
}

// A block's neighbours and the blocks that face it share in its misfit, but less of it.
static double merit(const Move *move) {
  if (!move->edges)
    return 0;
  return sqrt(fmin(move->blocks[0].rings.chi_squared, move->blocks[1].rings.chi_squared)) *
         (1 - move->after / move->before) * (move->blind ? BLIND_HANDICAP : 1);
}

static Move best_move(const MiSearch *search) {
  g_autoptr(GArray) misfits = list_misfits(search);
  const Misfit *list = (const Misfit *)misfits->data;
  Move best = {0};
  for (guint a = 0; a < misfits->len; a++) {
    double usual = usual_mismatch(search, list[a].rings);
    for (guint b = a; b < misfits->len; b++) {
      if (b > a && list[b].block == list[a].block)
        continue;
      Move move = try_move(search, list[a], list[b], usual);
      if (merit(&move) > merit(&best))
        best = move;
    }
  }
  return best;
}

static MiPatch patch_of(const MiSearch *search, Misfit misfit) {
  return (MiPatch){misfit.block * search->block, search->block, misfit.rings.first,
                   misfit.rings.last, MI_ALL_LAYERS};
}

static GArray *moved_detectors(const MiSearch *search, const Move *move) {
  GArray *ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  for (int i = 0; i < (is_reversal(move) ? 1 : 2); i++)
    mi_search_list_patch(search, patch_of(search, move->blocks[i]), ids);
  return ids;
}

static char *name_move(const MiSearch *search, const Move *move) {
  MiPatch low = patch_of(search, move->blocks[0]), high = patch_of(search, move->blocks[1]);
  g_autofree char *head = g_strdup_printf(
      is_reversal(move) ? _("Reversed block %d") : _("Swapped blocks %d"), move->blocks[0].block);
  g_autofree char *first =
      low.first_ring == high.first_ring ? g_strdup(head) : mi_search_name_patch(search, head, low);
  g_autofree char *both = g_strdup_printf(_("%s and %d"), first, move->blocks[1].block);
  return mi_search_name_patch(search, is_reversal(move) ? head : both, high);
}

static void report_move(MiSearch *search, const Move *move) {
  g_autofree char *before = mi_format_number(move->before / move->edges, 2);
  g_autofree char *after = mi_format_number(move->after / move->edges, 2);
  const char *format =
      is_reversal(move) ? _("The fans at its edges point %s positions away from those next door, "
                            "and only %s once the block is turned round.")
      : move->blind ? _("The fans at their edges point %s positions away from those next door, and "
                        "they lack the lines that would have no bin in each other’s place.")
                    : _("The fans at their edges point %s positions away from those next door, and "
                        "only %s once the two blocks change places.");
  MiFinding *finding =
      mi_search_add(search, MI_FINDING_SWAPPED, MI_PART_BLOCK, name_move(search, move),
                    g_strdup_printf(format, before, after));
  g_autoptr(GArray) ids = moved_detectors(search, move);
  g_array_append_vals(finding->detectors, ids->data, ids->len);
  finding->z = (move->before - move->after) / move->noise;
}

static double ring_total(const MiSearch *search, int ring) {
  double total = 0;
  for (int position = 0; position < search->n; position++)
    total += search->fans->totals[mi_search_id(search, ring, position)];
  return total;
}

// The rings beyond a short object cannot speak for themselves, and go with the block beside them.
static void take_in_faint_rings(const MiSearch *search, MiRingRange *rings) {
  double brightest = 0;
  for (int ring = rings->first; ring <= rings->last; ring++)
    brightest = fmax(brightest, ring_total(search, ring));
  while (rings->first > 0 && ring_total(search, rings->first - 1) < FAINT * brightest)
    rings->first--;
  while (rings->last + 1 < search->rings && ring_total(search, rings->last + 1) < FAINT * brightest)
    rings->last++;
}

// The same blocks may be found again in further rings, which see the object differently.
static void remember(GArray *moves, Move move) {
  if (move.blocks[0].block > move.blocks[1].block) {
    Misfit first = move.blocks[1];
    move.blocks[1] = move.blocks[0];
    move.blocks[0] = first;
  }
  for (guint i = 0; i < moves->len; i++) {
    Misfit *known = g_array_index(moves, Move, i).blocks;
    if (known[0].block != move.blocks[0].block || known[1].block != move.blocks[1].block)
      continue;
    for (int j = 0; j < 2; j++) {
      known[j].rings.first = MIN(known[j].rings.first, move.blocks[j].rings.first);
      known[j].rings.last = MAX(known[j].rings.last, move.blocks[j].rings.last);
    }
    return;
  }
  g_array_append_val(moves, move);
}

void mi_search_swaps(MiSearch *search) {
  g_autoptr(GArray) moves = g_array_new(FALSE, FALSE, sizeof(Move));
  for (int round = 0; round < search->blocks && search->block > 1; round++) {
    Move move = best_move(search);
    if (!move.edges)
      break;
    for (int i = 0; i < 2 && !search->scanner->layout.rings_per_block; i++)
      take_in_faint_rings(search, &move.blocks[i].rings);
    g_autoptr(GArray) ids = moved_detectors(search, &move);
    for (guint i = 0; i < ids->len; i++) {
      search->efficiency[g_array_index(ids, guint32, i)] = 0;
      // Lines that merely went to another bin are still in their other ends' fan sums.
      search->dimming[g_array_index(ids, guint32, i)] = move.lost >= HARMLESS_LOSS;
    }
    remember(moves, move);
    mi_search_fit(search);
  }
  for (guint i = 0; i < moves->len; i++)
    report_move(search, &g_array_index(moves, Move, i));
}
