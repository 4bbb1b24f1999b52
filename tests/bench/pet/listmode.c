// One EM iteration over time-of-flight events, beside libparallelproj's Joseph and YRT-PET's
// Siddon.
//
//   --parallelproj LIBRARY   its shared library
//   --yrt-pet FOLDER         holds its programs
//   --peer-threads N,N...    see peers.h
//   --events N               (2e6)
#include "counts.h"
#include "peers.h"
#include "setting.h"

#include "base/units.h"

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define FWHM_PS 400
#define CUT 3
#define N_BINS 59
#define BIN_WIDTH 12.0

// As in YRT-PET's list-mode files.
typedef struct {
  guint32 milliseconds, ids[2];
  float picoseconds;
} Record;

typedef struct {
  const MiScanner *scanner;
  MiImage *image;
  gsize count;
  Record *records;
  guint32 *pairs;
  float *offsets;
  gint16 *bins;
} Events;

static double tof_sigma(void) {
  return mi_tof_ps_to_mm(FWHM_PS) / MI_FWHM_PER_SIGMA;
}

// Where a photon from `point` lands, or FALSE where it escapes.
static gboolean detect(const MiScanner *scanner, const double point[3], const double heading[3],
                       double sense, guint32 *id) {
  const MiScannerLayout *layout = &scanner->layout;
  double radius = layout->radius + layout->crystal_depth / 2;
  double along = sense * (point[0] * heading[0] + point[1] * heading[1]);
  double way =
      sense *
      (sqrt(along * along + radius * radius - point[0] * point[0] - point[1] * point[1]) - along);
  double turns = atan2(point[1] + way * heading[1], point[0] + way * heading[0]) / (2 * G_PI) + 1;
  double ring = ((point[2] + way * heading[2]) / layout->axial_length + 0.5) * layout->rings;
  int position = (int)(turns * layout->per_ring + layout->per_block / 2.0) % layout->per_ring;
  *id = mi_scanner_id(scanner, position, (int)ring, 0);
  return ring >= 0 && ring < layout->rings;
}

// An annihilation anywhere in the body.
static gboolean try_event(Events *events, gsize i, MiRandom *random) {
  const MiScanner *scanner = events->scanner;
  double length = scanner->layout.axial_length;
  double radius = sqrt(mi_random_uniform(random)), turn = mi_random_between(random, 0, 2 * G_PI);
  double point[3] = {BENCH_BODY_X * radius * cos(turn), BENCH_BODY_Y * radius * sin(turn),
                     mi_random_between(random, -0.5, 0.5) * length};
  double angle = mi_random_between(random, 0, 2 * G_PI);
  double heading[3] = {cos(angle), sin(angle), mi_random_between(random, -1, 1) * length / 600};
  guint32 *ids = events->pairs + 2 * i;
  if (!detect(scanner, point, heading, -1, &ids[0]) || !detect(scanner, point, heading, 1, &ids[1]))
    return FALSE;
  const float *start = mi_scanner_position(scanner, ids[0]),
              *end = mi_scanner_position(scanner, ids[1]);
  double dot = 0, squared = 0;
  for (int axis = 0; axis < 3; axis++) {
    dot += (point[axis] - (start[axis] + end[axis]) / 2) * (end[axis] - start[axis]);
    squared += pow(end[axis] - start[axis], 2);
  }
  events->offsets[i] = dot / sqrt(squared) + tof_sigma() * mi_random_normal(random);
  events->bins[i] = (gint16)lround(events->offsets[i] / BIN_WIDTH + (N_BINS - 1) / 2.0);
  events->records[i] = (Record){0, {ids[0], ids[1]}, events->offsets[i] / mi_tof_ps_to_mm(1)};
  return TRUE;
}

static Events simulate(const MiScanner *scanner, gsize count) {
  MiGrid grid = bench_grid(scanner);
  Events events = {scanner,
                   bench_image(&grid),
                   count,
                   g_new(Record, count),
                   g_new(guint32, 2 * count),
                   g_new(float, count),
                   g_new(gint16, count)};
  MiRandom random = mi_random_new(1, 0);
  for (gsize i = 0; i < count;)
    i += try_event(&events, i, &random);
  return events;
}

