// CT from file to image, through michelo-cli.
#include "io/format.h"
#include "study/ct/suites.h"

#include <math.h>

MiImage *read_image(const char *name) {
  g_autoptr(GError) error = NULL;
  MiImage *image =
      mi_image_read(g_path_is_absolute(name) ? name : mi_test_path(name), NULL, &error);
  g_assert_no_error(error);
  return image;
}

double difference(const char *found, const char *expected) {
  g_autoptr(MiImage) a = read_image(found), b = read_image(expected);
  g_assert_cmpmem(a->grid.size, sizeof a->grid.size, b->grid.size, sizeof b->grid.size);
  return mi_test_relative_l2(a->values, b->values, mi_grid_count(&a->grid));
}

void assert_fact(const json_t *facts, const char *key, double expected, double tolerance) {
  double found = mi_test_json_number(facts, key);
  if (!(fabs(found - expected) <= tolerance))
    g_error("“%s” is %.12g, not %.12g ± %g", key, found, expected, tolerance);
}

double mean_around(const MiImage *image, double x, double y, double z, double radius) {
  double sum = 0;
  for (int corner = 0; corner < 27; corner++) {
    int steps[] = {corner % 3 - 1, corner / 3 % 3 - 1, corner / 9 - 1};
    double step = radius / sqrt(3);
    sum += mi_image_sample(
        image, (double[]){x + steps[0] * step, y + steps[1] * step, z + steps[2] * step});
  }
  return sum / 27;
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  add_reference_tests();
  add_simulated_tests();
  add_real_scan_tests();
  add_sample_tests();
  return g_test_run();
}
