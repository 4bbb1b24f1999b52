// A quick test of every block, by where its fans point and how much they count.
#include "pet/inspect/jigsaw.h"

#include <math.h>

#define MOST_MISFITS 20
#define LEAST_CHI_SQUARED 20.0

// Where a fan points: the position of its lines' other ends, counted from straight across.
typedef struct {
  double counts, sum, squares;
} Aim;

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
  Aim *aims = g_new0(Aim, search->scanner->n_detectors);
  g_autofree double *sums = g_new0(double, n), *counts = g_new0(double, n);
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

// The steps in aim and in rate across an edge, in one ring.
static void score_edge(const MiSearch *search, const Aim *aims, Piece inside, int ring,
                       MiScore scores[2]) {
  Aim pooled[2] = {{0}};
  MiTally tallies[2] = {{0}};
  for (int layer = 0; layer < search->layers; layer++)
    for (int outside = 0; outside < 2; outside++) {
      Piece piece = outside ? facing(search, inside) : inside;
      guint32 ids[MI_MOST_EDGE_CRYSTALS];
      int count =
          mi_search_block_edge(search, layer * search->rings + ring, piece.block, piece.side,
                               CLAMP(search->block / 3, 1, MI_MOST_EDGE_CRYSTALS), ids);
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

GArray *mi_list_misfits(const MiSearch *search) {
  g_autofree Aim *aims = measure_aims(search);
  GArray *misfits = g_array_new(FALSE, FALSE, sizeof(Misfit));
  for (int block = 0; block < search->blocks; block++)
    test_column(search, aims, block, misfits);
  g_array_sort(misfits, worst_first);
  return g_array_set_size(misfits, MIN(misfits->len, MOST_MISFITS));
}
