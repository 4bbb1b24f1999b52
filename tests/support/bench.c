#include "support/bench.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

#define CHAINS 12 // of tests/kernels/limits.cl
#define FLOPS_PER_UNIT 2e9
#define BYTES_TO_READ (512 << 20)

static GStrv options;

void mi_bench_init(int argc, char **argv) {
  options = g_strdupv(argv);
  mi_test_init(&(int){1}, &(char **){(char *[]){options[0], NULL}});
  setvbuf(stdout, NULL, _IOLBF, 0);
}

const char *mi_bench_option(const char *name) {
  for (guint i = 1; options[i]; i++)
    if (g_str_equal(options[i], name))
      return options[i + 1];
  return NULL;
}

double mi_bench_number(const char *name, double fallback) {
  const char *text = mi_bench_option(name);
  return text ? g_ascii_strtod(text, NULL) : fallback;
}

double mi_bench_seconds(void) {
  return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

guint64 mi_bench_peak_memory(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return (guint64)usage.ru_maxrss * 1024;
}

double mi_bench_best_of(guint repeats, void (*work)(gpointer data), gpointer data) {
  work(data);
  double best = INFINITY;
  for (guint i = 0; i < repeats; i++) {
    double start = mi_bench_seconds();
    work(data);
    best = fmin(best, mi_bench_seconds() - start);
  }
  return best;
}

static void clear_line(gpointer line) {
  g_free(((MiStampedLine *)line)->text);
}

GArray *mi_bench_run(const char *const *command) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GSubprocessLauncher) launcher =
      g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE);
  g_subprocess_launcher_set_cwd(launcher, mi_test_path("."));
  double start = mi_bench_seconds();
  g_autoptr(GSubprocess) process = g_subprocess_launcher_spawnv(launcher, command, &error);
  g_assert_no_error(error);

  GArray *lines = g_array_new(FALSE, FALSE, sizeof(MiStampedLine));
  g_array_set_clear_func(lines, clear_line);
  g_autoptr(GDataInputStream) output =
      g_data_input_stream_new(g_subprocess_get_stdout_pipe(process));
  for (char *text; (text = g_data_input_stream_read_line(output, NULL, NULL, NULL));) {
    MiStampedLine line = {mi_bench_seconds() - start, text};
    g_array_append_val(lines, line);
  }
  if (!g_subprocess_wait_check(process, NULL, &error)) {
    for (guint i = 0; i < lines->len; i++)
      g_printerr("%s\n", g_array_index(lines, MiStampedLine, i).text);
    g_error("%s: %s", command[0], error->message);
  }
  return lines;
}

const MiStampedLine *mi_bench_find_line(const GArray *lines, const char *words, guint nth) {
  for (guint i = 0; i < lines->len; i++) {
    const MiStampedLine *line = &g_array_index(lines, MiStampedLine, i);
    if (strstr(line->text, words) && nth-- == 0)
      return line;
  }
  return NULL;
}

typedef struct {
  MiKernel *kernel;
  MiRange range;
  MiBuffer *results;
  int rounds;
  MiArgument last;
} Trial;

static void run_trial(gpointer data) {
  const Trial *trial = data;
  MI_LAUNCH(trial->kernel, trial->range, MI_BUFFER(trial->results), MI_INT(trial->rounds),
            trial->last);
  mi_test_finish(trial->results->compute);
}

// Floats a second, for a kernel that is to get through about `floats` of them.
static double measure_rate(MiCompute *compute, const char *name, double floats, MiArgument last) {
  const MiDevice *device = mi_compute_device(compute);
  gsize group = device->is_cpu ? 1 : 64, items = 64 * group * device->units;
  gsize lanes = items * (device->is_cpu ? device->vector_width : 1);
  g_autoptr(MiBuffer) results = mi_vector_new_filled(compute, lanes, 1);
  Trial trial = {mi_kernel_get(compute, "tests/limits.cl", name, NULL), MI_RANGE(items, group),
                 results, (int)(floats / CHAINS / (double)lanes), last};
  return (double)lanes * CHAINS * trial.rounds / mi_bench_best_of(6, run_trial, &trial);
}

MiBenchLimits mi_bench_limits(void) {
  static MiBenchLimits limits;
  if (limits.flops > 0)
    return limits;
  const MiDevice *device = mi_device_choose(g_getenv("MICHELO_TEST_DEVICE"), NULL);
  g_assert_nonnull(device);
  g_autoptr(MiCompute) compute = mi_compute_new(device, NULL, NULL);
  g_assert_nonnull(compute);
  limits.flops =
      2 * measure_rate(compute, "multiply_add", FLOPS_PER_UNIT / 2 * device->units, MI_FLOAT(0.5));
  gsize floats = MIN(BYTES_TO_READ, device->max_allocation) / sizeof(float);
  g_autoptr(MiBuffer) source = mi_vector_new_filled(compute, floats, 1);
  limits.bandwidth =
      sizeof(float) * measure_rate(compute, "read_all", (double)floats, MI_BUFFER(source));
  printf("%s: at most %.0f Gflop/s, and %.1f GB/s from memory\n", device->name, limits.flops / 1e9,
         limits.bandwidth / 1e9);
  return limits;
}

void mi_bench_print_shares(const char *name, double seconds, double flops, double bytes) {
  MiBenchLimits limits = mi_bench_limits();
  printf("    %s: %.1f Gflop/s, %.0f %% of the limit; %.2f GB/s, %.0f %% of the limit\n", name,
         flops / seconds / 1e9, 100 * flops / seconds / limits.flops, bytes / seconds / 1e9,
         100 * bytes / seconds / limits.bandwidth);
}
