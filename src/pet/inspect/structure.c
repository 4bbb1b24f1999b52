// Patterns that look odd and are no fault: those of the format, the geometry and the object.
#include "pet/inspect/search.h"

#include <math.h>

#define LEAST_GAP_REPEATS 4
// A position is a gap if it has less than this share of the mean counts, which are at least so
// many.
#define GAP_SHARE 1e-3
#define GAP_COUNTS 20.0
// Smaller effects are not worth a line.
#define NOTABLE 0.05
#define WIDE_STEP 1.5

G_GNUC_PRINTF(3, 4)
static MiFinding *note(MiSearch *search, const char *title, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  return mi_search_add(search, MI_FINDING_STRUCTURAL, MI_PART_NONE, g_strdup(title), message);
}

static MiPatch column_at(const MiSearch *search, int position) {
  return (MiPatch){position, 1, 0, search->rings - 1, MI_ALL_LAYERS};
}

// Whether every `period`-th position from `phase` is empty. `columns` are -1 where none is there.
static gboolean is_gap_pattern(const MiSearch *search, const double *columns, double mean,
                               int period, int phase) {
  double counts = 0;
  int present = 0;
  for (int position = phase; position < search->n; position += period) {
    present += columns[position] >= 0;
    counts += fmax(columns[position], 0);
  }
  return present >= LEAST_GAP_REPEATS && present * mean >= GAP_COUNTS &&
         counts < GAP_SHARE * present * mean;
}

// Gaps that the scanner's description does not mention.
void mi_search_gaps(MiSearch *search) {
  int n = search->n;
  g_autofree double *columns = g_new0(double, n);
  double mean = 0;
  for (int position = 0; position < n; position++)
    columns[position] = -1;
  for (guint32 id = 0; id < search->scanner->n_detectors; id++)
    if (!search->absent[id]) {
      columns[id % n] = fmax(columns[id % n], 0) + search->fans->totals[id];
      mean += search->fans->totals[id] / n;
    }
  g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  int shortest = 0;
  for (int period = 2; period <= n / LEAST_GAP_REPEATS; period++)
    for (int phase = 0; phase < period && n % period == 0; phase++) {
      if (!is_gap_pattern(search, columns, mean, period, phase))
        continue;
      shortest = shortest ? shortest : period;
      for (int position = phase; position < n; position += period) {
        if (columns[position] >= 0)
          mi_search_list_patch(search, column_at(search, position), ids);
        columns[position] = -1;
        search->gap[position] = TRUE;
      }
    }
  if (!shortest)
    return;
  for (guint i = 0; i < ids->len; i++) {
    search->absent[g_array_index(ids, guint32, i)] = TRUE;
    search->efficiency[g_array_index(ids, guint32, i)] = 0;
  }
  MiFinding *finding = note(
      search, _("Gaps between blocks"),
      _("%u detectors count nothing, in a pattern that repeats every %d positions through all "
        "rings. They are gaps that the scanner’s description lacks: mask them, or the image will "
        "show rings."),
      ids->len, shortest);
  finding->to_mask = TRUE;
  g_array_append_vals(finding->detectors, ids->data, ids->len);
}

static double step_between(const MiScanner *scanner, guint32 a, guint32 b) {
  const float *from = mi_scanner_position(scanner, a), *to = mi_scanner_position(scanner, b);
  return hypot(hypot(to[MI_X] - from[MI_X], to[MI_Y] - from[MI_Y]), to[MI_Z] - from[MI_Z]);
}

// The widest of `count` steps between ids `stride` apart, over the usual one.
static double widest_step(const MiScanner *scanner, guint32 stride, int count) {
  g_autofree double *steps = g_new0(double, MAX(count, 1));
  for (int i = 0; i < count; i++)
    steps[i] = step_between(scanner, i * stride, (i + 1) * stride);
  double usual = mi_quantile(steps, MAX(count, 0), 0.25);
  return usual > 0 ? steps[count - 1] / usual : 1;
}

static void note_gaps(MiSearch *search) {
  const MiScanner *scanner = search->scanner;
  double around = widest_step(scanner, 1, search->n - 1);
  double along = widest_step(scanner, search->n, search->rings - 1);
  if (scanner->layout.gap_period) {
    MiFinding *finding =
        note(search, _("Gaps between blocks"),
             _("One position in %d holds no crystal. The gaps cross the sinogram as a lattice of "
               "diamonds, and the reconstruction allows for them."),
             scanner->layout.gap_period);
    for (guint32 id = 0; id < scanner->n_detectors; id++)
      if (mi_scanner_is_gap(scanner, id))
        g_array_append_val(finding->detectors, id);
  } else if (around > WIDE_STEP) {
    note(search, _("Gaps between blocks"),
         _("The step from one block to the next is %.0f %% of that between crystals. The sinogram "
           "has no bins for the gaps, so smooth curves show small jumps."),
         100 * around);
  }
  if (scanner->layout.ring_gap_period)
    note(search, _("Gaps between rings"),
         _("One ring in %d holds no crystals. Its row and its column of the Michelogram are empty, "
           "and the reconstruction allows for them."),
         scanner->layout.ring_gap_period);
  else if (along > WIDE_STEP)
    note(search, _("Gaps between rings"),
         _("The widest step between rings is %.0f %% of the usual one, so the Michelogram jumps "
           "there."),
         100 * along);
}

