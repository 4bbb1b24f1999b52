#include "helpers.h"

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  add_reference_tests();
  add_scanner_file_tests();
  add_data_file_tests();
  add_petlink_tests();
  add_coordinate_tests();
  return g_test_run();
}
