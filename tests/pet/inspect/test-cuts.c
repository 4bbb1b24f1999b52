// Layouts, sums and comparisons.
#include "pet/inspect/cell.h"
#include "pet/inspect/cut.h"
#include "pet/inspect/findings.h"
#include "pet/inspect/planes.h"
#include "pet/simulate.h"
#include "support/testing.h"

#include <math.h>

static const MiSolid lump = {MI_SOLID_ELLIPSOID, 1, {14, -9, 5}, {20, 11, 9}, 0.4};

static MiBinning *ring_binning(int per_ring, int min_separation, int layers, const guint8 *mask) {
  MiScannerLayout layout = {per_ring, 4, layers, 2, min_separation, 2, 24, 70, 4, 5, 5};
  g_autoptr(MiScanner) scanner = mi_scanner_new("ring", &layout, NULL, mask, NULL);
  return mi_binning_new(scanner, NULL);
}

static MiCounts *counts_of(MiBinning *binning, MiSolid solid, double total, gboolean noiseless) {
  MiSimulation simulation = {&(MiPhantom){&solid, 1}, .counts = total, .noiseless = noiseless};
  g_autoptr(MiHistogram) histogram = mi_simulate_histogram(&simulation, binning, NULL, NULL, NULL);
  return mi_counts_from_histogram(histogram, binning);
}

static MiPlane *cut(const MiCounts *counts, MiView view, gboolean michelogram) {
  g_autoptr(MiLayout) layout = mi_layout_new(counts->binning, view.arrangement);
  g_autoptr(GError) error = NULL;
  MiPlane *plane = (michelogram ? mi_cut_michelogram : mi_cut_sinogram)(
      &(MiCut){view, layout, counts}, NULL, NULL, &error);
  g_assert_no_error(error);
  return plane;
}

static gsize cells_of(const MiPlane *plane) {
  return (gsize)plane->width * plane->height;
}

static double sum_of(const MiPlane *plane) {
  double sum = 0;
  for (gsize cell = 0; cell < cells_of(plane); cell++)
    sum += plane->values[cell];
  return sum;
}

// Each bin holds its own number, so a cell shows which bin it came from.
static void check_cells(MiBinning *binning, MiArrangement arrangement) {
  g_autoptr(MiHistogram) numbered = mi_histogram_new(binning, NULL);
  for (gsize bin = 0; bin < binning->n_bins; bin++)
    numbered->values[bin] = bin;
  g_autoptr(MiCounts) counts = mi_counts_from_histogram(numbered, binning);
  g_autoptr(MiLayout) layout = mi_layout_new(binning, arrangement);
  MiView view = {arrangement, {MI_RINGS_PAIR, 3, 1}};
  g_autoptr(MiPlane) plane = cut(counts, view, FALSE);
  int n = binning->scanner->layout.per_ring;
  g_assert_cmpuint(cells_of(plane), ==, binning->n_chords);
  for (gsize cell = 0; cell < cells_of(plane); cell++) {
    MiCellLine line = mi_cell_line(layout, view.rings, cell);
    gsize bin = mi_binning_bin(binning, line.ids[0], line.ids[1]);
    g_assert_cmpfloat(plane->values[cell], ==, bin);
    g_assert_cmpuint(line.ring_pair * binning->n_chords + line.chord, ==, bin);
    g_assert_cmpuint(layout->cells[line.chord], ==, cell);
    if (mi_arrangement_equal(arrangement, MI_AS_STORED))
      g_assert_cmpuint(line.chord, ==, cell);
    int apart = abs((int)(line.ids[0] % n) - (int)(line.ids[1] % n));
    g_assert_cmpint(mi_plane_get_mark(plane, cell) == MI_MARK_INVALID, ==,
                    MIN(apart, n - apart) < binning->scanner->layout.min_separation);
  }
}

static void test_all_parities(void) {
  for (int per_ring = 20; per_ring <= 22; per_ring += 2)
    for (int min_separation = 4; min_separation <= 5; min_separation++) {
      g_autoptr(MiBinning) binning = ring_binning(per_ring, min_separation, 2, NULL);
      check_cells(binning, MI_AS_STORED);
      check_cells(binning, (MiArrangement){TRUE, TRUE, MI_LAYERS_APART});
      check_cells(binning, (MiArrangement){FALSE, TRUE, MI_LAYERS_STORED});
    }
}

