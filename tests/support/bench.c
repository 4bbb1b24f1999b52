#include "support/bench.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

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