static void note_mask(MiSearch *search) {
  g_autoptr(GArray) ids = mi_masked_detectors(search->scanner);
  if (ids->len == 0)
    return;
  MiFinding *finding = note(
      search, _("Masked detectors"),
      ngettext("%u detector is switched off. Its lines are left out of the pictures, the tests "
               "and the reconstruction.",
               "%u detectors are switched off. Their lines are left out of the pictures, the "
               "tests and the reconstruction.",
               ids->len),
      ids->len);
  g_array_append_vals(finding->detectors, ids->data, ids->len);
}

static void note_block_profile(MiSearch *search) {
  double least = INFINITY, greatest = 0, counts = 0;
  for (int phase = 0; phase < search->block; phase++) {
    MiTally sum = {0};
    for (guint32 id = phase; id < search->scanner->n_detectors; id += search->block)
      if (search->efficiency[id] > 0)
        mi_tally_add(&sum,
                     (MiTally){search->counts[id], search->smooth[id] * search->efficiency[id]});
    if (sum.weight > 0) {
      least = fmin(least, sum.counts / sum.weight);
      greatest = fmax(greatest, sum.counts / sum.weight);
      counts = sum.counts;
    }
  }
  if (counts > 0 && 1 - least / greatest > fmax(NOTABLE, 7 / sqrt(counts)))
    note(search, _("Efficiency varies within each block"),
         _("In every block, the weakest position counts %.0f %% of the strongest. It shows as a "
           "fine lattice in the sinogram, and normalisation removes it."),
         100 * least / greatest);
}

static void note_layers(MiSearch *search) {
  gsize per_layer = (gsize)search->n * search->rings;
  double inner = 0, outer = 0;
  for (gsize id = 0; id < per_layer; id++) {
    inner += mi_search_sound(search, id);
    outer += mi_search_sound(search, id + (search->layers - 1) * per_layer);
  }
  if (inner > 0 && fabs(outer / inner - 1) > fmax(NOTABLE, 7 / sqrt(inner))) {
    MiFinding *finding = note(
        search, _("The layers count differently"),
        _("The outermost layer counts %.0f %% of the innermost. As stored, the pairs of layers "
          "alternate from column to column, which gives upright stripes."),
        100 * outer / inner);
    finding->view.arrangement.layers = MI_LAYERS_APART;
  }
}

// From the first harmonic of the fan sums around the ring.
static void note_object(MiSearch *search) {
  double total = 0, x = 0, y = 0;
  for (guint32 id = 0; id < search->scanner->n_detectors; id++) {
    const float *place = mi_scanner_position(search->scanner, id);
    double angle = atan2(place[MI_Y], place[MI_X]);
    total += search->smooth[id];
    x += search->smooth[id] * cos(angle);
    y += search->smooth[id] * sin(angle);
  }
  double amplitude = total > 0 ? 2 * hypot(x, y) / total : 0;
  if (amplitude > fmax(NOTABLE / 2, 7 / sqrt(total))) {
    MiFinding *finding = note(
        search, _("The object is off centre"),
        _("The fan sums rise and fall smoothly by %.0f %% around the ring, and peak towards %.0f° "
          "from +x. That is the object, not the hardware; it also makes the sinogram sway."),
        100 * amplitude, fmod(round(atan2(y, x) * 180 / G_PI) + 360, 360));
    finding->view.comparison = MI_COMPARE_RADIAL_MIRROR;
  }
}

static void note_format(MiSearch *search) {
  const MiBinning *binning = search->fans->binning;
  gsize fillers = 0;
  for (gsize chord = 0; chord < binning->n_chords; chord++)
    fillers +=
        (binning->chord_flags[chord] & (MI_CHORD_FILLER | MI_CHORD_UNRECORDED)) == MI_CHORD_FILLER;
  if (fillers)
    note(search, _("Bins that break the minimum angle"),
         _("In every other view, the bins at one edge join detectors only %d positions apart, one "
           "less than allowed. These %zu bins fill the rectangle, and hold %.0f counts."),
         search->scanner->layout.min_separation - 1, fillers * binning->n_ring_pairs,
         search->fans->in_fillers)
        ->view.arrangement = MI_AS_STORED;
  note(search, _("Odd and even views are offset"), "%s",
       _("As stored, the odd views lie half a radial bin beside the even ones, so edges look "
         "serrated. The physical layout interleaves them."))
      ->view.arrangement = MI_AS_STORED;
  int reach = search->scanner->layout.max_ring_difference;
  if (reach > 0)
    note(search, _("The tilt flips within a stored plane"), "%s",
         _("A stored bin gives its first ring to the end with the lower position, so oblique "
           "planes have seams where a line’s end passes position 0. The physical layout has one "
           "tilt in each plane."))
        ->view = (MiView){MI_AS_STORED, {MI_RINGS_SEGMENT, (reach + 1) / 2}};
}

void mi_search_structure(MiSearch *search) {
  note_mask(search);
  note_gaps(search);
  note_block_profile(search);
  note_layers(search);
  note_object(search);
  note_format(search);
}