// Along a row the lines move steadily across the ring, and all run the same way.
static void test_physical_rows(void) {
  g_autoptr(MiBinning) binning = ring_binning(46, 9, 1, NULL);
  g_autoptr(MiLayout) layout = mi_layout_new(binning, MI_AS_PHYSICAL);
  for (int row = 0; row < layout->height; row++) {
    double last_offset = INFINITY, first_angle = 0;
    for (int column = 0; column < layout->width; column++) {
      MiCellLine line = mi_cell_line(layout, (MiRings){0}, row * layout->width + column);
      const float *from = mi_scanner_position(binning->scanner, line.ids[0]);
      const float *to = mi_scanner_position(binning->scanner, line.ids[1]);
      double angle = atan2(to[MI_Y] - from[MI_Y], to[MI_X] - from[MI_X]);
      double offset = from[MI_Y] * cos(angle) - from[MI_X] * sin(angle);
      first_angle = column == 0 ? angle : first_angle;
      g_assert_cmpfloat(cos(angle - first_angle), >, 0.98);
      g_assert_cmpfloat(offset, <, last_offset);
      if (fabs(layout->x.start + column + 0.5) < 0.1)
        g_assert_cmpfloat(fabs(offset), <, 3);
      last_offset = offset;
    }
  }
}

static void test_masked_cells(void) {
  guint8 mask[24 * 4];
  memset(mask, 1, sizeof mask);
  mask[24 + 7] = 0;
  g_autoptr(MiBinning) binning = ring_binning(24, 6, 1, mask);
  g_autoptr(MiCounts) counts = counts_of(binning, lump, 1e5, TRUE);
  g_autoptr(MiLayout) layout = mi_layout_new(binning, MI_AS_PHYSICAL);
  g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  g_autofree guint8 *trace =
      mi_layout_trace(layout, g_array_append_vals(ids, &(guint32){24 + 7}, 1));
  g_autoptr(MiPlane) direct = cut(counts, (MiView){MI_AS_PHYSICAL, {MI_RINGS_PAIR, 1, 1}}, FALSE);
  g_autoptr(MiPlane) all = cut(counts, (MiView){MI_AS_PHYSICAL}, FALSE);
  int masked = 0;
  for (gsize cell = 0; cell < cells_of(direct); cell++) {
    MiMark mark = mi_plane_get_mark(direct, cell);
    g_assert_true(mark == MI_MARK_INVALID || trace[cell] == (mark == MI_MARK_MASKED));
    g_assert_cmpint(mi_plane_get_mark(all, cell), !=, MI_MARK_MASKED);
    masked += mark == MI_MARK_MASKED;
  }
  g_assert_cmpint(masked, ==, 24 - 2 * 6 + 1);
}

// What a symmetry compares with is the sinogram of the object moved by that symmetry.
static void check_symmetry(MiBinning *binning, MiComparison comparison, MiSolid twin,
                           MiRings twin_rings) {
  g_autoptr(MiCounts) counts = counts_of(binning, lump, 1e6, TRUE);
  g_autoptr(MiCounts) moved = counts_of(binning, twin, 1e6, TRUE);
  MiView view = {MI_AS_PHYSICAL, {MI_RINGS_PAIR, 1, 3}};
  g_autoptr(MiPlane) own = cut(counts, view, FALSE);
  g_autoptr(MiPlane) other = cut(moved, (MiView){MI_AS_PHYSICAL, twin_rings}, FALSE);
  view.comparison = comparison;
  view.measure = MI_MEASURE_DIFFERENCE;
  g_autoptr(MiPlane) difference = cut(counts, view, FALSE);
  for (gsize cell = 0; cell < cells_of(own); cell++)
    own->values[cell] -= other->values[cell];
  g_assert_cmpfloat(mi_test_relative_l2(difference->values, own->values, cells_of(own)), <, 1e-3);
}

static MiSolid turned(MiSolid solid, double angle) {
  double x = solid.centre[MI_X], y = solid.centre[MI_Y];
  solid.centre[MI_X] = x * cos(angle) - y * sin(angle);
  solid.centre[MI_Y] = x * sin(angle) + y * cos(angle);
  solid.turn += angle;
  return solid;
}

