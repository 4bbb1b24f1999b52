#include "peers.h"

#include "io/format.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define MOST_THREADS 4096

static GStrv thread_counts(void) {
  const char *given = mi_bench_option("--peer-threads");
  const MiDevice *device = mi_compute_device(mi_test_compute(MI_SHAPE_AUTO));
  guint cores = device->is_cpu ? device->units : g_get_num_processors();
  g_autofree char *usual = g_strdup_printf("%u,%u,%u", (cores + 1) / 2, cores, 2 * cores);
  return g_strsplit(given ? given : usual, ",", -1);
}

PeerTime peer_best_time(double (*run)(guint threads, gpointer data), gpointer data) {
  g_auto(GStrv) counts = thread_counts();
  PeerTime best = {INFINITY};
  for (char **count = counts; *count; count++) {
    guint64 threads = 0;
    if (!g_ascii_string_to_unsigned(*count, 10, 1, MOST_THREADS, &threads, NULL))
      g_error("--peer-threads: “%s” is not a number of threads", *count);
    PeerTime time = {run((guint)threads, data), (guint)threads};
    printf("    the peer with a thread count of %u: %.3f s\n", time.threads, time.seconds);
    best = time.seconds < best.seconds ? time : best;
  }
  return best;
}

typedef struct {
  const char *name, *arguments, *from, *to;
} YrtPetRun;

static double run_yrt_pet(guint threads, gpointer data) {
  const YrtPetRun *run = data;
  g_autofree char *folder = g_canonicalize_filename(mi_bench_option("--yrt-pet"), NULL);
  g_autofree char *words = g_strdup_printf(
      "- --scanner scanner.json --projector S --num_threads %u %s", threads, run->arguments);
  g_auto(GStrv) command = g_strsplit(words, " ", -1);
  g_free(command[0]);
  command[0] = g_strdup_printf("%s/yrtpet_%s", folder, run->name);
  g_autoptr(GArray) log = mi_bench_run((const char *const *)command);
  const MiStampedLine *start = mi_bench_find_line(log, run->from, 0);
  const MiStampedLine *end = mi_bench_find_line(log, run->to, 0);
  if (!start || !end)
    g_error("%s did not log “%s” and “%s”", command[0], run->from, run->to);
  return end->seconds - start->seconds;
}

PeerTime peer_time_yrt_pet(const char *name, const char *arguments, const char *from,
                           const char *to) {
  return peer_best_time(run_yrt_pet, &(YrtPetRun){name, arguments, from, to});
}

double peer_distance_to_file(const MiBuffer *image, const char *name) {
  g_autoptr(GError) error = NULL;
  g_autoptr(MiImage) theirs = mi_image_read(mi_test_path(name), NULL, &error);
  g_assert_no_error(error);
  g_assert_cmpuint(mi_grid_count(&theirs->grid), ==, mi_vector_length(image));
  g_autofree float *ours = mi_test_read(image);
  return mi_test_relative_l2(ours, theirs->values, mi_vector_length(image));
}

void peer_check_agreement(const char *what, double distance, double tolerance) {
  printf("  %s: relative L2 difference %.1e\n", what, distance);
  if (!(distance <= tolerance)) {
    g_printerr("That is more than %.0e, so the times are not of the same work.\n", tolerance);
    exit(EXIT_FAILURE);
  }
}
