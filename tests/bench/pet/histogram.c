// Forward and back projection of a dense histogram, beside YRT-PET's Siddon.
//
//   --yrt-pet FOLDER   holds its programs
//   --peer-views N     the comparison takes every Nth view (8); 1 takes several minutes
//   --peer-threads ... see peers.h
//   --views N          our own times take every Nth view (1)
//   --rings N          a shorter scanner (32)
#include "counts.h"
#include "peers.h"
#include "setting.h"

#include <math.h>
#include <stdio.h>

#define HISTOGRAM_HEADER_BYTES 32
#define TOLERANCE 1e-4
#define LINES_PER_MOVED_RAY 20000 // at the least

static const char *const names[] = {[MI_PET_SIDDON] = "Siddon", [MI_PET_JOSEPH] = "Joseph"};

typedef struct {
  MiRingLines lines;
  MiOperator *op;
  MiBuffer *data, *back;
  double forward_seconds, back_seconds;
} Run;

static void run_clear(Run *run) {
  g_free((gpointer)run->lines.chords);
  mi_operator_unref(run->op);
  mi_buffer_unref(run->data);
  mi_buffer_unref(run->back);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

static Run run_views(const MiBinning *binning, const MiImage *image, MiPetModel model, gsize step) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  GArray *chords = g_array_new(FALSE, FALSE, 2 * sizeof(guint32));
  for (gsize view = 0; view < binning->n_views; view += step)
    g_array_append_vals(chords, binning->chords + 2 * view * binning->n_radial, binning->n_radial);
  const MiScanner *scanner = binning->scanner;
  gsize n_chords = chords->len;
  MiRingLines lines = {scanner->positions,
                       scanner->n_detectors,
                       scanner->layout.per_ring,
                       (guint32 *)g_array_free(chords, FALSE),
                       n_chords,
                       binning->ring_pairs,
                       binning->n_ring_pairs};
  Run run = {lines, mi_pet_rings_new(compute, &image->grid, &model, &lines)};
  run.data = mi_vector_new(compute, run.op->range_length);
  run.back = mi_vector_new(compute, run.op->domain_length);
  g_autoptr(MiBuffer) x = mi_vector_new_from(compute, image->values, run.op->domain_length);
  run.forward_seconds = bench_time(BENCH_FORWARD, run.op, x, run.data, NULL);
  run.back_seconds = bench_time(BENCH_BACK, run.op, NULL, run.data, run.back);
  return run;
}

// The place in their file of our value `i`. Theirs is [ring pair][view][radial], with every view.
static gsize their_bin(const MiBinning *binning, gsize step, gsize i) {
  gsize chord = i / binning->n_ring_pairs, view = chord / binning->n_radial * step;
  return i % binning->n_ring_pairs * binning->n_chords + view * binning->n_radial +
         chord % binning->n_radial;
}

// YRT-PET moves a ray by a whole voxel if it starts within rounding of a face, which befalls about
// one line in a million. Such lines are counted, and zeroed in both histograms.
static void compare_histograms(Run *run, const MiBinning *binning, gsize step) {
  g_autofree char *file = NULL;
  gsize bytes = 0, count = run->op->range_length, moved = 0;
  g_assert_true(g_file_get_contents(mi_test_path("theirs.his"), &file, &bytes, NULL));
  g_assert_cmpuint(bytes, ==, HISTOGRAM_HEADER_BYTES + sizeof(float) * binning->n_bins);
  float *bins = (float *)(file + HISTOGRAM_HEADER_BYTES), least = 0, greatest = 0;
  mi_vector_range(run->data, &least, &greatest);
  g_autofree float *ours = mi_test_read(run->data);
  g_autofree float *theirs = g_new(float, count);
  for (gsize i = 0; i < count; i++) {
    float *bin = bins + their_bin(binning, step, i);
    if (fabsf(ours[i] - *bin) > TOLERANCE * greatest) {
      ours[i] = *bin = 0;
      moved++;
    }
    theirs[i] = *bin;
  }
  printf("  %zu of %zu lines differ by more than %.0e of the maximum, and are left out\n", moved,
         count, TOLERANCE);
  g_assert_cmpuint(moved, <=, 1 + count / LINES_PER_MOVED_RAY);
  peer_check_agreement("forward", mi_test_relative_l2(ours, theirs, count), TOLERANCE);
  mi_test_file("theirs.his", file, (gssize)bytes);
  mi_buffer_write(run->data, 0, ours, count * sizeof(float));
  mi_operator_adjoint(run->op, run->back, run->data);
}

