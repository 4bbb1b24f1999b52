#include "pet/sinogram.h"

#include "pet/fixtures.h"

#include <math.h>

static void test_segment_tables(void) {
  const struct {
    int rings, span, reach, planes, table[5];
  } scanners[] = {
      {80, 3, 79, 4319, {159, 155, 155, 149, 149}}, {55, 11, 49, 621, {109, 97, 97, 75, 75}},
      {80, 19, 79, 815, {159, 139, 139, 101, 101}}, {64, 11, 60, 837, {127, 115, 115, 93, 93}},
      {64, 1, 60, 4084, {64, 63, 63, 62, 62}},      {45, 2, 44, 1981, {89, 85, 85, 81, 81}},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(scanners); i++) {
    MiSinogramLayout layout = {64, scanners[i].rings, scanners[i].span, scanners[i].reach};
    g_assert_cmpint(mi_sinogram_n_planes(&layout), ==, scanners[i].planes);
    for (int index = 0; index < 5; index++)
      g_assert_cmpint(mi_sinogram_segment(&layout, index).n_planes, ==, scanners[i].table[index]);
    g_assert_cmpint(mi_sinogram_segment(&layout, 1).high, ==, -(scanners[i].span / 2 + 1));
  }
}

static MiSinogramLayout random_layout(const MiScanner *scanner, MiRandom *random) {
  MiSinogramLayout layout = mi_sinogram_layout_full(scanner);
  layout.span = 1 + (int)mi_random_below(random, 2 * (guint64)layout.rings);
  layout.max_ring_difference = (int)mi_random_below(random, layout.rings);
  layout.mashing = 1 + (int)mi_random_below(random, layout.per_ring / 2);
  layout.radial_bins = 1 + (int)mi_random_below(random, layout.radial_bins);
  return layout;
}

static void assert_planes_share_out_pairs(const MiSinogramLayout *layout) {
  int pairs = 0, rings[16][2], reach = layout->max_ring_difference;
  for (int plane = 0; plane < mi_sinogram_n_planes(layout); plane++) {
    int count = mi_sinogram_plane_rings(layout, plane, rings);
    g_assert_true(count > 0 && count <= layout->span / 2 + 1);
    for (int i = 0; i < count; i++, pairs++)
      g_assert_cmpint(mi_sinogram_plane(layout, rings[i][0], rings[i][1]), ==, plane);
  }
  g_assert_cmpint(pairs, ==, (2 * reach + 1) * layout->rings - reach * (reach + 1));
}

// Events and their histogram give one sinogram, and sharing it out again keeps it.
static void test_forming(void) {
  MiRandom random = mi_random_new(11, 0);
  for (int round = 0; round < 200; round++) {
    MiScannerLayout ring = pet_random_layout(&random);
    ring.gap_period = round % 3 ? 0 : 4;
    ring.ring_gap_period = round % 4 || ring.rings < 3 ? 0 : 3;
    g_autoptr(MiBinning) binning = pet_binning(ring);
    MiSinogramLayout layout = random_layout(binning->scanner, &random);
    assert_planes_share_out_pairs(&layout);
    g_autoptr(MiSinogramMap) map = mi_sinogram_map_new(&layout, binning, NULL);
    g_autoptr(MiEvents) events = pet_random_events(binning->scanner, 500, 0, &random);
    g_autoptr(MiSinogram) direct = mi_sinogram_new(&layout, NULL);
    gsize missed = mi_sinogram_add_events(direct, map, events, -1);
    g_assert_cmpfloat(mi_sinogram_total(direct), ==, (double)(500 - missed));
    g_autoptr(MiHistogram) histogram = mi_events_to_histogram(events, binning, NULL, NULL);
    g_autoptr(MiSinogram) summed = mi_sinogram_from_histogram(histogram, map, NULL);
    g_assert_cmpmem(summed->values, 4 * summed->count, direct->values, 4 * direct->count);
    g_autoptr(MiHistogram) shared = mi_sinogram_to_histogram(direct, map, NULL);
    g_autoptr(MiSinogram) again = mi_sinogram_from_histogram(shared, map, NULL);
    for (gsize bin = 0; bin < direct->count; bin++)
      g_assert_cmpfloat_with_epsilon(again->values[bin], direct->values[bin], 1e-2);
  }
}

static double disc_chord(double offset) {
  return 2 * sqrt(MAX(90 * 90 - offset * offset, 0));
}

static void test_arc_correction(void) {
  g_autoptr(MiScanner) scanner = pet_scanner(pet_layout(192, 1, 30));
  MiSinogramLayout layout = mi_sinogram_layout_full(scanner);
  g_autoptr(MiSinogram) native = mi_sinogram_new(&layout, NULL);
  double radius = mi_scanner_line_radius(scanner);
  for (gsize bin = 0; bin < native->count; bin++) {
    int offset = (int)(bin % layout.radial_bins) - layout.radial_bins / 2;
    native->values[bin] = (float)disc_chord(radius * sin(G_PI * offset / 192));
  }
  g_autoptr(MiSinogram) even = mi_sinogram_resample(native, scanner, 2.5, 0, NULL);
  int middle = even->layout.radial_bins / 2;
  g_assert_cmpfloat_with_epsilon(2.5 * middle, mi_scanner_field_radius(scanner), 2.5);
  for (int offset = -30; offset <= 30; offset++)
    g_assert_cmpfloat_with_epsilon(even->values[middle + offset], disc_chord(2.5 * offset), 0.5);
  g_autoptr(MiSinogram) back = mi_sinogram_resample(even, scanner, 0, layout.radial_bins, NULL);
  g_assert_cmpfloat(mi_test_relative_l2(back->values, native->values, native->count), <, 0.02);

  GError *error = NULL;
  even->values[even->layout.radial_bins + 2] = NAN;
  g_assert_false(mi_sinogram_check_values(even, TRUE, "a.hs", &error));
  mi_assert_error_mentions(&error, "a.hs", "view 1, radial bin 2", NULL);
  layout.max_ring_difference = 1;
  g_assert_null(mi_sinogram_new(&layout, &error));
  mi_assert_error_mentions(&error, "--max-ring-difference", NULL);
}

void add_sinogram_tests(void) {
  g_test_add_func("/sinogram/segment-tables", test_segment_tables);
  g_test_add_func("/sinogram/forming", test_forming);
  g_test_add_func("/sinogram/arc-correction", test_arc_correction);
}
