// Times the binning of raw data, from files that it writes first, so they come from the page cache.
// Each run is a process of its own, which gives its own peak of memory.
//   bench-raw [--events N]      N events in the long binary files; the short ones have a tenth
#include "io/pet/raw/source.h"
#include "support/bench.h"

#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>

#define CHUNK 500000
#define LINES_PER_EVENT 0.02

// Unlike getrusage(), this does not remember the process that started this one.
static double peak_megabytes(void) {
  g_autofree char *status = NULL;
  g_assert_true(g_file_get_contents("/proc/self/status", &status, NULL, NULL));
  return g_ascii_strtod(strstr(status, "VmHWM:") + strlen("VmHWM:"), NULL) * 1024 / 1e6;
}

static void measure(const char *path, const char *sink) {
  double start = mi_bench_seconds();
  GError *error = NULL;
  g_autoptr(MiScanner) scanner = g_str_has_suffix(path, ".lmDat") ? read_scanner("mmr") : NULL;
  g_autoptr(MiPetStream) stream =
      mi_pet_stream_open(path, &(MiPetReadOptions){scanner}, NULL, &error);
  g_assert_no_error(error);
  MiSinogramLayout layout = mi_sinogram_layout_full(stream->scanner);
  layout.span = 11;
  if (g_str_equal(sink, "histogram"))
    mi_histogram_unref(mi_pet_stream_histogram(stream, NULL, &error));
  else
    mi_pet_data_free(mi_pet_stream_sinograms(stream, &layout, FALSE, NULL, &error));
  g_assert_no_error(error);
  printf("%f %f\n", mi_bench_seconds() - start, peak_megabytes());
}

typedef struct {
  const char *name;
  GBytes *chunk;
  gsize events; // in the chunk
  double share; // of the number of events
  const char *sinks[2];
} Format;

// Events spread evenly over all lines, which is the worst case for the caches.
static GBytes *binary_chunk(const char *name) {
  g_autoptr(MiScanner) scanner = read_scanner(g_str_has_suffix(name, ".lst") ? "inveon" : "mmr");
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
  MiSinogramLayout layout = mi_sinogram_layout_full(scanner);
  MiRandom random = mi_random_new(1, 0);
  GByteArray *bytes = g_byte_array_new();
  for (guint32 event = 0, ids[2]; event < CHUNK;) {
    if (!mi_binning_usable_ends(binning, mi_random_below(&random, binning->n_ring_pairs),
                                mi_random_below(&random, binning->n_chords), ids))
      continue;
    gboolean delayed = event++ % 8 == 7;
    guint64 packet = (guint64)!delayed << 42 | (guint64)ids[0] << 19 | ids[1];
    if (g_str_has_suffix(name, ".lst"))
      g_byte_array_append(bytes, (guint8 *)&packet, 6);
    else if (g_str_has_suffix(name, ".lmDat"))
      g_byte_array_append(bytes, (guint8 *)(guint32[]){event / 1000, ids[0], ids[1]}, 12);
    else
      g_byte_array_append(
          bytes, (guint8 *)&(guint32){!delayed << 30 | siemens_address(&layout, ids, 0, delayed)},
          4);
  }
  return g_byte_array_free_to_bytes(bytes);
}

static void report(const Format *format, double events) {
  const char *path = mi_test_path(format->name);
  gsize size = g_bytes_get_size(format->chunk);
  int repeats = MAX((int)(events * format->share / (double)format->events), 1);
  FILE *file = fopen(path, "wb");
  g_assert_nonnull(file);
  for (int i = 0; i < repeats; i++)
    g_assert_cmpuint(fwrite(g_bytes_get_data(format->chunk, NULL), size, 1, file), ==, 1);
  g_assert_cmpint(fclose(file), ==, 0);
  g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
  for (int i = 0; i < 2 && format->sinks[i]; i++) {
    g_autoptr(GArray) lines =
        mi_bench_run((const char *[]){self, "--file", path, "--sink", format->sinks[i], NULL});
    char *rest = NULL;
    double seconds =
        g_ascii_strtod(g_array_index(lines, MiStampedLine, lines->len - 1).text, &rest);
    double millions = repeats * (double)format->events / 1e6;
    printf("%-12s %-10s %7.2f M events %6.2f s %7.2f M events/s %5.0f MB/s   peak %5.0f MB\n",
           format->name, format->sinks[i], millions, seconds, millions / seconds,
           repeats * (double)size / 1e6 / seconds, g_ascii_strtod(rest, NULL));
  }
  g_remove(path);
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  if (mi_bench_option("--file")) {
    measure(mi_bench_option("--file"), mi_bench_option("--sink"));
    return 0;
  }
  g_autoptr(MiScanner) scanner = gate_scanner(0);
  g_autoptr(MiEvents) events = source_events(scanner, CHUNK / 100);
  const Format formats[] = {
      {"mmr.l", binary_chunk("mmr.l"), CHUNK, 1, {"histogram", "span-11"}},
      {"mmr.lmDat", binary_chunk("mmr.lmDat"), CHUNK, 1, {"histogram"}},
      {"inveon.lst", binary_chunk("inveon.lst"), CHUNK, 1, {"histogram"}},
      {"gate.dat",
       g_string_free_to_bytes(gate_lines(events, scanner, WHOLE_MASK)),
       events->count,
       LINES_PER_EVENT,
       {"histogram"}},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(formats); i++) {
    report(&formats[i], mi_bench_number("--events", 5e7) / 10);
    report(&formats[i], mi_bench_number("--events", 5e7));
    g_bytes_unref(formats[i].chunk);
  }
  return 0;
}
