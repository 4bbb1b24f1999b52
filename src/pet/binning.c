#include "pet/binning.h"

#include "base/memory.h"

#include <string.h>

void mi_binning_shape(const MiScannerLayout *layout, gsize shape[3]) {
  gsize rings = layout->rings, difference = layout->max_ring_difference;
  shape[0] = (2 * difference + 1) * rings - difference * (difference + 1);
  shape[1] = layout->per_ring;
  shape[2] =
      (gsize)layout->layers * layout->layers * (layout->per_ring / 2 + 1 - layout->min_separation);
}

static int wrap(int position, int per_ring) {
  return (position % per_ring + per_ring) % per_ring;
}

void mi_sinogram_positions(int per_ring, int view, int offset, int positions[2]) {
  int half = (offset - (offset & 1)) / 2; // rounded down
  positions[0] = wrap(view + half, per_ring);
  positions[1] = wrap(view + half - offset + per_ring / 2, per_ring);
}

// The direct planes, then each ring difference with the first ring lower, then with it higher.
static void fill_ring_pairs(MiBinning *binning) {
  const MiScannerLayout *layout = &binning->scanner->layout;
  gint32 index = 0;
  for (int falling = 0; falling < 2; falling++)
    for (int difference = falling; difference <= layout->max_ring_difference; difference++)
      for (int low = 0; low + difference < layout->rings; low++, index++) {
        guint16 *rings = binning->ring_pairs + 2 * (gsize)index;
        rings[falling] = low;
        rings[!falling] = low + difference;
        binning->ring_pair_at[rings[0] * layout->rings + rings[1]] = index;
      }
}

static MiChordFlags classify(const MiScanner *scanner, int first, int second) {
  const MiScannerLayout *layout = &scanner->layout;
  int separation = MIN(second - first, layout->per_ring - (second - first));
  gboolean gap = mi_scanner_is_gap(scanner, first) || mi_scanner_is_gap(scanner, second);
  return (separation < layout->min_separation ? MI_CHORD_FILLER : 0) |
         (separation == 0 ? MI_CHORD_DISABLED : 0) | (gap ? MI_CHORD_GAP : 0) |
         (layout->radial_bins ? MI_CHORD_UNRECORDED : 0);
}

// Enters two positions as the chords from `chord` on, one for each pair of layers.
static void add_chords(MiBinning *binning, gsize chord, int first, int second) {
  const MiScanner *scanner = binning->scanner;
  int per_ring = scanner->layout.per_ring, layers = scanner->layout.layers;
  memset(binning->chord_flags + chord, classify(scanner, first, second), (gsize)layers * layers);
  if (first == second)
    return;
  binning->chord_at[(gsize)first * per_ring + second] = (gint32)chord;
  binning->chord_at[(gsize)second * per_ring + first] = (gint32)chord;
  for (int pair = 0; pair < layers * layers; pair++) {
    binning->chords[2 * (chord + pair)] = mi_scanner_id(scanner, first, 0, pair % layers);
    binning->chords[2 * (chord + pair) + 1] = mi_scanner_id(scanner, second, 0, pair / layers);
  }
}

static void fill_chords(MiBinning *binning) {
  const MiScannerLayout *layout = &binning->scanner->layout;
  int per_ring = layout->per_ring, separation = layout->min_separation;
  int first_step = separation / 2 + (separation % 2 == 1 && per_ring % 4 == 0) - per_ring / 4;
  gsize layer_pairs = (gsize)layout->layers * layout->layers;
  for (gsize chord = 0; chord < binning->n_chords; chord += layer_pairs) {
    int view = (int)(chord / binning->n_radial);
    int step = first_step + (int)(chord % binning->n_radial / layer_pairs);
    int one = wrap(view / 2 + step, per_ring);
    int other = wrap(view / 2 + view % 2 + per_ring / 2 - step, per_ring);
    add_chords(binning, chord, MIN(one, other), MAX(one, other));
  }
}

static void mark_recorded_chords(MiBinning *binning) {
  const MiScannerLayout *layout = &binning->scanner->layout;
  for (int view = 0; view < layout->per_ring / 2; view++)
    for (int bin = 0; bin < layout->radial_bins; bin++) {
      int positions[2];
      mi_sinogram_positions(layout->per_ring, view, bin - layout->radial_bins / 2, positions);
      gint32 chord = binning->chord_at[(gsize)positions[0] * layout->per_ring + positions[1]];
      for (int pair = 0; chord >= 0 && pair < layout->layers * layout->layers; pair++)
        binning->chord_flags[chord + pair] &= ~MI_CHORD_UNRECORDED;
    }
}

