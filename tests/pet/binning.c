#include "pet/fixtures.h"

#include <math.h>
#include <stdlib.h>

static int separation(const MiScanner *scanner, guint32 a, guint32 b) {
  int steps =
      abs(mi_scanner_detector(scanner, a).position - mi_scanner_detector(scanner, b).position);
  return MIN(steps, scanner->layout.per_ring - steps);
}

static void assert_bins_lead_back(const MiBinning *binning) {
  const MiScannerLayout *layout = &binning->scanner->layout;
  gsize fillers = 0;
  for (gsize bin = 0; bin < binning->n_bins; bin++) {
    guint32 ids[2];
    mi_binning_pair(binning, bin, ids);
    MiChordFlags flags = binning->chord_flags[bin % binning->n_chords];
    fillers += bin < binning->n_chords && flags & MI_CHORD_FILLER;
    if (flags & MI_CHORD_DISABLED) {
      g_assert_true(layout->min_separation == 1 && ids[0] == 0 && ids[1] == 0);
      continue;
    }
    MiBinPlace place;
    g_assert_true(mi_binning_locate(binning, ids[1], ids[0], &place) && place.swapped);
    g_assert_cmpuint(mi_binning_bin(binning, ids[0], ids[1]), ==, bin);
    g_assert_cmpuint(mi_binning_bin(binning, ids[1], ids[0]), ==, bin);
    g_assert_cmpint(separation(binning->scanner, ids[0], ids[1]) == layout->min_separation - 1, ==,
                    !!(flags & MI_CHORD_FILLER));
  }
  g_assert_cmpuint(fillers, ==, layout->per_ring / 2 * layout->layers * layout->layers);
}

static void assert_allowed_pairs_have_bins(const MiBinning *binning) {
  const MiScanner *scanner = binning->scanner;
  for (guint32 a = 0; a < scanner->n_detectors; a++)
    for (guint32 b = 0; b <= a; b++) {
      int rings = abs(mi_scanner_detector(scanner, a).ring - mi_scanner_detector(scanner, b).ring);
      int spare = separation(scanner, a, b) - scanner->layout.min_separation;
      gboolean has_bin = mi_binning_bin(binning, a, b) != MI_NO_BIN;
      if (spare != -1)
        g_assert_cmpint(has_bin, ==, spare >= 0 && rings <= scanner->layout.max_ring_difference);
    }
}

static void test_all_parities(void) {
  MiRandom random = mi_random_new(3, 0);
  for (int trial = 0; trial < 200; trial++) {
    g_autoptr(MiBinning) binning = pet_binning(pet_random_layout(&random));
    assert_bins_lead_back(binning);
    assert_allowed_pairs_have_bins(binning);
  }
}

// YRT-PET puts the fillers at one edge of the sinogram, in every other view.
static void test_filler_places(void) {
  const struct {
    int per_ring, separation, last_radial, odd_view;
  } cases[] = {
      {16, 4, FALSE, TRUE}, {16, 3, TRUE, FALSE}, {18, 4, TRUE, FALSE}, {18, 3, FALSE, TRUE}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MiBinning) binning =
        pet_binning(pet_layout(cases[i].per_ring, 1, cases[i].separation));
    gsize radial = cases[i].last_radial ? binning->n_radial - 1 : 0;
    for (gsize view = cases[i].odd_view; view < binning->n_views; view += 2)
      g_assert_cmpint(binning->chord_flags[view * binning->n_radial + radial], ==, MI_CHORD_FILLER);
  }
}

static void test_ring_pair_order(void) {
  g_autoptr(MiBinning) binning = pet_binning(pet_layout(8, 3, 2));
  const guint16 expected[] = {0, 0, 1, 1, 2, 2, 0, 1, 1, 2, 0, 2, 1, 0, 2, 1, 2, 0};
  g_assert_cmpmem(binning->ring_pairs, binning->n_ring_pairs * 2 * sizeof(guint16), expected,
                  sizeof expected);
}

static void test_partner_sums(void) {
  MiRandom random = mi_random_new(4, 0);
  for (int trial = 0; trial < 30; trial++) {
    MiScannerLayout layout = pet_random_layout(&random);
    layout.gap_period = trial % 2 ? 3 : 0;
    layout.radial_bins = trial % 3 ? 0 : layout.per_ring / 2;
    g_autoptr(MiScanner) whole = pet_scanner(layout);
    guint32 count = whole->n_detectors;
    g_autofree guint8 *mask = g_malloc(count);
    g_autofree double *weights = g_new(double, count), *sums = g_new(double, count);
    for (guint32 id = 0; id < count; id++) {
      mask[id] = mi_random_below(&random, 8) > 0;
      weights[id] = mi_random_uniform(&random);
    }
    g_autoptr(MiScanner) scanner = mi_scanner_with_mask(whole, mask, count, NULL);
    g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
    mi_binning_partner_sums(binning, weights, sums);
    for (guint32 a = 0; a < count; a++) {
      double expected = 0;
      for (guint32 b = 0; b < count; b++)
        expected += mi_binning_pair_usable(binning, a, b) ? weights[b] : 0;
      g_assert_cmpfloat_with_epsilon(sums[a], expected, 1e-9);
    }
  }
}

static void test_histogram_checks(void) {
  g_autoptr(MiBinning) binning = pet_binning(pet_layout(18, 3, 3));
  g_autoptr(MiHistogram) histogram = mi_histogram_new(binning, NULL);
  for (gsize bin = 0; bin < histogram->count; bin++)
    histogram->values[bin] = 2;
  double total = 0;
  g_assert_true(mi_histogram_check_values(histogram, FALSE, "h", &total, NULL));
  g_assert_cmpfloat(total, ==, 2 * 9 * 18 * 7);

  GError *error = NULL;
  histogram->values[(4 * 18 + 17) * 7 + 6] = -1;
  histogram->values[(5 * 18 + 2) * 7 + 3] = NAN;
  g_assert_false(mi_histogram_check_values(histogram, FALSE, "h.his", NULL, &error));
  mi_assert_error_mentions(&error, "h.his", "-1", "ring pair 4, view 17, radial bin 6", NULL);
  g_assert_false(mi_histogram_check_values(histogram, TRUE, "h.his", NULL, &error));
  mi_assert_error_mentions(&error, "nan", "ring pair 5, view 2, radial bin 3", NULL);

  g_autoptr(MiScanner) other = pet_scanner(pet_layout(20, 2, 3));
  g_assert_false(mi_histogram_check_fit(histogram, other, "h.his", &error));
  mi_assert_error_mentions(&error, "9 × 18 × 7", "4 × 20 × 8", NULL);
}

void add_binning_tests(void) {
  g_test_add_func("/binning/all-parities", test_all_parities);
  g_test_add_func("/binning/filler-places", test_filler_places);
  g_test_add_func("/binning/ring-pair-order", test_ring_pair_order);
  g_test_add_func("/binning/partner-sums", test_partner_sums);
  g_test_add_func("/binning/histogram-checks", test_histogram_checks);
}
