// The estimate that decides on streaming, against what the context really allocates.
#include "study/pet/scene.h"
#include "study/run.h"

#define PROMISED_ACCURACY 0.2
#define LARGE_IMAGE "scanner=ring.json size=96,96,23 subsets=4 post-filter=0 "

static void test_device_memory(void) {
  static const char *const studies[] = {
      LARGE_IMAGE "data=exact.his attenuation=mumap.nii",
      LARGE_IMAGE "data=exact.his psf-fwhm=5 algorithm=cosem",
      LARGE_IMAGE "data=events.lmDat tof-fwhm=200",
  };
  for (gsize i = 0; i < G_N_ELEMENTS(studies); i++) {
    g_autoptr(MiScan) scan = load_study(studies[i]);
    g_autoptr(MiCompute) compute = mi_compute_new(mi_device_choose(NULL, NULL), NULL, NULL);
    g_autoptr(MiRun) run = mi_run_new(scan, compute, NULL, NULL);
    g_assert_true(mi_run_advance(run, 1, NULL, NULL, NULL, NULL));
    double ratio = (double)scan->device_memory / (double)mi_compute_peak(mi_run_compute(run));
    g_test_message("%s: %.2f of the peak", studies[i], ratio);
    g_assert_cmpfloat_with_epsilon(ratio, 1, PROMISED_ACCURACY);
  }
}

void add_memory_tests(void) {
  g_test_add_func("/memory/on-the-device", test_device_memory);
}
