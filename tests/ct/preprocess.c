#include "ct/preprocess.h"

#include "ct/median.h"
#include "ct/suites.h"

#include <math.h>

enum {
  VIEWS = 3,
  ROWS = 4,
  COLUMNS = 12,
  PIXELS = ROWS * COLUMNS
};

typedef struct {
  MiArray *stack, *flat, *dark;
  MiPreprocessing steps;
} Scan;

static void clear_scan(Scan *scan) {
  mi_array_unref(scan->stack);
  mi_array_unref(scan->flat);
  mi_array_unref(scan->dark);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Scan, clear_scan)

static double truth(int view, int row, int column) {
  return 0.1 * view + 0.2 * row + 0.05 * column;
}

static float *values(const MiArray *array) {
  return array->values;
}

static Scan make_scan(double scale) {
  Scan scan = {mi_array_new(MI_FLOAT32, 3, (gsize[]){VIEWS, ROWS, COLUMNS}, NULL),
               mi_array_new(MI_FLOAT32, 2, (gsize[]){ROWS, COLUMNS}, NULL),
               mi_array_new(MI_FLOAT32, 2, (gsize[]){ROWS, COLUMNS}, NULL)};
  for (int i = 0; i < VIEWS * PIXELS; i++) {
    int pixel = i % PIXELS;
    double dark = scale * (100 + pixel % 5), gain = scale * (5000 + 300 * (pixel % 7));
    values(scan.dark)[pixel] = dark;
    values(scan.flat)[pixel] = dark + gain;
    values(scan.stack)[i] = dark + gain * exp(-truth(i / PIXELS, pixel / COLUMNS, i % COLUMNS));
  }
  scan.steps =
      (MiPreprocessing){TRUE, scan.flat, scan.dark, .window = {{0}, {COLUMNS, ROWS}, {1, 1}}};
  return scan;
}

static MiArray *run(const Scan *scan, gsize *n_filled, GError **error) {
  g_autoptr(MiFrames) frames = mi_frames_from_array(scan->stack, "stack", NULL);
  return mi_preprocess(frames, &scan->steps, "stack", n_filled, NULL, error);
}

static void assert_truth(const Scan *scan, gsize expected_filled) {
  gsize n_filled = 0;
  g_autoptr(MiArray) result = run(scan, &n_filled, NULL);
  g_assert_cmpuint(n_filled, ==, expected_filled);
  for (int i = 0; i < VIEWS * PIXELS; i++)
    g_assert_cmpfloat_with_epsilon(values(result)[i],
                                   truth(i / PIXELS, i % PIXELS / COLUMNS, i % COLUMNS), 1e-5);
}

// The truth is linear, so filling in restores it exactly.
static void test_dead_pixels_at_any_scale(void) {
  for (int power = -9; power <= 9; power += 9) {
    g_auto(Scan) scan = make_scan(pow(10, power));
    assert_truth(&scan, 0);
    values(scan.flat)[5] = values(scan.dark)[5];
    values(scan.stack)[PIXELS + 2] = 0;
    values(scan.stack)[PIXELS + 3] = NAN;
    for (int column = 0; column < COLUMNS; column++)
      values(scan.stack)[2 * PIXELS + COLUMNS + column] = -1;
    assert_truth(&scan, VIEWS + 2 + COLUMNS);
  }
}

static void test_dark_scan_is_refused(void) {
  g_auto(Scan) scan = make_scan(1);
  scan.steps.flat = scan.dark;
  g_autoptr(GError) error = NULL;
  g_assert_null(run(&scan, &(gsize){0}, &error));
  mi_assert_error_mentions(&error, "144 of the 144", "stack", NULL);
}

static void test_window_and_transposition(void) {
  g_auto(Scan) scan = make_scan(1);
  scan.steps.window = (MiDetectorWindow){{1, 2}, {3, 2}, {2, 1}};
  scan.steps.transpose = TRUE;
  g_autoptr(MiArray) result = run(&scan, &(gsize){0}, NULL);
  g_assert_cmpuint(result->shape[1], ==, 3);
  // Intensities are added before the logarithm: here those of view 1, row 3, columns 5 and 6.
  int pixel = 3 * COLUMNS + 5;
  double dark = values(scan.dark)[pixel] + values(scan.dark)[pixel + 1];
  double open = values(scan.flat)[pixel] + values(scan.flat)[pixel + 1] - dark;
  double seen = values(scan.stack)[PIXELS + pixel] + values(scan.stack)[PIXELS + pixel + 1] - dark;
  g_assert_cmpfloat_with_epsilon(values(result)[6 + 2 * 2 + 1], log(open / seen), 1e-5);
}

static void test_rings(void) {
  g_autoptr(MiArray) sinogram = mi_array_new(MI_FLOAT32, 3, (gsize[]){VIEWS, 1, 40}, NULL);
  for (int i = 0; i < VIEWS * 40; i++)
    values(sinogram)[i] = floor(i / 40.0) + (i % 40 >= 25) + 0.3 * (i % 40 == 8 || i % 40 == 9);
  mi_suppress_rings(sinogram, 2);
  // The stripe is gone, and the edge at column 25 is not.
  for (int i = 0; i < VIEWS * 40; i++)
    g_assert_cmpfloat_with_epsilon(values(sinogram)[i], floor(i / 40.0) + (i % 40 >= 25), 1e-6);
}

static void test_median(void) {
  MiRandom random = mi_random_new(5, 0);
  for (gsize count = 1; count < 60; count++) {
    float numbers[61] = {NAN};
    for (gsize i = 1; i <= count; i++)
      numbers[i] = (float)mi_random_below(&random, 12);
    float median = mi_median(numbers, count + 1);
    gsize below = 0, not_above = 0;
    for (gsize i = 0; i <= count; i++) {
      below += numbers[i] < median;
      not_above += numbers[i] <= median;
    }
    g_assert_true(below <= count / 2 && not_above > count / 2);
  }
}

void add_preprocess_tests(void) {
  g_test_add_func("/ct/preprocess/dead-pixels", test_dead_pixels_at_any_scale);
  g_test_add_func("/ct/preprocess/dark-scan", test_dark_scan_is_refused);
  g_test_add_func("/ct/preprocess/window", test_window_and_transposition);
  g_test_add_func("/ct/preprocess/rings", test_rings);
  g_test_add_func("/ct/preprocess/median", test_median);
}
