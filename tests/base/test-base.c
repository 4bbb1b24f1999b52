#include "base/memory.h"
#include "base/parallel.h"
#include "base/phantom.h"
#include "base/settings.h"
#include "support/testing.h"

#include <math.h>

static void test_sizes_saturate(void) {
  g_autoptr(GError) error = NULL;
  g_assert_cmpuint(mi_size_product((gsize)1 << 40, (gsize)1 << 40), ==, G_MAXSIZE);
  g_assert_null(mi_allocate((gsize)1 << 62, 8, "The thing", &error));
  mi_assert_error_mentions(&error, "The thing needs", NULL);
}

static void count_visits(gsize first, gsize end, guint thread, gpointer visits) {
  g_assert_cmpuint(thread, <, mi_parallel_threads());
  for (gsize i = first; i < end; i++)
    ((int *)visits)[i]++;
}

static void test_parallel_visits_each_once(void) {
  int visits[1001] = {0};
  mi_parallel_for(G_N_ELEMENTS(visits), 7, count_visits, visits);
  for (gsize i = 0; i < G_N_ELEMENTS(visits); i++)
    g_assert_cmpint(visits[i], ==, 1);
}

// Mean and variance both equal the parameter, on either side of the change of method.
static void test_poisson_moments(void) {
  const double means[] = {0.05, 3, 9.9, 10, 70, 1e6};
  const int draws = 100000;
  for (gsize i = 0; i < G_N_ELEMENTS(means); i++) {
    MiRandom random = mi_random_new(5, i);
    double sum = 0, squares = 0, mean = means[i];
    for (int draw = 0; draw < draws; draw++) {
      double deviation = mi_random_poisson(&random, mean) - mean;
      sum += deviation;
      squares += deviation * deviation;
    }
    g_assert_cmpfloat(fabs(sum / draws), <, 4 * sqrt(mean / draws));
    g_assert_cmpfloat(fabs(squares / draws - mean), <, 4 * sqrt((mean + 2 * mean * mean) / draws));
  }
}

static void test_phantom_chords(void) {
  const MiSolid ball = {MI_SOLID_ELLIPSOID, 2, {1, 2, 3}, {5, 5, 5}};
  const MiSolid rod = {MI_SOLID_CYLINDER, 1, {0, 0, 0}, {4, 2, 3}, G_PI_2};
  const MiSolid box = {MI_SOLID_BOX, 1, {0, 0, 0}, {1, 1, 1}};
  const struct {
    const MiSolid *solid;
    double start[3], end[3], integral;
  } chords[] = {
      {&ball, {-20, 5, 3}, {20, 5, 3}, 2 * 8},
      {&ball, {1, 2, 3}, {1, 2, 30}, 2 * 5},
      {&ball, {-20, 8, 3}, {20, 8, 3}, 0},
      {&rod, {-9, 0, 1}, {9, 0, 1}, 4},
      {&rod, {0, -9, 1}, {0, 9, 1}, 8},
      {&rod, {0, 3, -9}, {0, 3, 9}, 6},
      {&box, {-2, -2, -2}, {2, 2, 2}, 2 * sqrt(3)},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(chords); i++)
    g_assert_cmpfloat_with_epsilon(
        mi_phantom_integral(&(MiPhantom){chords[i].solid, 1}, chords[i].start, chords[i].end),
        chords[i].integral, 1e-9);

  MiGrid grid = {{24, 24, 24}, {0.5, 0.5, 0.5}, {1, 2, 3}};
  g_autoptr(MiImage) image = mi_phantom_draw(&(MiPhantom){&ball, 1}, &grid, 3, NULL);
  double sum = 0;
  for (gsize i = 0; i < mi_grid_count(&grid); i++)
    sum += image->values[i] * 0.125;
  g_assert_cmpfloat_with_epsilon(sum / (2 * 4 * G_PI / 3 * 125), 1, 2e-3);
}

static void test_resampling_keeps_a_slope(void) {
  MiGrid coarse = {{6, 5, 4}, {2, 3, 4}, {1, -1, 2}}, fine = {{7, 7, 7}, {1, 1, 1}, {0, 0, 1}};
  g_autoptr(MiImage) image = mi_image_new(&coarse, NULL);
  for (int i = 0; i < 6 * 5 * 4; i++)
    image->values[i] = (float)(mi_grid_position(&coarse, MI_X, i % 6) -
                               2 * mi_grid_position(&coarse, MI_Z, floor(i / 30.0)));
  g_autoptr(MiImage) resampled = mi_image_resample(image, &fine, NULL);
  g_assert_cmpfloat_with_epsilon(resampled->values[mi_grid_offset(&fine, 5, 2, 1)], 2 - 2 * -1,
                                 1e-5);
  g_assert_cmpfloat(mi_image_sample(image, (double[]){7.1, 0, 0}), ==, 0);
}

static void test_settings(void) {
  const MiSetting size = {"size",           "Size",   "mm",      .kind = MI_SETTING_INTEGER,
                          .count = 3,       .low = 1, .high = 9, .fallback = "1,2,3",
                          .keyword = "auto"};
  const MiSetting colour = {"colour", "Colour", .kind = MI_SETTING_CHOICE,
                            .choices = (const MiChoice[]){{"red"}, {"blue"}, {NULL}}};
  g_autoptr(GError) error = NULL;
  const char *refused[] = {"1,2", "1,2,3,4", "1,2,10", "1,2,2.5", "1,,3", "1,2,3mm", "nan,1,1", ""};
  for (gsize i = 0; i < G_N_ELEMENTS(refused); i++) {
    g_assert_false(mi_setting_check(&size, refused[i], &error));
    mi_assert_error_mentions(&error, "--size", "3 whole numbers", "from 1 to 9 mm", NULL);
  }
  g_assert_true(mi_setting_check(&size, "AUTO", NULL));
  g_assert_false(mi_setting_check(&colour, "green", &error));
  mi_assert_error_mentions(&error, "red, blue", "green", NULL);

  g_autoptr(MiSettings) settings = mi_settings_new();
  double numbers[3];
  g_assert_true(mi_settings_numbers(settings, &size, numbers));
  g_assert_cmpfloat(numbers[2], ==, 3);
  g_assert_cmpint(mi_settings_choice(settings, &colour), ==, -1);
  g_autoptr(MiSettings) copy = mi_settings_copy(settings);
  mi_settings_set(copy, "colour", "Blue");
  g_assert_cmpint(mi_settings_choice(copy, &colour), ==, 1);
  g_assert_false(mi_settings_equal(settings, copy));
  mi_settings_set(copy, "colour", NULL);
  g_assert_true(mi_settings_equal(settings, copy));
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/memory/sizes-saturate", test_sizes_saturate);
  g_test_add_func("/parallel/visits-each-once", test_parallel_visits_each_once);
  g_test_add_func("/random/poisson-moments", test_poisson_moments);
  g_test_add_func("/phantom/chords", test_phantom_chords);
  g_test_add_func("/image/resampling", test_resampling_keeps_a_slope);
  g_test_add_func("/settings/check-and-read", test_settings);
  return g_test_run();
}