// A square table of -1.
static gint32 *new_index_table(gsize side, GError **error) {
  gint32 *table = mi_allocate(side * side, sizeof(gint32), _("The table of bins"), error);
  return table ? memset(table, -1, side * side * sizeof(gint32)) : NULL;
}

MiBinning *mi_binning_new(MiScanner *scanner, GError **error) {
  const MiScannerLayout *layout = &scanner->layout;
  gsize shape[3];
  mi_binning_shape(layout, shape);
  if (layout->per_ring % 2 != 0)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("The scanner “%s” has %d detectors per ring, but histograms and "
                          "sensitivity images need an even number."),
                        scanner->name, layout->per_ring);
  if (shape[1] * shape[2] > G_MAXINT32)
    return mi_fail_null(error, MI_ERROR_MEMORY,
                        _("The scanner “%s” has %zu lines in each plane, which is too many."),
                        scanner->name, shape[1] * shape[2]);
  g_autoptr(MiBinning) binning = g_atomic_rc_box_new0(MiBinning);
  *binning = (MiBinning){
      .scanner = mi_scanner_ref(scanner),
      .n_ring_pairs = shape[0],
      .n_views = shape[1],
      .n_radial = shape[2],
      .n_chords = shape[1] * shape[2],
      .n_bins = shape[0] * shape[1] * shape[2],
      .ring_pairs = g_new(guint16, 2 * shape[0]),
  };
  const char *what = _("The table of bins");
  if (!(binning->chords = mi_allocate(binning->n_chords, 2 * sizeof(guint32), what, error)) ||
      !(binning->chord_flags = mi_allocate(binning->n_chords, 1, what, error)) ||
      !(binning->chord_at = new_index_table(layout->per_ring, error)) ||
      !(binning->ring_pair_at = new_index_table(layout->rings, error)))
    return NULL;
  fill_ring_pairs(binning);
  fill_chords(binning);
  mark_recorded_chords(binning);
  return g_steal_pointer(&binning);
}

MiBinning *mi_binning_ref(MiBinning *binning) {
  return g_atomic_rc_box_acquire(binning);
}

static void clear_binning(gpointer data) {
  MiBinning *binning = data;
  mi_scanner_unref(binning->scanner);
  g_free(binning->chords);
  g_free(binning->chord_flags);
  g_free(binning->ring_pairs);
  g_free(binning->chord_at);
  g_free(binning->ring_pair_at);
}

void mi_binning_unref(MiBinning *binning) {
  g_atomic_rc_box_release_full(binning, clear_binning);
}

// Where a detector lies in an array whose rings run fastest.
static gsize ring_major(const MiScanner *scanner, guint32 id) {
  MiDetector detector = mi_scanner_detector(scanner, id);
  return ((gsize)detector.layer * scanner->layout.per_ring + detector.position) *
             scanner->layout.rings +
         detector.ring;
}

void mi_binning_partner_sums(const MiBinning *binning, const double *weights, double *sums) {
  const MiScanner *scanner = binning->scanner;
  int rings = scanner->layout.rings, reach = scanner->layout.max_ring_difference;
  // Sum along the axis first, so that a chord costs one addition for each ring and end.
  g_autofree double *in_reach = g_new0(double, scanner->n_detectors);
  g_autofree double *totals = g_new0(double, scanner->n_detectors);
  for (guint32 id = 0; id < scanner->n_detectors; id++) {
    int own = mi_scanner_detector(scanner, id).ring;
    double *column = in_reach + ring_major(scanner, id) - own;
    double weight = scanner->active[id] ? weights[id] : 0;
    for (int ring = MAX(own - reach, 0); ring <= MIN(own + reach, rings - 1); ring++)
      column[ring] += weight;
  }
  for (gsize end = 0; end < 2 * binning->n_chords; end++) {
    if (!mi_binning_chord_measured(binning, end / 2))
      continue;
    double *restrict own = totals + ring_major(scanner, binning->chords[end]);
    const double *restrict other = in_reach + ring_major(scanner, binning->chords[end ^ 1]);
    for (int ring = 0; ring < rings; ring++)
      own[ring] += other[ring];
  }
  for (guint32 id = 0; id < scanner->n_detectors; id++)
    sums[id] = scanner->active[id] ? totals[ring_major(scanner, id)] : 0;
}