static void test_symmetries(void) {
  g_autoptr(MiBinning) binning = ring_binning(48, 12, 2, NULL);
  MiRings same = {MI_RINGS_PAIR, 1, 3}, exchanged = {MI_RINGS_PAIR, 3, 1};
  MiSolid mirrored = lump;
  mirrored.centre[MI_Z] *= -1;
  check_symmetry(binning, MI_COMPARE_RING_DIFFERENCE, lump, exchanged);
  check_symmetry(binning, MI_COMPARE_AXIAL_MIRROR, mirrored, same);
  check_symmetry(binning, MI_COMPARE_RADIAL_MIRROR, turned(lump, G_PI), exchanged);
  check_symmetry(binning, MI_COMPARE_BLOCK_ROTATION, turned(lump, -2 * G_PI / 24), same);
}

static void check_ratio(const MiCounts *counts, MiComparison comparison, double ratio) {
  for (int michelogram = 0; michelogram < 2; michelogram++) {
    MiView view = {MI_AS_PHYSICAL, .comparison = comparison, .measure = MI_MEASURE_RATIO};
    g_autoptr(MiPlane) plane = cut(counts, view, michelogram);
    MiPlaneSurvey survey = mi_plane_survey(plane);
    g_assert_cmpfloat_with_epsilon(survey.least, ratio, 1e-5);
    g_assert_cmpfloat_with_epsilon(survey.greatest, ratio, 1e-5);
  }
}

static void test_parity_and_layers(void) {
  g_autoptr(MiBinning) binning = ring_binning(24, 6, 2, NULL);
  g_autoptr(MiLayout) layout = mi_layout_new(binning, MI_AS_PHYSICAL);
  g_autoptr(MiHistogram) odd = mi_histogram_new(binning, NULL),
                         outwards = mi_histogram_new(binning, NULL);
  for (gsize bin = 0; bin < binning->n_bins; bin++) {
    gsize ray = layout->rays[bin % binning->n_chords];
    odd->values[bin] = 2 + bin / binning->n_radial % 2;
    outwards->values[bin - bin % binning->n_chords + ray / 2] =
        mi_ray_end(binning, ray, 0).layer < mi_ray_end(binning, ray, 1).layer ? 5 : 4;
  }
  g_autoptr(MiCounts) by_view = mi_counts_from_histogram(odd, binning);
  g_autoptr(MiCounts) by_layer = mi_counts_from_histogram(outwards, binning);
  check_ratio(by_view, MI_COMPARE_VIEW_PARITY, 1.5);
  check_ratio(by_layer, MI_COMPARE_LAYERS, 1.25);
}

static void test_z_scores_are_standard(void) {
  g_autoptr(MiBinning) binning = ring_binning(96, 36, 2, NULL);
  g_autoptr(MiCounts) counts =
      counts_of(binning, (MiSolid){MI_SOLID_CYLINDER, 1, {0}, {65, 65, 50}}, 2e6, FALSE);
  for (MiComparison comparison = MI_COMPARE_RING_DIFFERENCE; comparison < MI_COMPARE_MODEL;
       comparison++) {
    g_autoptr(MiPlane) z = cut(
        counts, (MiView){MI_AS_PHYSICAL, {MI_RINGS_PAIR, 0, 2}, .comparison = comparison}, FALSE);
    double squares = 0, cells = 0;
    for (gsize cell = 0; cell < cells_of(z); cell++)
      if (mi_plane_get_mark(z, cell) == MI_MARK_NONE && z->values[cell] != 0) {
        squares += z->values[cell] * z->values[cell];
        cells++;
      }
    g_assert_cmpfloat_with_epsilon(sqrt(squares / cells), 1, 0.1);
  }
}

static MiEvents *timed_events(MiBinning *binning, MiSolid solid) {
  MiSimulation simulation = {&(MiPhantom){&solid, 1}, .counts = 20000, .tof_fwhm = 60};
  return mi_simulate_events(&simulation, binning, NULL, NULL, NULL);
}

static void test_events_equal_histogram(void) {
  g_autoptr(MiBinning) binning = ring_binning(48, 12, 2, NULL);
  g_autoptr(MiEvents) events = timed_events(binning, lump);
  g_autoptr(MiHistogram) histogram = mi_events_to_histogram(events, binning, NULL, NULL);
  g_autoptr(MiCounts) listed = mi_counts_from_events(events, binning, FALSE, NULL, NULL);
  g_autoptr(MiCounts) dense = mi_counts_from_histogram(histogram, binning);
  for (int michelogram = 0; michelogram < 2; michelogram++) {
    MiView view = {MI_AS_PHYSICAL, {MI_RINGS_SEGMENT, -1}};
    g_autoptr(MiPlane) one = cut(listed, view, michelogram), other = cut(dense, view, michelogram);
    g_assert_cmpfloat(mi_test_relative_max(one->values, other->values, cells_of(one)), ==, 0);
    g_autoptr(MiPlane) all = cut(listed, (MiView){MI_AS_PHYSICAL}, michelogram);
    g_assert_cmpfloat(sum_of(all), ==, events->count);
  }
}

