#include "study/lab/suites.h"
#include "support/testing.h"

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  add_projector_tests();
  add_em_tests();
  add_playback_tests();
  return g_test_run();
}
