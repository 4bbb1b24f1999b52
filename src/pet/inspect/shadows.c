// A faulty block takes counts from all the detectors that face it, and a hot spot gives that shadow
// sharp edges. The missing lines are estimated from the nearest sound ones at the same offset from
// the centre. The estimate is rough, so a suspect in a shadow must stand out by more.
#include "pet/inspect/search.h"

#include <math.h>

// A position is shady once so much of its column is out of order.
#define SHADY_SHARE 0.04
// One ring of it may get this many times its even share of a fan.
#define MOST_PER_SHADE 2.0
// With less than this of what it lost in the shadow, a detector is dead in its own right.
#define LEAST_LIFE 0.02
// A hot spot's shadow may lie this many positions beside its estimate.
#define DRIFT 2
// A dead detector, whose effect is −2, is found in any shadow.
#define MOST_DOUBT 1.2
// The estimate misses a hot spot that lies wholly in the shadow, which flatters the lit neighbours.
#define HOT_DOUBT 2.0

// Dead or weak rings touch all positions alike, and cast no shadow.
static gboolean find_shady(MiSearch *search) {
  int n = search->n, rows = search->rings * search->layers, columns = 0;
  g_autofree double *wrong = g_new0(double, n), *sorted = g_new(double, n);
  for (guint32 id = 0; id < search->scanner->n_detectors; id++)
    wrong[id % n] += search->dimming[id] / rows;
  for (int position = 0; position < n; position++)
    if (!search->gap[position])
      sorted[columns++] = wrong[position];
  double usual = mi_quantile(sorted, columns, 0.25);
  gboolean any = FALSE;
  for (int position = 0; position < n; position++) {
    gboolean shady = !search->gap[position] && wrong[position] - usual > SHADY_SHARE;
    search->shade[position] = shady ? wrong[position] - usual : 0;
    any |= shady;
  }
  return any;
}

static int position_of(const MiSearch *search, int sector) {
  return MIN(sector * search->fans->sector_width + search->fans->sector_width / 2, search->n - 1);
}

// The counts from `position` to `sector`, interpolated between the nearest sound lines that are
// turned against it. NAN where there is none.
static double estimate_line(const MiSearch *search, int row, int position, int sector) {
  int sectors = search->fans->sectors, width = search->fans->sector_width;
  double sum = 0, weights = 0;
  for (int way = -1; way <= 1; way += 2)
    for (int turn = 1; turn <= sectors / 3; turn++) {
      int other = (sector + way * turn + sectors) % sectors, far_end = position_of(search, other);
      guint32 id = mi_search_id(search, row, position + way * turn * width);
      if (search->shade[far_end] > 0 || search->gap[far_end] || search->efficiency[id] == 0)
        continue;
      sum += search->fans->by_sector[(gsize)id * sectors + other] / search->efficiency[id] / turn;
      weights += 1.0 / turn;
      break;
    }
  return weights > 0 ? sum / weights : NAN;
}

// What the shadows took from a detector.
static double loss_of(const MiSearch *search, int row, int position, const GArray *shady_sectors) {
  guint32 id = mi_search_id(search, row, position);
  double loss = 0;
  for (guint i = 0; i < shady_sectors->len && search->efficiency[id] > 0; i++) {
    int sector = g_array_index(shady_sectors, int, i);
    double estimate = estimate_line(search, row, position, sector) * search->efficiency[id];
    double seen = search->fans->by_sector[(gsize)id * search->fans->sectors + sector];
    double most =
        MOST_PER_SHADE * search->shade[position_of(search, sector)] * fmax(estimate, seen);
    if (!isnan(estimate))
      loss += CLAMP(estimate - seen, -most, most);
  }
  return search->even[id] < LEAST_LIFE * loss ? 0 : loss;
}

void mi_search_fill_shadows(MiSearch *search) {
  int n = search->n;
  gboolean any = find_shady(search);
  g_autoptr(GArray) sectors = g_array_new(FALSE, FALSE, sizeof(int));
  for (int sector = 0; sector < search->fans->sectors && any; sector++)
    if (search->shade[position_of(search, sector)] > 0)
      g_array_append_val(sectors, sector);
  g_autofree double *shares = g_new(double, n);
  for (int row = 0; row < search->rings * search->layers; row++) {
    for (int i = 0; i < n; i++) {
      double loss = loss_of(search, row, i, sectors);
      double *counts = &search->counts[row * n + i];
      *counts = fmax(search->even[row * n + i] + loss, search->even[row * n + i] / 2);
      shares[i] = loss != 0 ? fabs(loss) / (search->even[row * n + i] + 1) : 0;
    }
    for (int i = 0; i < n; i++) {
      double *doubt = &search->doubt[row * n + i];
      *doubt = 0;
      for (int near = -DRIFT; near <= DRIFT; near++)
        *doubt = fmax(*doubt, shares[(i + near + n) % n]);
    }
  }
}

gboolean mi_effect_is_clear(double effect, double least, double doubt) {
  // A gain counts as much as the loss that the neighbours would have against the suspect.
  return effect < 0 ? -effect >= least + fmin(doubt, MOST_DOUBT)
                    : effect / (1 + effect / 2) >= least + HOT_DOUBT * doubt;
}
