// Reconstructions whose memory runs out, whose kernels do not build, and whose device is lost.
#include "faults/injected.h"
#include "study/run.h"

#include <string.h>

#define CT_COMMAND \
  "reconstruct --modality ct --phantom shepp-logan --views 8 --algorithm fbp -o " MI_FAULTY_FOLDER \
  "/out.nii"

static void test_command_line(void) {
  static const struct {
    MiInjection injection;
    const char *words;
  } cases[] = {
      {MI_INJECT_FAILED_BUILD, MI_INJECTED_BUILD_LOG},
      {MI_INJECT_FULL_DEVICE, "ran out of memory"},
      {MI_INJECT_LOST_DEVICE, "CL_OUT_OF_RESOURCES"},
  };
  mi_faulty_folder_empty();
  mi_test_file(MI_FAULTY_FOLDER "/out.nii", "earlier", -1);
  g_autofree char *earlier = mi_faulty_folder_describe();
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(MiOutcome) outcome = mi_cli_injected(CT_COMMAND, cases[i].injection, 1, &(gboolean){0});
    mi_assert_failed_with(&outcome, cases[i].words);
    mi_assert_faulty_folder_is(earlier);
  }
  g_auto(MiOutcome) outcome = mi_cli_injected(CT_COMMAND " --size 512,512,1 --device 0",
                                              MI_INJECT_FULL_HOST, 1, &(gboolean){0});
  mi_assert_failed_with(&outcome, "of memory");
  mi_assert_faulty_folder_is(earlier);
}

static MiImage *reconstruct(const MiSettings *settings, MiCompute *compute, GError **error) {
  g_autoptr(MiCache) cache = mi_cache_new();
  g_autoptr(MiScan) scan = mi_scan_load(settings, cache, NULL, error);
  g_autoptr(MiRun) run = scan ? mi_run_new(scan, compute, NULL, error) : NULL;
  return run && mi_run_advance(run, 1, NULL, NULL, NULL, error) ? mi_run_read_image(run, 0, error)
                                                                : NULL;
}

// The fault strikes at each of its occasions in turn, until a run outlasts it. A run must fail with
// the `expected` error, or give the image of an undisturbed one: streaming gets round a lack of
// memory.
static void sweep(const MiSettings *settings, MiInjection injection, MiError expected) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  g_autoptr(MiImage) undisturbed = reconstruct(settings, compute, NULL);
  g_assert_nonnull(undisturbed);
  int objects = mi_injector.live_objects, occasion = 0;
  do {
    mi_inject(injection, ++occasion);
    g_autoptr(GError) error = NULL;
    g_autoptr(MiImage) image = reconstruct(settings, compute, &error);
    g_assert_true(image || mi_injector.has_struck);
    if (!image || (mi_injector.has_struck && injection == MI_INJECT_FAILED_LAUNCH))
      g_assert_error(error, MI_ERROR, (int)expected);
    else
      g_assert_cmpfloat(
          mi_test_relative_l2(image->values, undisturbed->values, mi_grid_count(&image->grid)), <,
          1e-5);
    mi_test_finish(compute);
    g_assert_cmpint(mi_injector.live_objects, ==, objects);
  } while (mi_injector.has_struck);
  mi_inject(MI_INJECT_NOTHING, 0);
  g_assert_cmpint(occasion, >, 1);
}

static void test_device_faults(gconstpointer pairs) {
  g_autoptr(MiSettings) settings = mi_test_settings(pairs);
  sweep(settings, MI_INJECT_DEVICE_MEMORY, MI_ERROR_MEMORY);
  sweep(settings, MI_INJECT_FAILED_LAUNCH, MI_ERROR_DEVICE);
}

static void test_host_memory(gconstpointer pairs) {
  g_autoptr(MiSettings) settings = mi_test_settings(pairs);
  sweep(settings, MI_INJECT_HOST_MEMORY, MI_ERROR_MEMORY);
}

void mi_add_device_tests(void) {
  g_test_add_func("/faults/device/command-line", test_command_line);
  g_test_add_data_func("/faults/device/osem", MI_SMALL_PET " size=16,16,1", test_device_faults);
  g_test_add_data_func("/faults/device/fbp", MI_SMALL_CT " algorithm=fbp", test_device_faults);
  g_test_add_data_func("/faults/device/cgls", MI_SMALL_CT " algorithm=cgls", test_device_faults);
  g_test_add_data_func("/faults/memory/osem", MI_SMALL_PET " size=512,512,1", test_host_memory);
  g_test_add_data_func("/faults/memory/fbp", MI_SMALL_CT " algorithm=fbp size=512,512,1",
                       test_host_memory);
}
