// Blocks in the wrong place. Their fan sums may look normal, but their fans point the wrong way, so
// they do not continue their neighbours'. Misfits are put together again like a jigsaw.
#include "pet/inspect/jigsaw.h"

#include <math.h>

#define LEAST_EDGES 2
// The edges must fit this many times worse than edges usually do.
#define LEAST_MISFIT 2.0
// A rearrangement must remove this share of the excess, and this many times its noise.
#define LEAST_CURE 0.6
#define LEAST_GAIN 2.5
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
  Mismatch now = mi_mismatch_of(search, outside, inside);
  Mismatch then = mi_mismatch_of(search, after_move(move, outside), after_move(move, inside));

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
      !(mi_mismatch_of(search, (Piece){a.block, 0, a.rings}, (Piece){a.block, 1, a.rings}).shift <
        0))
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
  g_autoptr(GArray) misfits = mi_list_misfits(search);
  const Misfit *list = (const Misfit *)misfits->data;
  Move best = {0};
  for (guint a = 0; a < misfits->len; a++) {
    double usual = mi_usual_mismatch(search, list[a].rings);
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
