#include "study/pet/scene.h"

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  set_up_scene();
  add_correction_tests();
  add_sinogram_tests();
  add_frame_tests();
  return g_test_run();
}
