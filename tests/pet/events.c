#include "pet/corrections/lines.h"
#include "pet/fixtures.h"
#include "pet/randoms.h"

#include <math.h>

static void test_histogram_and_back(void) {
  MiRandom random = mi_random_new(5, 0);
  for (int trial = 0; trial < 30; trial++) {
    g_autoptr(MiBinning) binning = pet_binning(pet_random_layout(&random));
    g_autoptr(MiEvents) events = pet_random_events(binning->scanner, 500, MI_EVENT_TOF, &random);
    gsize outside = 0;
    g_autoptr(MiHistogram) histogram = mi_events_to_histogram(events, binning, &outside, NULL);
    g_autoptr(MiEvents) sparse = mi_events_from_histogram(histogram, binning, NULL);
    g_assert_cmpfloat(mi_events_total(sparse), ==, 500 - outside);
    g_autoptr(MiHistogram) again = mi_events_to_histogram(sparse, binning, NULL, NULL);
    g_assert_true(g_bytes_equal(again->storage, histogram->storage));

    // Without gaps or a mask, the usable events are those that have a bin.
    g_autoptr(MiEvents) usable = mi_events_usable(events, binning, NULL);
    gsize kept = 0;
    for (gsize event = 0; event < events->count; event++)
      if (mi_binning_bin(binning, events->pairs[2 * event], events->pairs[2 * event + 1]) !=
          MI_NO_BIN)
        g_assert_cmpfloat(usable->tof[kept++], ==, events->tof[event]);
    g_assert_cmpuint(kept, ==, usable->count);
  }
}

static void test_depths_move_the_ends(void) {
  g_autoptr(MiScanner) scanner = pet_scanner(pet_layout(16, 1, 2));
  g_autoptr(MiEvents) events = mi_events_new(1, MI_EVENT_PAIR | MI_EVENT_DEPTHS, NULL);
  events->pairs[1] = 8;
  events->depths[1] = 192;
  g_autofree float *ends = mi_events_line_ends(events, scanner, NULL);
  g_assert_cmpfloat_with_epsilon(ends[0], scanner->layout.radius, 1e-5);
  g_assert_cmpfloat_with_epsilon(ends[3], -scanner->layout.radius - 1.5, 1e-5);
}

// The RMS relative error over the usable pairs, for about `per_crystal` delayeds in each fan.
static double randoms_error(double per_crystal) {
  MiScannerLayout layout = pet_layout(72, 12, 14);
  layout.max_ring_difference = 4;
  layout.gap_period = 9;
  g_autoptr(MiBinning) binning = pet_binning(layout);
  guint32 count = binning->scanner->n_detectors;
  MiRandom random = mi_random_new(6, 0);
  g_autofree double *truth = g_new(double, count), *partners = g_new(double, count);
  for (guint32 id = 0; id < count; id++)
    truth[id] = (1 + 0.3 * sin(2 * G_PI * id / 72)) * mi_random_between(&random, 0.85, 1.15);
  mi_binning_partner_sums(binning, truth, partners);
  double scale = per_crystal / partners[count / 2 + 1];

  g_autoptr(MiHistogram) counts = mi_histogram_new(binning, NULL);
  guint32 ids[2];
  for (gsize bin = 0; bin < binning->n_bins; bin++)
    if (mi_binning_usable_ends(binning, bin / binning->n_chords, bin % binning->n_chords, ids))
      counts->values[bin] =
          (float)mi_random_poisson(&random, scale * truth[ids[0]] * truth[ids[1]]);
  g_autoptr(MiEvents) delayeds = mi_events_from_histogram(counts, binning, NULL);
  g_auto(MiLineSums) sums = mi_line_sums((MiLineCounts){delayeds}, NULL, binning);
  g_autofree float *factors = mi_randoms_from_fans(sums.crystals, binning);

  double total = 0, squares = 0, pairs = 0;
  for (gsize bin = 0; bin < binning->n_bins; bin++)
    if (mi_binning_usable_ends(binning, bin / binning->n_chords, bin % binning->n_chords, ids)) {
      double estimate = factors[ids[0]] * factors[ids[1]];
      g_assert_cmpfloat(estimate, >, 0);
      total += estimate;
      squares += pow(estimate / (scale * truth[ids[0]] * truth[ids[1]]) - 1, 2);
      pairs++;
    }
  g_assert_cmpfloat_with_epsilon(total / mi_events_total(delayeds), 1, 1e-5);
  return sqrt(squares / pairs);
}

// Plain fan sums would be off by √(2 / n): 100 % for the sparse list, and 0.45 % for the full one.
static void test_randoms(void) {
  g_assert_cmpfloat(randoms_error(2), <, 0.3);
  g_assert_cmpfloat(randoms_error(1e5), <, 0.006);
}

void add_event_tests(void) {
  g_test_add_func("/events/histogram-and-back", test_histogram_and_back);
  g_test_add_func("/events/depths-move-the-ends", test_depths_move_the_ends);
  g_test_add_func("/events/randoms", test_randoms);
}
