#include "support/testing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static char *temporary_folder;
static GPid remover;
static int remover_pipe;

static void wait_for_removal(void) {
  close(remover_pipe);
  waitpid(remover, NULL, 0);
}

// Another process waits for the end of a pipe, which comes after a failed assertion or a kill too.
static void remove_at_exit(const char *folder) {
  const char *command[] = {"setsid", "sh", "-c", "read -r _; rm -rf \"$0\"", folder, NULL};
  g_assert_true(g_spawn_async_with_pipes(NULL, (char **)command, NULL,
                                         G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD |
                                             G_SPAWN_STDOUT_TO_DEV_NULL |
                                             G_SPAWN_STDERR_TO_DEV_NULL,
                                         NULL, NULL, &remover, &remover_pipe, NULL, NULL, NULL));
  atexit(wait_for_removal);
}

// GLib ends a fatal message with a breakpoint, which the signal handlers of LLVM's drivers swallow.
static GLogWriterOutput write_log(GLogLevelFlags level, const GLogField *fields, gsize n_fields,
                                  gpointer unused) {
  if (!(level & (G_LOG_LEVEL_ERROR | G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING)))
    return g_log_writer_default(level, fields, n_fields, NULL);
  g_log_writer_standard_streams(level, fields, n_fields, NULL);
  abort();
}

void mi_test_init(int *argc, char ***argv) {
  temporary_folder = g_dir_make_tmp("michelo-test-XXXXXX", NULL);
  g_assert_nonnull(temporary_folder);
  g_setenv("TMPDIR", temporary_folder, TRUE);
  g_setenv("XDG_CACHE_HOME", mi_test_path("cache"), TRUE);
  g_setenv("XDG_CONFIG_HOME", mi_test_path("config"), TRUE);
  g_setenv("XDG_DATA_HOME", mi_test_path("data"), TRUE);
  g_setenv("XDG_STATE_HOME", mi_test_path("state"), TRUE);
  // A run must not be spared its work by an earlier one.
  g_setenv("MICHELO_CACHE_SIZE", "0", TRUE);
  g_setenv("GSETTINGS_BACKEND", "memory", FALSE);
  // All tests share the kernels and shaders that drivers have compiled.
  g_setenv("POCL_CACHE_DIR", mi_test_build_path("tests/cache/pocl"), FALSE);
  g_setenv("MESA_SHADER_CACHE_DIR", mi_test_build_path("tests/cache"), FALSE);
  g_mkdir_with_parents(mi_test_build_path("tests/cache"), 0777);
  g_test_init(argc, argv, NULL);
  g_log_set_writer_func(write_log, NULL, NULL);
  remove_at_exit(temporary_folder);
  // GTK leaks a time stamp whenever it drops the recent files that are too old.
  mi_test_file("config/gtk-4.0/settings.ini", "[Settings]\ngtk-recent-files-max-age=-1\n", -1);
}

static const char *lasting_path(const char *folder, const char *relative) {
  g_autofree char *path = g_canonicalize_filename(relative, folder);
  return g_intern_string(path);
}

const char *mi_test_path(const char *name) {
  return lasting_path(temporary_folder, name);
}

