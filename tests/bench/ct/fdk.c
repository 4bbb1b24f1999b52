// FDK of 256³ voxels from 360 views of 384 × 384 pixels, and of one slice as a preview needs it.
//   --rtk PYTHON  a Python that has itk-rtk; RTK then reconstructs the same projections
//   --views N     use so many views
#include "counts.h"
#include "io/npy.h"
#include "timing.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define GREATEST_DISTANCE 1e-3

typedef struct {
  MiGrid grid;
  const MiCtGeometry *geometry;
  MiBuffer *data, *image;
} Job;

static void reconstruct(gpointer data) {
  Job *job = data;
  mi_buffer_unref(job->image);
  job->image =
      scene_fbp(job->data, &job->grid, job->geometry, (MiRampFilter){MI_WINDOW_RAMP, 1}, NULL);
  mi_test_finish(job->image->compute);
}

// The rest of the first line that starts with `words`.
static const char *reported(const GArray *lines, const char *words) {
  const MiStampedLine *line = mi_bench_find_line(lines, words, 0);
  g_assert_nonnull(line);
  return line->text + strlen(words);
}

// Where every view sees the voxels. Elsewhere the programs continue the detector differently.
static double distance_in_view(const Job *job, const float *theirs, double radius) {
  g_autofree float *ours = mi_test_read(job->image);
  g_autofree float *compared = g_new0(float, mi_grid_count(&job->grid));
  for (gsize i = 0; i < mi_grid_count(&job->grid); i++) {
    double squared = 0;
    for (gsize axis = 0, rest = i; axis < 3; rest /= job->grid.size[axis++])
      squared += pow(mi_grid_position(&job->grid, axis, rest % job->grid.size[axis]), 2);
    if (squared < radius * radius)
      compared[i] = theirs[i];
    else
      ours[i] = 0;
  }
  return mi_test_relative_l2(ours, compared, mi_grid_count(&job->grid));
}

static void race_rtk(const char *python, const Job *job, const MiOrbit *orbit, double ours) {
  g_autoptr(GError) error = NULL;
  g_autofree float *values = mi_test_read(job->data);
  mi_npy_write(mi_test_path("projections.npy"), MI_FLOAT32, 3,
               (gsize[]){orbit->views, orbit->rows, orbit->columns}, values, &error);
  g_assert_no_error(error);
  double numbers[] = {job->grid.size[MI_X], job->grid.voxel[MI_X], orbit->pixel[MI_COLUMN],
                      orbit->source_axis, orbit->source_detector};
  char texts[G_N_ELEMENTS(numbers)][G_ASCII_DTOSTR_BUF_SIZE];
  for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
    g_ascii_dtostr(texts[i], sizeof texts[i], numbers[i]);
  g_autofree char *program = strchr(python, '/') ? g_canonicalize_filename(python, NULL) : NULL;
  g_autoptr(GArray) lines = mi_bench_run((const char *[]){
      program ? program : python, mi_test_source_path("tests/bench/ct/rtk-fdk.py"),
      "projections.npy", "image.npy", texts[0], texts[1], texts[2], texts[3], texts[4], NULL});
  g_autoptr(MiArray) image = mi_npy_read(mi_test_path("image.npy"), &error);
  g_assert_no_error(error);
  g_assert_cmpuint(image->count, ==, mi_grid_count(&job->grid));
  double theirs = g_ascii_strtod(reported(lines, "seconds: "), NULL);
  double distance = distance_in_view(job, image->values,
                                     0.95 * orbit->columns / 2 * orbit->pixel[MI_COLUMN] *
                                         orbit->source_axis / orbit->source_detector);
  printf("    RTK (%s): %.2f s (%.1f ×); the images differ by %.1e\n", reported(lines, "set-up: "),
         theirs, theirs / ours, distance);
  g_assert_cmpfloat(distance, <, GREATEST_DISTANCE);
}

static MiBuffer *measure(MiCompute *compute, const MiOrbit *orbit) {
  static const MiSolid solids[] = {
      {MI_SOLID_ELLIPSOID, 0.02, {4, -8, 0}, {110, 95, 100}, 0.3},
      {MI_SOLID_BOX, 0.015, {-40, -30, 25}, {30, 20, 24}, 0.8},
  };
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(orbit);
  if (!mi_bench_option("--rtk"))
    return mi_test_random_vector(compute, mi_ct_geometry_count(geometry), 1, 0, 1);
  return scene_measure(compute, &(MiPhantom){solids, G_N_ELEMENTS(solids)}, geometry, 1);
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  mi_bench_limits();
  MiOrbit orbit = {MI_BEAM_CONE, 384,  384, (int)mi_bench_number("--views", 360),
                   {1.5, 1.5},   1000, 1500};
  orbit.step = 2 * G_PI / orbit.views;
  g_autoptr(MiBuffer) data = measure(mi_test_compute(MI_SHAPE_AUTO), &orbit);
  for (int i = 0; i < 4; i++) {
    orbit.roll = mi_radians(i % 2);
    g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
    Job job = {{{256, 256, i < 2 ? 256 : 1}, {1, 1, 1}}, geometry, data};
    double seconds = mi_bench_best_of(1, reconstruct, &job);
    printf("256 × 256 × %3d voxels, %d views, detector rolled by %d°: %.3f s\n",
           job.grid.size[MI_Z], orbit.views, i % 2, seconds);
    if (i == 0)
      print_fdk_shares(&job.grid, geometry, seconds);
    if (i == 0 && mi_bench_option("--rtk"))
      race_rtk(mi_bench_option("--rtk"), &job, &orbit, seconds);
    mi_buffer_unref(job.image);
  }
  return 0;
}
