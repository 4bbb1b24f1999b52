#include "scenes.h"

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  add_ray_tests();
  add_reference_tests();
  add_cut_tests();
  add_refinement_tests();
  add_fbp_tests();
  add_slab_tests();
  add_context_tests();
  return g_test_run();
}
