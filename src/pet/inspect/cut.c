#include "pet/inspect/cut.h"

#define SPECTRUM_STEPS_PER_BIN 7

static gboolean compares(const MiCut *cut) {
  return cut->view.comparison != MI_COMPARE_NOTHING;
}

static const MiCounts *reference_counts(const MiCut *cut) {
  return cut->view.comparison >= MI_COMPARE_MODEL ? cut->other : cut->counts;
}

// Counts that lack times cannot be compared with a part of those that have them.
static MiTofWindow tof_window(const MiCut *cut) {
  return reference_counts(cut)->tof ? cut->view.tof : (MiTofWindow){0};
}

static const char *unit_of(const MiView *view) {
  if (view->comparison == MI_COMPARE_NOTHING || view->measure == MI_MEASURE_DIFFERENCE)
    return _("counts");
  return view->measure == MI_MEASURE_Z ? _("z-score") : _("ratio");
}

// `second` is the sum over `counterparts` rays for each ray in `first`.
static double measure(const MiCut *cut, double first, double second, int counterparts,
                      gboolean exchanged) {
  MiComparison comparison = cut->view.comparison;
  MiSide sides[2] = {
      {first, 1, cut->counts->quantum},
      {second, comparison == MI_COMPARE_FILE ? cut->other_factor : 1.0 / counterparts,
       comparison == MI_COMPARE_MODEL ? 0 : reference_counts(cut)->quantum},
  };
  return mi_measure(cut->view.measure, sides[exchanged], sides[!exchanged]);
}

// The view's ring pairs, or their counterparts under `comparison`.
static guint8 *choose_rings(const MiCut *cut, MiComparison comparison) {
  const MiScanner *scanner = cut->counts->binning->scanner;
  int count = scanner->layout.rings;
  guint8 *chosen = g_new0(guint8, (gsize)count * count);
  for (int cell = 0; cell < count * count; cell++) {
    int rings[2] = {cell / count, cell % count};
    if (!mi_rings_contain(cut->view.rings, rings[0], rings[1]) ||
        abs(rings[0] - rings[1]) > scanner->layout.max_ring_difference)
      continue;
    mi_counterpart_rings(scanner, comparison, rings);
    chosen[rings[0] * count + rings[1]] = TRUE;
  }
  return chosen;
}

// One side of a sinogram.
typedef struct {
  double *sums;       // by ray
  GArray *ring_pairs; // the chosen ones, as the ids of position 0 in both rings
  const MiBinning *binning;
} RaySums;