const char *mi_test_file(const char *name, const void *contents, gssize length) {
  const char *path = mi_test_path(name);
  g_autofree char *folder = g_path_get_dirname(path);
  g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
  g_assert_true(
      g_file_set_contents_full(path, contents, length, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
  return path;
}

const char *mi_test_source_path(const char *relative) {
  return lasting_path(MI_SOURCE_DIR, relative);
}

const char *mi_test_build_path(const char *relative) {
  return lasting_path(MI_BUILD_DIR, relative);
}

const char *mi_test_shared(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *relative = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  const char *folder = g_getenv("MICHELO_SHARED");
  return lasting_path(mi_test_source_path(folder ? folder : "../shared"), relative);
}

gboolean mi_test_have_shared(void) {
  const char *folder = mi_test_shared("reference");
  if (g_file_test(folder, G_FILE_TEST_IS_DIR))
    return TRUE;
  if (g_getenv("CI"))
    g_test_fail_printf("%s is absent", folder);
  else
    g_test_skip_printf("%s is absent", folder);
  return FALSE;
}

MiCompute *mi_test_compute(MiShape shape) {
  static MiCompute *compute;
  if (!compute) {
    g_autoptr(GError) error = NULL;
    const MiDevice *device = mi_device_choose(g_getenv("MICHELO_TEST_DEVICE"), &error);
    compute = device ? mi_compute_new(device, NULL, &error) : NULL;
    g_assert_no_error(error);
  }
  mi_compute_set_shape(compute, shape);
  return compute;
}

void mi_test_finish(MiCompute *compute) {
  g_autoptr(GError) error = NULL;
  mi_compute_finish(compute, &error);
  g_assert_no_error(error);
}

typedef struct {
  void (*test)(MiCompute *compute);
  MiShape shape;
} ShapeTest;

static void run_shape_test(gconstpointer data) {
  const ShapeTest *shape_test = data;
  MiCompute *compute = mi_test_compute(shape_test->shape);
  shape_test->test(compute);
  mi_test_finish(compute);
}

void mi_test_add_shapes(const char *path, void (*test)(MiCompute *compute)) {
  for (MiShape shape = MI_SHAPE_CPU; shape <= MI_SHAPE_GPU; shape++) {
    g_autofree char *name = g_strconcat(path, shape == MI_SHAPE_CPU ? "/cpu" : "/gpu", NULL);
    g_test_add_data_func_full(name, g_memdup2(&(ShapeTest){test, shape}, sizeof(ShapeTest)),
                              run_shape_test, g_free);
  }
}

MiBuffer *mi_test_random_vector(MiCompute *compute, gsize length, guint64 seed, double low,
                                double high) {
  MiRandom random = mi_random_new(seed, 0);
  g_autofree float *values = g_new(float, length);
  for (gsize i = 0; i < length; i++)
    values[i] = (float)mi_random_between(&random, low, high);
  return mi_vector_new_from(compute, values, length);
}

float *mi_test_read(const MiBuffer *vector) {
  float *values = g_new(float, mi_vector_length(vector));
  mi_vector_read(vector, values);
  mi_test_finish(vector->compute);
  return values;
}

static double ratio_or_infinity(double difference, double scale) {
  return isfinite(difference / scale) ? difference / scale : INFINITY;
}

double mi_test_relative_l2(const float *found, const float *expected, gsize count) {
  double difference = 0, scale = 0;
  for (gsize i = 0; i < count; i++) {
    double gap = (double)found[i] - expected[i];
    difference += gap * gap;
    scale += (double)expected[i] * expected[i];
  }
  return sqrt(ratio_or_infinity(difference, scale));
}

double mi_test_relative_max(const float *found, const float *expected, gsize count) {
  double difference = 0, scale = 0;
  for (gsize i = 0; i < count; i++) {
    double gap = fabs((double)found[i] - expected[i]);
    difference = isnan(gap) ? INFINITY : MAX(difference, gap);
    scale = MAX(scale, fabsf(expected[i]));
  }
  return ratio_or_infinity(difference, scale);
}

static double host_dot(const MiBuffer *a, const MiBuffer *b) {
  g_autofree float *first = mi_test_read(a);
  g_autofree float *second = mi_test_read(b);
  double sum = 0;
  for (gsize i = 0; i < mi_vector_length(a); i++)
    sum += (double)first[i] * second[i];
  return sum;
}

static void assert_adjoint_from(MiOperator *op, double low, double tolerance) {
  g_autoptr(MiBuffer) x = mi_test_random_vector(op->compute, op->domain_length, 1, low, 1);
  g_autoptr(MiBuffer) y = mi_test_random_vector(op->compute, op->range_length, 2, low, 1);
  // NaN shows any element that the operator fails to overwrite.
  g_autoptr(MiBuffer) forward = mi_vector_new_filled(op->compute, op->range_length, NAN);
  g_autoptr(MiBuffer) back = mi_vector_new_filled(op->compute, op->domain_length, NAN);
  mi_operator_forward(op, forward, x);
  mi_operator_adjoint(op, back, y);
  double left = host_dot(forward, y), right = host_dot(x, back);
  // With mixed signs the product nearly cancels, and is measured against ‖A x‖ ‖y‖.
  double scale = low < 0 ? sqrt(host_dot(forward, forward) * host_dot(y, y)) : fabs(left);
  g_assert_cmpfloat(ratio_or_infinity(fabs(left - right), scale), <, tolerance);
}

void mi_assert_adjoint(MiOperator *op, double tolerance) {
  assert_adjoint_from(op, 0, tolerance);
  assert_adjoint_from(op, -1, tolerance);
}

void mi_assert_error_mentions(GError **error, ...) {
  if (!*error)
    g_error("an error was expected");
  va_list words;
  va_start(words, error);
  for (const char *word; (word = va_arg(words, const char *));)
    if (!strstr((*error)->message, word))
      g_error("“%s” is not in: %s", word, (*error)->message);
  va_end(words);
  g_clear_error(error);
}
