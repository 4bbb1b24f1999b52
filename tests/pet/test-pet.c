#include "pet/fixtures.h"

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  add_scanner_tests();
  add_binning_tests();
  add_event_tests();
  add_simulation_tests();
  add_sinogram_tests();
  return g_test_run();
}