static void ray_sums_clear(RaySums *side) {
  g_free(side->sums);
  g_clear_pointer(&side->ring_pairs, g_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RaySums, ray_sums_clear)

static gboolean sum_side(RaySums *side, const MiCut *cut, MiComparison comparison,
                         const MiTask *task, GError **error) {
  const MiCounts *counts = comparison == MI_COMPARE_NOTHING ? cut->counts : reference_counts(cut);
  const MiScanner *scanner = counts->binning->scanner;
  int rings = scanner->layout.rings;
  g_autofree guint8 *chosen = choose_rings(cut, comparison);
  side->binning = counts->binning;
  side->ring_pairs = g_array_new(FALSE, FALSE, sizeof(guint32[2]));
  for (int cell = 0; cell < rings * rings; cell++) {
    guint32 ids[2] = {mi_scanner_id(scanner, 0, cell / rings, 0),
                      mi_scanner_id(scanner, 0, cell % rings, 0)};
    if (chosen[cell])
      g_array_append_val(side->ring_pairs, ids);
  }
  side->sums = mi_sum_rays(counts, chosen, tof_window(cut), task, error);
  return side->sums != NULL;
}

static gboolean ring_is_gap(const MiScanner *scanner, int ring) {
  int period = scanner->layout.ring_gap_period;
  return period && (ring + 1) % period == 0;
}

// Whether each of the chosen ring pairs has an end in a ring without crystals.
static gboolean lies_in_gap_rings(const RaySums *side) {
  const MiScanner *scanner = side->binning->scanner;
  const guint32 *ids = (const guint32 *)side->ring_pairs->data;
  for (gsize i = 0; i < side->ring_pairs->len; i++)
    if (!ring_is_gap(scanner, mi_scanner_detector(scanner, ids[2 * i]).ring) &&
        !ring_is_gap(scanner, mi_scanner_detector(scanner, ids[2 * i + 1]).ring))
      return FALSE;
  return TRUE;
}

static gboolean is_masked(const RaySums *side, gsize ray) {
  const guint8 *active = side->binning->scanner->active;
  const guint32 *rings = (const guint32 *)side->ring_pairs->data, *ends = side->binning->chords;
  for (gsize i = 0; i < side->ring_pairs->len; i++)
    if (active[ends[ray] + rings[2 * i]] && active[ends[ray ^ 1] + rings[2 * i + 1]])
      return FALSE;
  return TRUE;
}

static MiMark mark_of_chord(const MiBinning *binning, gsize chord) {
  guint8 flags = binning->chord_flags[chord];
  return flags & MI_CHORD_UNRECORDED ? MI_MARK_ABSENT
         : flags & MI_CHORD_FILLER   ? MI_MARK_INVALID
         : flags & MI_CHORD_GAP      ? MI_MARK_GAP
                                     : MI_MARK_NONE;
}

static MiMark count_cell(const MiCut *cut, const RaySums *own, gsize cell, float *value) {
  const guint32 *rays = mi_layout_rays(cut->layout, cell);
  gboolean masked = TRUE;
  for (int i = 0; i < cut->layout->depth; i++) {
    *value += own->sums[rays[i]];
    masked = masked && is_masked(own, rays[i]);
  }
  MiMark mark = own->ring_pairs->len ? mark_of_chord(own->binning, rays[0] / 2) : MI_MARK_ABSENT;
  if (mark != MI_MARK_NONE || !masked)
    return mark;
  return lies_in_gap_rings(own) ? MI_MARK_GAP : MI_MARK_MASKED;
}

static MiMark compare_cell(const MiCut *cut, const RaySums *own, const RaySums *other, gsize cell,
                           float *value) {
  MiComparison comparison = cut->view.comparison;
  double first = 0, second = 0;
  MiCounterparts used = {0};
  MiMark mark = MI_MARK_ABSENT;
  for (int i = 0; i < cut->layout->depth; i++) {
    gsize ray = mi_layout_rays(cut->layout, cell)[i];
    MiCounterparts found = mi_counterparts(own->binning, comparison, ray);
    if (!found.count || (comparison == MI_COMPARE_LAYERS && cut->layout->depth > 1 && !found.leads))
      continue;
    if (is_masked(own, ray) || is_masked(other, found.rays[0]) ||
        is_masked(other, found.rays[found.count - 1])) {
      mark = MI_MARK_MASKED;
      continue;
    }
    used = found;
    first += own->sums[ray];
    for (int j = 0; j < found.count; j++)
      second += other->sums[found.rays[j]];
  }
  if (!used.count)
    return mark;
  *value =
      measure(cut, first, second, used.count, comparison == MI_COMPARE_VIEW_PARITY && !used.leads);
  return MI_MARK_NONE;
}

static void set_mark(MiPlane *plane, gsize cell, MiMark mark) {
  if (mark != MI_MARK_NONE)
    mi_plane_mark(plane, cell % plane->width, cell / plane->width, mark);
}

static MiPlane *finish(const MiCut *cut, MiPlane *counts, MiPlane *compared, MiPlane **plain) {
  MiPlane *shown = compared ? compared : counts;
  counts->unit = _("counts");
  counts->mark_names[MI_MARK_ABSENT] = _("Not recorded");
  shown->unit = unit_of(&cut->view);
  if (compared)
    compared->mark_names[MI_MARK_ABSENT] = _("Nothing to compare");
  if (plain)
    *plain = mi_plane_ref(counts);
  return mi_plane_ref(shown);
}

MiPlane *mi_cut_sinogram(const MiCut *cut, MiPlane **plain, const MiTask *task, GError **error) {
  g_auto(RaySums) own = {0}, other = {0};
  if (!sum_side(&own, cut, MI_COMPARE_NOTHING, task, error) ||
      (compares(cut) && !sum_side(&other, cut, cut->view.comparison, task, error)))
    return NULL;
  g_autoptr(MiPlane) counts = mi_layout_new_plane(cut->layout);
  g_autoptr(MiPlane) compared = compares(cut) ? mi_layout_new_plane(cut->layout) : NULL;
  for (gsize cell = 0; cell < (gsize)counts->width * counts->height; cell++) {
    MiMark mark = count_cell(cut, &own, cell, &counts->values[cell]);
    set_mark(counts, cell, mark);
    if (compared)
      set_mark(compared, cell,
               mark ? mark : compare_cell(cut, &own, &other, cell, &compared->values[cell]));
  }
  return finish(cut, counts, compared, plain);
}

static float *shown_rays(const MiLayout *layout) {
  float *weights = g_new0(float, 2 * layout->binning->n_chords);
  for (gsize i = 0; i < layout->binning->n_chords; i++)
    weights[layout->rays[i]] = 1;
  return weights;
}

static gboolean ring_is_masked(const MiScanner *scanner, int ring) {
  for (int layer = 0; layer < scanner->layout.layers; layer++)
    if (memchr(scanner->active + mi_scanner_id(scanner, 0, ring, layer), 1,
               scanner->layout.per_ring))
      return FALSE;
  return TRUE;
}

// Takes the values from `first`, or from its comparison with `second`.
static MiPlane *michelogram_new(const MiCut *cut, const double *first, const double *second) {
  const MiScanner *scanner = cut->counts->binning->scanner;
  int count = scanner->layout.rings;
  MiPlane *plane = mi_michelogram_plane_new(count);
  for (int cell = 0; cell < count * count; cell++) {
    int from = cell % count, to = cell / count, twin[2] = {from, to};
    mi_counterpart_rings(scanner, second ? cut->view.comparison : MI_COMPARE_NOTHING, twin);
    plane->values[cell] =
        second ? measure(cut, first[from * count + to], second[twin[0] * count + twin[1]],
                         cut->view.comparison == MI_COMPARE_VIEW_PARITY ? 2 : 1, FALSE)
               : first[from * count + to];
    if (abs(from - to) > scanner->layout.max_ring_difference)
      set_mark(plane, cell, MI_MARK_ABSENT);
    else if (ring_is_gap(scanner, from) || ring_is_gap(scanner, to) ||
             ring_is_gap(scanner, twin[0]) || ring_is_gap(scanner, twin[1]))
      set_mark(plane, cell, MI_MARK_GAP);
    else if (ring_is_masked(scanner, from) || ring_is_masked(scanner, to) ||
             ring_is_masked(scanner, twin[0]) || ring_is_masked(scanner, twin[1]))
      set_mark(plane, cell, MI_MARK_MASKED);
  }
  return plane;
}

static MiPlane *compare_michelogram(const MiCut *cut, const MiTask *task, GError **error) {
  const MiBinning *binning = cut->counts->binning;
  g_autofree float *own = g_new0(float, 2 * binning->n_chords);
  g_autofree float *other = g_new0(float, 2 * binning->n_chords);
  for (gsize i = 0; i < binning->n_chords; i++) {
    gsize ray = cut->layout->rays[i];
    MiCounterparts found = mi_counterparts(binning, cut->view.comparison, ray);
    if (!found.count || !found.leads || mark_of_chord(binning, ray / 2) != MI_MARK_NONE)
      continue;
    own[ray] = 1;
    for (int j = 0; j < found.count; j++)
      other[found.rays[j]]++;
  }
  g_autofree double *first = mi_sum_rings(cut->counts, own, tof_window(cut), task, error);
  g_autofree double *second =
      first ? mi_sum_rings(reference_counts(cut), other, tof_window(cut), task, error) : NULL;
  return second ? michelogram_new(cut, first, second) : NULL;
}

MiPlane *mi_cut_michelogram(const MiCut *cut, MiPlane **plain, const MiTask *task, GError **error) {
  g_autofree float *weights = shown_rays(cut->layout);
  g_autofree double *sums = mi_sum_rings(cut->counts, weights, tof_window(cut), task, error);
  g_autoptr(MiPlane) compared = NULL;
  if (!sums || (compares(cut) && !(compared = compare_michelogram(cut, task, error))))
    return NULL;
  g_autoptr(MiPlane) counts = michelogram_new(cut, sums, NULL);
  return finish(cut, counts, compared, plain);
}

MiPlot *mi_cut_tof_spectrum(const MiCut *cut, const MiTask *task, GError **error) {
  g_autofree guint8 *chosen = choose_rings(cut, MI_COMPARE_NOTHING);
  g_autofree float *weights = shown_rays(cut->layout);
  int bins = cut->counts->tof_bins * (cut->counts->tof_binned ? 1 : SPECTRUM_STEPS_PER_BIN);
  double reach = cut->counts->tof_reach;
  g_autofree double *sums =
      mi_sum_tof(cut->counts, chosen, weights, (MiTofWindow){-reach, reach}, bins, task, error);
  if (!sums)
    return NULL;
  g_autofree double *times = g_new(double, bins);
  for (int bin = 0; bin < bins; bin++)
    times[bin] = reach * ((2 * bin + 1.0) / bins - 1);
  MiPlot *plot = mi_plot_new(NULL, _("Time of flight"), _("Counts"));
  plot->x.unit = "ps";
  mi_plot_add(plot, _("Counts"), MI_SERIES_STEPS, times, sums, bins);
  return plot;
}

gboolean mi_counts_total(const MiCounts *counts, double *total, const MiTask *task,
                         GError **error) {
  g_autofree double *sums = mi_sum_rays(counts, NULL, (MiTofWindow){0}, task, error);
  *total = 0;
  for (gsize chord = 0; sums && chord < counts->binning->n_chords; chord++)
    *total += sums[2 * chord];
  return sums != NULL;
}