static void events_clear(Events *events) {
  mi_image_unref(events->image);
  g_free(events->records);
  g_free(events->pairs);
  g_free(events->offsets);
  g_free(events->bins);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Events, events_clear)

typedef struct {
  double seconds, set_up;
  MiBuffer *expected, *back;
} Result;

static void result_clear(Result *result) {
  mi_buffer_unref(result->expected);
  mi_buffer_unref(result->back);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Result, result_clear)

static Result measure(const char *title, const Events *events, MiPetModel model, MiTofKind kind) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  MiLines lines = {events->count,
                   NULL,
                   events->pairs,
                   events->scanner->positions,
                   events->scanner->n_detectors,
                   {kind, tof_sigma(), CUT, N_BINS, BIN_WIDTH, .bins = events->bins,
                    .offsets = kind == MI_TOF_CONTINUOUS ? events->offsets : NULL}};
  // An operator of a few lines builds the kernels.
  MiLines few = lines;
  few.count = MIN(few.count, 100);
  mi_operator_unref(mi_pet_lines_new(compute, &events->image->grid, &model, &few));
  double start = mi_bench_seconds();
  g_autoptr(MiOperator) op = mi_pet_lines_new(compute, &events->image->grid, &model, &lines);
  double set_up = mi_bench_seconds() - start;
  g_autoptr(MiBuffer) image = mi_vector_new_from(compute, events->image->values, op->domain_length);
  Result result = {0, set_up, mi_vector_new(compute, events->count),
                   mi_vector_new(compute, op->domain_length)};
  result.seconds = bench_time(BENCH_RATIO, op, image, result.expected, result.back);
  printf("  %-28s %7.3f s, after %.3f s to set up\n", title, result.seconds, set_up);
  print_event_shares(&events->image->grid, model.kernel, &lines, result.seconds);
  return result;
}

// `ours` has the kind of TOF that the peer has.
static void report(const char *peer, PeerTime time, const Result *ours) {
  printf("  %-28s %7.3f s (threads: %u): %.1f x our time, or %.1f x with our set-up\n", peer,
         time.seconds, time.threads, time.seconds / ours->seconds,
         time.seconds / (ours->seconds + ours->set_up));
}

// joseph3d_tof_lm_fwd and joseph3d_tof_lm_back differ only in which array they write.
typedef void (*PeerProjector)(const float *starts, const float *ends, float *image,
                              const float *origin, const float *voxel, float *values, size_t count,
                              const int *size, float bin_width, const float *sigma,
                              const float *offset, float cut, const short *bins, short n_bins,
                              unsigned char sigma_per_line, unsigned char offset_per_line,
                              int device, int threads_per_block);

static gpointer find_in_parallelproj(const char *name) {
  void *library = dlopen(mi_bench_option("--parallelproj"), RTLD_NOW);
  gpointer function = library ? dlsym(library, name) : NULL;
  if (!function)
    g_error("%s", dlerror());
  return function;
}

// Its last axis runs fastest, so it gets every triple as z, y, x.
static double call_parallelproj(const char *name, const Events *events, float *image,
                                float *values) {
  PeerProjector projector = (PeerProjector)find_in_parallelproj(name);
  const MiGrid *grid = &events->image->grid;
  g_autofree float *ends = g_new(float, 6 * events->count);
  float origin[3], voxel[3];
  int size[3];
  for (int axis = 0; axis < 3; axis++) {
    origin[2 - axis] = mi_grid_position(grid, axis, 0);
    voxel[2 - axis] = grid->voxel[axis];
    size[2 - axis] = grid->size[axis];
    for (gsize i = 0; i < 2 * events->count; i++)
      ends[3 * (i % 2 * events->count + i / 2) + 2 - axis] =
          mi_scanner_position(events->scanner, events->pairs[i])[axis];
  }
  double start = mi_bench_seconds();
  projector(ends, ends + 3 * events->count, image, origin, voxel, values, events->count, size,
            BIN_WIDTH, &(float){tof_sigma()}, &(float){0}, CUT, events->bins, N_BINS, 0, 0, 0, 64);
  return mi_bench_seconds() - start;
}

