#include "job.h"

#include "io/format.h"
#include "io/npy.h"
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "support/program.h"

#include <fcntl.h>
#include <ftw.h>
#include <glib/gstdio.h>
#include <math.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>

#define PROMISED_ACCURACY 0.2
#define RINGS 32
#define OPEN_FOLDERS 8

static MiBinning *write_scanner(double bins) {
  int per_ring = 8 * (int)lround(63 * sqrt(bins));
  MiScannerLayout layout = {.per_ring = per_ring,
                            .rings = RINGS,
                            .layers = 1,
                            .max_ring_difference = RINGS - 1,
                            .min_separation = 2 * (per_ring * 8 / 63),
                            .per_block = 8,
                            .axial_length = 4 * RINGS,
                            .radius = 330,
                            .crystal_width = 2016.0 / per_ring,
                            .crystal_height = 4,
                            .crystal_depth = 20};
  g_autoptr(MiScanner) scanner = mi_scanner_new("bench", &layout, NULL, NULL, NULL);
  g_assert_true(mi_scanner_write(mi_test_path("scanner.json"), scanner, NULL));
  return mi_binning_new(scanner, NULL);
}

static void write_histogram(const char *name, const MiBinning *binning) {
  g_autoptr(MiHistogram) ones = mi_histogram_new(binning, NULL);
  for (gsize i = 0; i < ones->count; i++)
    ones->values[i] = 1;
  g_assert_true(mi_pet_data_write(mi_test_path(name),
                                  &(MiPetData){ones, .scanner = binning->scanner}, NULL, NULL));
}

// Between nearly opposite detectors, so that they cross the image as real ones do.
static void write_events(const MiBinning *binning, gsize count) {
  g_autoptr(MiEvents) events =
      mi_events_new(count, MI_EVENT_TIME | MI_EVENT_PAIR | MI_EVENT_TOF, NULL);
  MiRandom random = mi_random_new(1, 0);
  guint64 around = binning->scanner->layout.per_ring;
  for (gsize i = 0; i < count; i++) {
    guint64 first = mi_random_below(&random, around);
    guint64 second = (first + 3 * around / 8 + mi_random_below(&random, around / 4)) % around;
    events->pairs[2 * i] = first + around * mi_random_below(&random, RINGS);
    events->pairs[2 * i + 1] = second + around * mi_random_below(&random, RINGS);
    events->tof[i] = (float)mi_random_between(&random, -800, 800);
    events->times[i] = 60000 * i / count;
  }
  g_assert_true(mi_pet_data_write(mi_test_path("data.lmDat"),
                                  &(MiPetData){NULL, events, binning->scanner}, NULL, NULL));
}

static void write_water(void) {
  g_autoptr(MiImage) map = mi_image_new(&(MiGrid){{64, 48, 32}, {4, 4, 4}}, NULL);
  for (gsize i = 0; i < mi_grid_count(&map->grid); i++)
    map->values[i] = 0.096F;
  g_assert_true(mi_image_write(mi_test_path("mu.nii"), map, NULL));
}

// Slices keep a whole ratio to the rings, as the default grid's do.
static char *write_pet(const Job *job, double scale) {
  gboolean is_listed = job->kind == JOB_EVENTS;
  g_autoptr(MiBinning) binning = write_scanner(scale * (is_listed ? 1 : job->data));
  write_water();
  if (is_listed)
    write_events(binning, (gsize)(2e6 * scale * job->data));
  else
    write_histogram("data.his", binning);
  if (strstr(job->flags, "ones.his"))
    write_histogram("ones.his", binning);
  double per_pitch = 2 * round(cbrt(job->voxels)), slices = RINGS * per_pitch - 1;
  double side = round(192 * sqrt(scale * job->voxels * (2 * RINGS - 1) / slices));
  return g_strdup_printf("--scanner scanner.json --data %s --subsets 8 --post-filter 0 --size "
                         "%g,%g,%g --voxel %g,%g,%g",
                         is_listed ? "data.lmDat --tof-fwhm 400" : "data.his", side, side, slices,
                         384 / side, 384 / side, 4 / per_pitch);
}

