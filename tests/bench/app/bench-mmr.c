// The measured mMR scan with default settings, from the start of michelo-cli to its end.
#include "support/bench.h"

#include <stdio.h>
#include <sys/resource.h>

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  const char *data = mi_test_shared("real/pet-mmr-listmode/small_listmode_file.l");
  if (!g_file_test(data, G_FILE_TEST_EXISTS)) {
    printf("skipped: %s is absent\n", data);
    return 0;
  }
  g_setenv("POCL_CACHE_DIR", mi_test_path("kernels"), TRUE);
  const char *caches[] = {"cold", "warm"};
  for (gsize i = 0; i < G_N_ELEMENTS(caches); i++) {
    double start = mi_bench_seconds();
    g_array_unref(
        mi_bench_run((const char *[]){mi_test_build_path("src/michelo-cli"), "reconstruct",
                                      "--data", data, "--scanner", "mmr", "-o", "out.nii", NULL}));
    printf("kernel cache %s: %.1f s\n", caches[i], mi_bench_seconds() - start);
  }
  struct rusage usage;
  getrusage(RUSAGE_CHILDREN, &usage);
  printf("peak memory: %.0f MB\n", (double)usage.ru_maxrss * 1024 / 1e6);
  return 0;
}
