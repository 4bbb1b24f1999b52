#include "ct/suites.h"

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  add_geometry_tests();
  add_preprocess_tests();
  add_axis_tests();
  return g_test_run();
}