static char *write_ct(const Job *job, double scale) {
  gsize shape[] = {(gsize)fmax(120 * scale * job->data, 12), 128, 192};
  g_autoptr(MiArray) views = mi_array_new(MI_FLOAT32, 3, shape, NULL);
  for (gsize i = 0; i < views->count; i++)
    ((float *)views->values)[i] = 1;
  g_assert_true(mi_npy_write(mi_test_path("data.npy"), MI_FLOAT32, 3, shape, views->values, NULL));
  double side = round(128 * cbrt(scale * job->voxels)), voxel = 128 / side;
  return g_strdup_printf(
      "--data data.npy --values line-integrals --source-axis 500 --source-detector 1000 --pixel 2 "
      "--axis 95.5 --size %g,%g,%g --voxel %g,%g,%g",
      side, side, side, voxel, voxel, voxel);
}

// A child that shares this process's memory, as after posix_spawn(), would inherit its peak.
static double run_for_peak(char **command) {
  const char *folder = mi_test_path(".");
  int log = g_open(mi_test_path("log"), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
  pid_t child = fork();
  if (child == 0) {
    if (chdir(folder) == 0 && dup2(log, STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0)
      execv(command[0], command);
    _exit(127);
  }
  close(log);
  int status = -1;
  struct rusage usage = {0};
  wait4(child, &status, 0, &usage);
  g_autofree char *said = NULL;
  if (status != 0 && g_file_get_contents(mi_test_path("log"), &said, NULL, NULL))
    g_error("michelo-cli failed: %s", said);
  return 1024.0 * (double)usage.ru_maxrss;
}

static guint n_cached;

static int count_file(const char *path, const struct stat *status, int kind) {
  n_cached++;
  return 0;
}

static guint count_built_kernels(void) {
  n_cached = 0;
  ftw(g_getenv("POCL_CACHE_DIR"), count_file, OPEN_FOLDERS);
  return n_cached;
}

// A run that had to build a kernel has the compiler's time and memory in it, and is repeated.
static void measure(JobCost *cost, char **command) {
  for (int round = 0; round < 2; round++) {
    guint before = count_built_kernels();
    double start = mi_bench_seconds();
    cost->peak = run_for_peak(command);
    cost->seconds = mi_bench_seconds() - start;
    if (count_built_kernels() == before)
      return;
  }
}

JobCost job_run(const Job *job) {
  double scale = mi_bench_number("--scale", 1);
  g_autofree char *study = (job->kind == JOB_CT ? write_ct : write_pet)(job, scale);
  g_autofree char *line =
      g_strdup_printf("michelo-cli info %s --iterations 1 %s", study, job->flags);
  g_auto(GStrv) words = g_strsplit(g_strstrip(line), " ", -1);
  g_autoptr(json_t) facts = mi_test_cli((const char *const *)words + 1);
  JobCost cost = {.estimate = mi_test_json_number(facts, "memory")};

  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  g_strv_builder_add_many(builder,
                          mi_test_build_path(job->program ? job->program : "src/michelo-cli"),
                          "reconstruct", "-o", "image.nii", NULL);
  g_strv_builder_addv(builder, (const char **)words + 2);
  g_auto(GStrv) command = g_strv_builder_end(builder);
  measure(&cost, command);
  const char *large[] = {"data.his", "ones.his", "data.lmDat", "data.npy", "image.nii"};
  for (gsize i = 0; i < G_N_ELEMENTS(large); i++)
    g_unlink(mi_test_path(large[i]));
  return cost;
}

void job_print_heading(const char *more) {
  printf("%-44s %8s %9s %9s %7s%s\n", "", "seconds", "peak, MB", "estimate", "error", more);
}

gboolean job_print(const char *name, const JobCost *cost) {
  double error = cost->estimate / cost->peak - 1;
  printf("%-44s %8.2f %9.0f %9.0f %+5.0f %%", name, cost->seconds, cost->peak / 1e6,
         cost->estimate / 1e6, 100 * error);
  return fabs(error) <= PROMISED_ACCURACY;
}
