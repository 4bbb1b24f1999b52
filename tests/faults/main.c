#include "faults/injected.h"

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  mi_inject_layer();
  mi_add_disk_tests();
  mi_add_device_tests();
  return g_test_run();
}