static void compare_with_yrt_pet(const MiBinning *binning, const MiImage *image) {
  int step = (int)mi_bench_number("--peer-views", 8);
  printf("  On one view in %d:\n", step);
  g_auto(Run) siddon =
      run_views(binning, image, (MiPetModel){MI_PET_SIDDON, .clip_cylinder = TRUE}, step);
  g_auto(Run) joseph =
      run_views(binning, image, (MiPetModel){MI_PET_JOSEPH, .clip_cylinder = TRUE}, step);
  g_autofree char *project =
      g_strdup_printf("--num_subsets %d --input image.nii --out theirs.his", step);
  PeerTime forward =
      peer_time_yrt_pet("forward_project", project, "Forward projecting", "Writing hist");
  compare_histograms(&siddon, binning, step);
  g_autofree char *back_project = g_strdup_printf(
      "--num_subsets %d --params grid.json --input theirs.his --format H --out theirs.nii", step);
  PeerTime back = peer_time_yrt_pet("backproject", back_project, "Backprojecting", "Writing image");
  peer_check_agreement("back", peer_distance_to_file(siddon.back, "theirs.nii"), TOLERANCE);

  // Joseph's method is another model of the same integrals.
  g_autofree float *by_siddon = mi_test_read(siddon.data);
  g_autofree float *by_joseph = mi_test_read(joseph.data);
  peer_check_agreement("Joseph from Siddon",
                       mi_test_relative_l2(by_joseph, by_siddon, siddon.op->range_length), 0.05);

  printf("  YRT-PET  forward %7.3f s            back %7.3f s  (threads: %u and %u)\n",
         forward.seconds, back.seconds, forward.threads, back.threads);
  for (MiPetKernel kernel = MI_PET_SIDDON; kernel <= MI_PET_JOSEPH; kernel++) {
    const Run *run = kernel == MI_PET_SIDDON ? &siddon : &joseph;
    printf("  %-8s forward %7.3f s (%5.1f x)  back %7.3f s (%5.1f x)\n", names[kernel],
           run->forward_seconds, forward.seconds / run->forward_seconds, run->back_seconds,
           back.seconds / run->back_seconds);
  }
}

static void measure(const char *title, const MiBinning *binning, const MiGrid *grid) {
  g_autoptr(MiImage) image = bench_image(grid);
  g_autofree char *voxels = mi_grid_describe(grid);
  printf("%s: %s\n", title, voxels);
  for (MiPetKernel kernel = MI_PET_SIDDON; kernel <= MI_PET_JOSEPH; kernel++) {
    g_auto(Run) run =
        run_views(binning, image, (MiPetModel){kernel}, (gsize)mi_bench_number("--views", 1));
    printf("  %-8s forward %7.3f s            back %7.3f s  for %.1f M bins\n", names[kernel],
           run.forward_seconds, run.back_seconds, (double)run.op->range_length / 1e6);
    print_histogram_shares("forward", grid, kernel, &run.lines, run.forward_seconds);
    print_histogram_shares("back", grid, kernel, &run.lines, run.back_seconds);
  }
  if (mi_bench_option("--yrt-pet"))
    compare_with_yrt_pet(binning, image);
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  mi_bench_limits();
  g_autoptr(MiBinning) binning = bench_binning();
  MiGrid grid = bench_grid(binning->scanner);
  measure("Slices of half the ring pitch", binning, &grid);
  grid.voxel[MI_Z] *= 1.0171;
  measure("Slices that do not fit the rings", binning, &grid);
  return 0;
}