typedef struct {
  const Events *events;
  float *expected, *back;
} PeerIteration;

static double iterate_parallelproj(guint threads, gpointer data) {
  const PeerIteration *iteration = data;
  const Events *events = iteration->events;
  ((void (*)(int))find_in_parallelproj("omp_set_num_threads"))((int)threads);
  double seconds =
      call_parallelproj("joseph3d_tof_lm_fwd", events, events->image->values, iteration->expected);
  g_autofree float *ratios = g_new(float, events->count);
  for (gsize i = 0; i < events->count; i++)
    ratios[i] = iteration->expected[i] > 0 ? 1 / iteration->expected[i] : 0;
  memset(iteration->back, 0, mi_grid_count(&events->image->grid) * sizeof(float));
  return seconds + call_parallelproj("joseph3d_tof_lm_back", events, iteration->back, ratios);
}

static void compare_with_parallelproj(const Events *events, const Result *binned) {
  gsize voxels = mi_grid_count(&events->image->grid);
  g_autofree float *expected = g_new0(float, events->count);
  g_autofree float *back = g_new(float, voxels);
  PeerTime time = peer_best_time(iterate_parallelproj, &(PeerIteration){events, expected, back});
  report("libparallelproj, bins", time, binned);
  g_autofree float *our_expected = mi_test_read(binned->expected);
  peer_check_agreement("forward", mi_test_relative_l2(our_expected, expected, events->count), 1e-4);
  g_autofree float *our_back = mi_test_read(binned->back);
  peer_check_agreement("back", mi_test_relative_l2(our_back, back, voxels), 1e-3);
}

// With the image as its own sensitivity, YRT-PET's update x · back / x gives the back-projection.
// YRT-PET shifts about one event in 140 000 by a voxel, which is most of the difference.
static void compare_with_yrt_pet(const Events *events, const Result *continuous) {
  mi_test_file("events.lmDat", events->records, (gssize)(events->count * sizeof(Record)));
  PeerTime time = peer_time_yrt_pet(
      "reconstruct",
      "--input events.lmDat --format LM --flag_tof --tof_width_ps " G_STRINGIFY(
          FWHM_PS) " --tof_n_std " G_STRINGIFY(CUT) " --sens image.nii --initial_estimate "
                                                    "image.nii --num_iterations 1 --out theirs.nii",
      "MLEM iteration 1/", "Saving image");
  report("YRT-PET, continuous", time, continuous);
  peer_check_agreement("updated image", peer_distance_to_file(continuous->back, "theirs.nii"),
                       1e-3);
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  mi_bench_limits();
  g_autoptr(MiBinning) binning = bench_binning();
  g_auto(Events) events = simulate(binning->scanner, (gsize)mi_bench_number("--events", 2e6));
  g_autofree char *voxels = mi_grid_describe(&events.image->grid);
  printf("Forward and back, %zu events, %d ps, %d sigma, %s\n", events.count, FWHM_PS, CUT, voxels);

  MiPetModel joseph = {MI_PET_JOSEPH}, siddon = {MI_PET_SIDDON, .clip_cylinder = TRUE};
  g_auto(Result) joseph_bins = measure("Joseph, bins", &events, joseph, MI_TOF_BIN);
  g_auto(Result) joseph_exact = measure("Joseph, continuous", &events, joseph, MI_TOF_CONTINUOUS);
  if (mi_bench_option("--parallelproj"))
    compare_with_parallelproj(&events, &joseph_bins);
  g_auto(Result) siddon_bins = measure("Siddon, bins", &events, siddon, MI_TOF_BIN);
  g_auto(Result) siddon_exact = measure("Siddon, continuous", &events, siddon, MI_TOF_CONTINUOUS);
  if (mi_bench_option("--yrt-pet"))
    compare_with_yrt_pet(&events, &siddon_exact);
  return 0;
}