// The positive times of a small source are in the lines whose second end it is nearer to.
static void test_tof_sign(void) {
  g_autoptr(MiBinning) binning = ring_binning(48, 12, 1, NULL);
  g_autoptr(MiEvents) events =
      timed_events(binning, (MiSolid){MI_SOLID_ELLIPSOID, 1, {-35, 5}, {5, 5, 5}});
  g_autoptr(MiLayout) layout = mi_layout_new(binning, MI_AS_PHYSICAL);
  for (int flip = 0; flip < 2; flip++) {
    g_autoptr(MiCounts) counts = mi_counts_from_events(events, binning, flip, NULL, NULL);
    g_autoptr(MiPlane) late = cut(counts, (MiView){MI_AS_PHYSICAL, .tof = {150, 1e4}}, FALSE);
    g_autoptr(MiPlane) rest = cut(counts, (MiView){MI_AS_PHYSICAL, .tof = {-1e4, 150}}, FALSE);
    g_assert_cmpfloat(sum_of(late), >, 1000);
    g_assert_cmpfloat(sum_of(late) + sum_of(rest), ==, events->count);
    for (gsize cell = 0; cell < cells_of(late); cell++) {
      MiCellLine line = mi_cell_line(layout, (MiRings){0}, cell);
      if (late->values[cell] > 0)
        g_assert_cmpint(mi_scanner_position(binning->scanner, line.ids[!flip])[MI_X], <, 0);
    }
  }
}

static void test_tof_histogram(void) {
  g_autoptr(MiBinning) binning = ring_binning(24, 6, 1, NULL);
  g_autoptr(MiHistogram) summed = mi_histogram_new(binning, NULL);
  g_autoptr(MiArray) timed = mi_array_new(MI_FLOAT32, 2, (gsize[]){binning->n_bins, 3}, NULL);
  for (gsize i = 0; i < timed->count; i++)
    summed->values[i / 3] += ((float *)timed->values)[i] = 1 << i % 3;
  g_autoptr(MiCounts) counts = mi_counts_from_histogram(summed, binning);
  mi_counts_add_tof(counts, timed, 100);
  g_autoptr(MiPlane) last = cut(counts, (MiView){MI_AS_STORED, .tof = {50, 150}}, FALSE);
  g_assert_cmpfloat(sum_of(last), ==, 4.0 * binning->n_bins);
  g_autoptr(MiLayout) layout = mi_layout_new(binning, MI_AS_STORED);
  g_autoptr(MiPlot) spectrum =
      mi_cut_tof_spectrum(&(MiCut){{MI_AS_STORED}, layout, counts}, NULL, NULL);
  const MiSeries *series = &g_array_index(spectrum->series, MiSeries, 0);
  for (int bin = 0; bin < 3; bin++) {
    g_assert_cmpfloat_with_epsilon(series->x[bin], 100 * (bin - 1), 1e-9);
    g_assert_cmpfloat(series->y[bin], ==, (double)(binning->n_bins << bin));
  }
}

static void test_free_ends_follow_the_sinusoid(void) {
  const double point[3] = {60, -25, 3};
  g_autoptr(MiEvents) events = mi_events_new(5000, MI_EVENT_ENDS, NULL);
  MiRandom random = mi_random_new(1, 0);
  for (gsize i = 0; i < events->count; i++) {
    double angle = mi_random_between(&random, 0, 2 * G_PI);
    double way[3] = {cos(angle), sin(angle), mi_random_between(&random, -0.2, 0.2)};
    for (int j = 0; j < 6; j++)
      events->ends[6 * i + j] = point[j % 3] + (j < 3 ? 190 : -210) * way[j % 3];
  }
  g_autoptr(MiCounts) counts = mi_counts_from_events(events, NULL, FALSE, NULL, NULL);
  g_autoptr(MiPlane) sinogram = cut(counts, (MiView){MI_AS_PHYSICAL}, FALSE);
  g_autoptr(MiLayout) layout = mi_layout_new(counts->binning, MI_AS_PHYSICAL);
  g_autofree guint8 *curve = mi_layout_sinusoid(layout, point[MI_X], point[MI_Y]);
  g_assert_cmpfloat(sum_of(sinogram), ==, events->count);
  for (gsize cell = 1; cell + 1 < cells_of(sinogram); cell++)
    g_assert_true(sinogram->values[cell] == 0 || curve[cell - 1] || curve[cell] || curve[cell + 1]);
}

