#include "source.h"

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  add_gate_tests();
  add_siemens_tests();
  add_stir_tests();
  add_other_format_tests();
  add_stream_tests();
  return g_test_run();
}
