// Runs the kernels of the GPU shape in Oclgrind, a simulated device that reports races and access
// out of bounds. Double precision is taken away from it, as many graphics cards lack that.
// The program starts itself there for each case, with the arguments "--case NAME".
#include "cases.h"

#include <string.h>

// Inlined functions leave marks that Oclgrind 21.10 cannot run.
#define BUILD_OPTIONS "-Ddouble=no_double -fno-inline -Dalways_inline="

static char *this_program;

static void run_here(const CheckedCase *test) {
  g_autoptr(GError) error = NULL;
  const MiDevice *found = mi_device_choose("Oclgrind", &error);
  g_assert_no_error(error);
  g_autoptr(GString) extensions = g_string_new(found->extensions);
  g_string_replace(extensions, "cl_khr_fp64", "", 0);
  MiDevice device = *found;
  device.extensions = extensions->str;
  g_autoptr(MiCompute) compute = mi_compute_new(&device, NULL, &error);
  g_assert_no_error(error);
  mi_compute_set_shape(compute, test->shape ? test->shape : MI_SHAPE_GPU);
  for (int is_fixed = FALSE; is_fixed <= test->adds_atomically; is_fixed++) {
    mi_compute_set_atomics(compute, is_fixed ? MI_ATOMICS_FIXED : MI_ATOMICS_FLOAT);
    test->run(compute);
    mi_test_finish(compute);
  }
}

static gboolean have_oclgrind(void) {
  g_autofree char *path = g_find_program_in_path("oclgrind");
  if (!path && g_getenv("CI"))
    g_test_fail_printf("oclgrind is not installed");
  else if (!path)
    g_test_skip("oclgrind is not installed");
  return path != NULL;
}

// Oclgrind counts the compiler's warnings even when told not to.
static gboolean is_silent(const char *report) {
  return g_regex_match_simple("\\A(\\d+ warnings? generated.\\n)*\\z", report, 0, 0);
}

static void run_in_oclgrind(gconstpointer data) {
  const CheckedCase *test = data;
  if (!have_oclgrind())
    return;
  const char *options = test->unoptimised ? BUILD_OPTIONS " -cl-opt-disable" : BUILD_OPTIONS;
  const char *command[] = {
      "oclgrind",        "--data-races", "--uniform-writes", "--check-api", "--max-errors", "3",
      "--build-options", options,        this_program,       "--case",      test->name,     NULL};
  g_autoptr(GError) error = NULL;
  g_autofree char *report = NULL;
  int status = 0;
  g_spawn_sync(NULL, (char **)command, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL, NULL,
               NULL, NULL, &report, &status, &error);
  g_assert_no_error(error);
  if (test->report ? !strstr(report, test->report) : status != 0 || !is_silent(report)) {
    g_printerr("%s", report);
    g_test_fail_printf("expected %s", test->report ? test->report : "no report");
  }
}

int main(int argc, char **argv) {
  const char *wanted = argc == 3 && g_str_equal(argv[1], "--case") ? argv[2] : NULL;
  this_program = argv[0];
  mi_test_init(&argc, &argv);
  for (const CheckedCase *test = checked_cases; test->name; test++) {
    if (g_strcmp0(wanted, test->name) == 0) {
      run_here(test);
      return 0;
    }
    g_autofree char *path = g_strconcat("/oclgrind/", test->name, NULL);
    g_test_add_data_func(path, test, run_in_oclgrind);
  }
  g_assert_null(wanted);
  return g_test_run();
}