static void test_cancelled(void) {
  g_autoptr(MiBinning) binning = ring_binning(24, 6, 1, NULL);
  g_autoptr(MiCounts) counts = counts_of(binning, lump, 1e5, FALSE);
  g_autoptr(MiLayout) layout = mi_layout_new(binning, MI_AS_PHYSICAL);
  g_autoptr(GCancellable) stop = g_cancellable_new();
  g_cancellable_cancel(stop);
  g_autoptr(GError) error = NULL, other = NULL;
  g_assert_null(
      mi_cut_sinogram(&(MiCut){{MI_AS_PHYSICAL}, layout, counts}, NULL, &(MiTask){stop}, &error));
  g_assert_null(mi_findings_new(counts, &(MiTask){stop}, &other));
  g_assert_true(mi_error_is_cancelled(error) && mi_error_is_cancelled(other));
}

static void test_gap_rings(void) {
  MiScannerLayout layout = {20, 5, 1, 4, 4, 2, 30, 70, 4, 5, 5, .ring_gap_period = 3};
  g_autoptr(MiScanner) scanner = mi_scanner_new("gaps", &layout, NULL, NULL, NULL);
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
  g_autoptr(MiCounts) counts = counts_of(binning, lump, 1e4, TRUE);
  g_autoptr(MiPlane) michelogram = cut(counts, (MiView){MI_AS_PHYSICAL}, TRUE);
  for (gsize cell = 0; cell < cells_of(michelogram); cell++)
    g_assert_cmpint(mi_plane_get_mark(michelogram, cell), ==,
                    cell % 5 == 2 || cell / 5 == 2 ? MI_MARK_GAP : MI_MARK_NONE);
  g_autoptr(MiPlane) sinogram = cut(counts, (MiView){MI_AS_PHYSICAL, {MI_RINGS_PAIR, 1, 2}}, FALSE);
  g_assert_cmpint(mi_plane_get_mark(sinogram, sinogram->width / 2), ==, MI_MARK_GAP);
}

static void test_rings_of_planes(void) {
  for (int span = 1; span <= 8; span++)
    for (int reach = 0; reach < 7; reach++) {
      MiSinogramLayout layout = {20, 7, span, reach, 1, 9, 1};
      for (int cell = 0; cell < 7 * 7; cell++) {
        g_autofree guint8 *flags =
            mi_planes_flag_rings(&layout, (MiRings){MI_RINGS_PAIR, cell % 7, cell / 7});
        int plane = mi_sinogram_plane(&layout, cell % 7, cell / 7);
        for (int other = 0; other < 7 * 7; other++)
          g_assert_cmpint(flags[other], ==,
                          plane >= 0 && mi_sinogram_plane(&layout, other % 7, other / 7) == plane);
      }
    }
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/cuts/all-parities", test_all_parities);
  g_test_add_func("/cuts/physical-rows", test_physical_rows);
  g_test_add_func("/cuts/masked-cells", test_masked_cells);
  g_test_add_func("/cuts/gap-rings", test_gap_rings);
  g_test_add_func("/cuts/rings-of-planes", test_rings_of_planes);
  g_test_add_func("/cuts/symmetries", test_symmetries);
  g_test_add_func("/cuts/parity-and-layers", test_parity_and_layers);
  g_test_add_func("/cuts/z-scores-are-standard", test_z_scores_are_standard);
  g_test_add_func("/cuts/events-equal-histogram", test_events_equal_histogram);
  g_test_add_func("/cuts/tof-sign", test_tof_sign);
  g_test_add_func("/cuts/tof-histogram", test_tof_histogram);
  g_test_add_func("/cuts/free-ends", test_free_ends_follow_the_sinusoid);
  g_test_add_func("/cuts/cancelled", test_cancelled);
  return g_test_run();
}
