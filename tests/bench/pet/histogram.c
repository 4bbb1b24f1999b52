// Forward and back projection of a dense histogram, beside YRT-PET's Siddon.
//
//   --yrt-pet FOLDER   holds its programs
//   --peer-views N     the comparison takes every Nth view (8); 1 takes a quarter of an hour
//   --views N          our own times take every Nth view (1)
//   --rings N          a shorter scanner (32)
#include "setting.h"

#include <stdio.h>

#define HISTOGRAM_HEADER_BYTES 32

static const char *const names[] = {[MI_PET_SIDDON] = "Siddon", [MI_PET_JOSEPH] = "Joseph"};

typedef struct {
  MiOperator *op;
  MiBuffer *data, *back;
  double forward_seconds, back_seconds;
} Run;

static void run_clear(Run *run) {
  mi_operator_unref(run->op);
  mi_buffer_unref(run->data);
  mi_buffer_unref(run->back);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

static Run run_views(const MiBinning *binning, const MiImage *image, MiPetModel model, gsize step) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  g_autoptr(GArray) chords = g_array_new(FALSE, FALSE, 2 * sizeof(guint32));
  for (gsize view = 0; view < binning->n_views; view += step)
    g_array_append_vals(chords, binning->chords + 2 * view * binning->n_radial, binning->n_radial);
  const MiScanner *scanner = binning->scanner;
  MiRingLines lines = {scanner->positions,      scanner->n_detectors, scanner->layout.per_ring,
                       (guint32 *)chords->data, chords->len,          binning->ring_pairs,
                       binning->n_ring_pairs};
  Run run = {mi_pet_rings_new(compute, &image->grid, &model, &lines)};
  run.data = mi_vector_new(compute, run.op->range_length);
  run.back = mi_vector_new(compute, run.op->domain_length);
  g_autoptr(MiBuffer) x = mi_vector_new_from(compute, image->values, run.op->domain_length);
  run.forward_seconds = bench_time(BENCH_FORWARD, run.op, x, run.data, NULL);
  run.back_seconds = bench_time(BENCH_BACK, run.op, NULL, run.data, run.back);
  return run;
}

// Theirs is [ring pair][view][radial], and has every view.
static double distance_to_histogram(const Run *run, const MiBinning *binning, gsize step) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GMappedFile) file = g_mapped_file_new(mi_test_path("theirs.his"), FALSE, &error);
  g_assert_no_error(error);
  g_assert_cmpuint(g_mapped_file_get_length(file), ==,
                   HISTOGRAM_HEADER_BYTES + sizeof(float) * binning->n_bins);
  const float *bins = (const float *)(g_mapped_file_get_contents(file) + HISTOGRAM_HEADER_BYTES);
  g_autofree float *theirs = g_new(float, run->op->range_length);
  float *next = theirs;
  for (gsize view = 0; view < binning->n_views; view += step)
    for (gsize radial = 0; radial < binning->n_radial; radial++)
      for (gsize pair = 0; pair < binning->n_ring_pairs; pair++)
        *next++ = bins[pair * binning->n_chords + view * binning->n_radial + radial];
  g_autofree float *ours = mi_test_read(run->data);
  return mi_test_relative_l2(ours, theirs, run->op->range_length);
}

static void compare_with_yrt_pet(const MiBinning *binning, const MiImage *image) {
  int step = (int)mi_bench_number("--peer-views", 8);
  g_autofree char *project =
      g_strdup_printf("--num_subsets %d --input image.nii --out theirs.his", step);
  g_autofree char *back_project = g_strdup_printf(
      "--num_subsets %d --params grid.json --input theirs.his --format H --out theirs.nii", step);
  double forward = bench_yrt_pet("forward_project", project, "Forward projecting", "Writing hist");
  double back = bench_yrt_pet("backproject", back_project, "Backprojecting", "Writing image");
  printf("  On one view in %d:\n  YRT-PET  forward %7.3f s            back %7.3f s\n", step,
         forward, back);
  for (MiPetKernel kernel = MI_PET_SIDDON; kernel <= MI_PET_JOSEPH; kernel++) {
    g_auto(Run) run = run_views(binning, image, (MiPetModel){kernel, .clip_cylinder = TRUE}, step);
    printf("  %-8s forward %7.3f s (%5.1f x)  back %7.3f s (%5.1f x)\n", names[kernel],
           run.forward_seconds, forward / run.forward_seconds, run.back_seconds,
           back / run.back_seconds);
    // Joseph's method is another model of the same integrals, and spreads them differently.
    bench_check_agreement("forward", distance_to_histogram(&run, binning, step),
                          kernel == MI_PET_SIDDON ? 1e-4 : 0.05);
    if (kernel == MI_PET_SIDDON)
      bench_check_agreement("back", bench_distance_to_file(run.back, "theirs.nii"), 1e-4);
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
  }
  if (mi_bench_option("--yrt-pet"))
    compare_with_yrt_pet(binning, image);
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  g_autoptr(MiBinning) binning = bench_binning();
  MiGrid grid = bench_grid(binning->scanner);
  measure("Slices of half the ring pitch", binning, &grid);
  grid.voxel[MI_Z] *= 1.0171;
  measure("Slices that do not fit the rings", binning, &grid);
  return 0;
}
