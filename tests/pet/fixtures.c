#include "pet/fixtures.h"

MiScannerLayout pet_layout(int per_ring, int rings, int min_separation) {
  return (MiScannerLayout){
      .per_ring = per_ring,
      .rings = rings,
      .layers = 1,
      .max_ring_difference = rings - 1,
      .min_separation = min_separation,
      .axial_length = 4.0 * rings,
      .radius = 4.0 * per_ring / (2 * G_PI),
      .crystal_width = 4,
      .crystal_height = 4,
      .crystal_depth = 2,
  };
}

MiScannerLayout pet_random_layout(MiRandom *random) {
  int half = 2 + (int)mi_random_below(random, 10), rings = 1 + (int)mi_random_below(random, 5);
  MiScannerLayout layout = pet_layout(2 * half, rings, 1 + (int)mi_random_below(random, half));
  layout.layers = 1 + (int)mi_random_below(random, 3);
  layout.max_ring_difference = (int)mi_random_below(random, rings);
  return layout;
}

MiScanner *pet_scanner(MiScannerLayout layout) {
  GError *error = NULL;
  MiScanner *scanner = mi_scanner_new("test", &layout, NULL, NULL, &error);
  g_assert_no_error(error);
  return scanner;
}

MiBinning *pet_binning(MiScannerLayout layout) {
  g_autoptr(MiScanner) scanner = pet_scanner(layout);
  GError *error = NULL;
  MiBinning *binning = mi_binning_new(scanner, &error);
  g_assert_no_error(error);
  return binning;
}

MiEvents *pet_random_events(const MiScanner *scanner, gsize count, MiEventFields fields,
                            MiRandom *random) {
  MiEvents *events = mi_events_new(count, fields | MI_EVENT_PAIR, NULL);
  for (gsize i = 0; i < count; i++) {
    guint32 first = events->pairs[2 * i] = mi_random_below(random, scanner->n_detectors);
    events->pairs[2 * i + 1] =
        (first + 1 + mi_random_below(random, scanner->n_detectors - 1)) % scanner->n_detectors;
    if (events->times)
      events->times[i] = i / 7;
    for (gsize end = 0; events->depths && end < 2; end++)
      events->depths[2 * i + end] = mi_random_below(random, 256);
    if (events->tof)
      events->tof[i] = (float)(300 * mi_random_normal(random));
    if (events->background)
      events->background[i] = (float)mi_random_between(random, 1e-3, 2);
  }
  return events;
}

static void assert_same_column(const void *found, const void *expected, gsize bytes) {
  if (expected)
    g_assert_cmpmem(found, bytes, expected, bytes);
}

void pet_assert_same_events(const MiEvents *found, const MiEvents *expected) {
  gsize count = expected->count;
  g_assert_cmpuint(found->count, ==, count);
  g_assert_cmpint(mi_events_fields(found), ==, mi_events_fields(expected));
  assert_same_column(found->times, expected->times, count * sizeof(guint32));
  assert_same_column(found->pairs, expected->pairs, count * 2 * sizeof(guint32));
  assert_same_column(found->ends, expected->ends, count * 6 * sizeof(float));
  assert_same_column(found->depths, expected->depths, count * 2);
  assert_same_column(found->tof, expected->tof, count * sizeof(float));
  assert_same_column(found->background, expected->background, count * sizeof(float));
}
