#include "base/units.h"
#include "io/format.h"
#include "measure/compare.h"
#include "measure/csv.h"
#include "measure/range.h"
#include "measure/slice.h"
#include "support/program.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

#define FWHM 12.0

static const MiGrid grid = {{81, 70, 45}, {1, 1.25, 2}, {3, -2, 1}};
static const double spot[] = {5.3, -1.1, 2.4};

static double ramp(const double p[3]) {
  return 100 + p[MI_X] + 2 * p[MI_Y] - 3 * p[MI_Z];
}

static double blob(const double p[3]) {
  return 2 + 10 * exp(-pow(mi_distance(p, spot) * MI_FWHM_PER_SIGMA / FWHM, 2) / 2);
}

static double hole(const double p[3]) {
  return fabs(p[MI_X] - 0.5) < 10 ? 1 : 5;
}

static MiImage *image_new(const MiGrid *on, double (*field)(const double[3])) {
  MiImage *image = mi_image_new(on, NULL);
  for (int z = 0; z < on->size[MI_Z]; z++)
    for (int y = 0; y < on->size[MI_Y]; y++)
      for (int x = 0; x < on->size[MI_X]; x++)
        image->values[mi_grid_offset(on, x, y, z)] =
            field((const double[]){mi_grid_position(on, MI_X, x), mi_grid_position(on, MI_Y, y),
                                   mi_grid_position(on, MI_Z, z)});
  return image;
}

static void assert_near(double found, double expected, double relative) {
  g_assert_cmpfloat_with_epsilon(found, expected, relative * fabs(expected));
}

static void test_profile_width(void) {
  g_autoptr(MiImage) image = image_new(&grid, blob);
  const double directions[][3] = {
      {1, 0, 0}, {0, -1, 0}, {0, 0, 1}, {0.6, 0.8, 0}, {-0.48, 0.6, 0.64}};
  for (guint i = 0; i < G_N_ELEMENTS(directions); i++) {
    double start[3], end[3];
    for (int axis = 0; axis < 3; axis++) {
      start[axis] = spot[axis] - 30 * directions[i][axis];
      end[axis] = spot[axis] + 300 * directions[i][axis];
    }
    g_autoptr(MiProfile) profile = mi_profile_new(image, start, end);
    g_assert_true(profile->peak.found);
    // Interpolation between 2 mm voxels blurs a little.
    assert_near(profile->peak.fwhm, FWHM, 0.015);
    assert_near(profile->peak.height, 12, 0.02);
    assert_near(profile->peak.baseline, 2, 1e-3);
    g_assert_cmpfloat_with_epsilon(profile->peak.position, 30, 0.2);
  }
}

static MiPeak peak_along(const MiImage *image, double x0, double x1) {
  g_autoptr(MiProfile) profile =
      mi_profile_new(image, (const double[]){x0, 0, 0}, (const double[]){x1, 0, 0});
  return profile->peak;
}

static void test_profile_without_peak(void) {
  g_autoptr(MiImage) slope = image_new(&grid, ramp);
  g_autoptr(MiImage) trench = image_new(&grid, hole);
  MiPeak dip = peak_along(trench, -30, 30);
  g_assert_true(dip.fwhm == 20 && dip.height == 1 && dip.baseline == 5);
  g_assert_false(peak_along(slope, -30, 30).found);
  g_assert_false(peak_along(trench, 12, 40).found);
  g_assert_false(peak_along(trench, 0, 40).found);
  g_assert_false(peak_along(trench, 0, 0).found);
  g_assert_false(peak_along(trench, 500, 600).found);
}

// In a linear field the mean is the value at the centre, and the variance follows from the shape's
// second moments: r²/5 for a ball, r²/4 for a disc, and length²/12.
static void test_regions(void) {
  g_autoptr(MiImage) image = image_new(&grid, ramp);
  // Between eight voxels, so that the voxels of each region lie symmetrically about it.
  const double corner[] = {5.5, -2, 2};
  const struct {
    MiMeasureShape shape;
    double volume, variance;
  } cases[] = {
      {mi_region_new(MI_MEASURE_SPHERE, 0, corner, (const double[]){50, 50, 50}),
       4 * G_PI / 3 * pow(25, 3), 14 * 625 / 5.0},
      {mi_region_new(MI_MEASURE_CYLINDER, MI_Y, corner, (const double[]){60, 30, 60}),
       G_PI * 900 * 30, 10 * 900 / 4.0 + 4 * 900 / 12.0},
      {mi_region_new(MI_MEASURE_BOX, 0, corner, (const double[]){20, 30, 40}), 24000,
       (400 + 4 * 900 + 9 * 1600) / 12.0},
  };
  for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
    MiRegionStatistics found = mi_region_measure(&cases[i].shape, image);
    assert_near(found.volume, cases[i].volume, 0.005);
    assert_near(found.mean, ramp(corner), 1e-9);
    assert_near(found.deviation, sqrt(cases[i].variance), 0.005);
    assert_near(found.sum, found.mean * found.voxels, 1e-9);
  }
}

static void test_region_edges(void) {
  g_autoptr(MiImage) image = mi_image_new(&(MiGrid){{4, 1, 1}, {2e-3, 2e-3, 2e-3}}, NULL);
  memcpy(image->values, (const float[]){1e7F, 1e7F + 2, NAN, 1e7F + 4}, 4 * sizeof(float));
  MiMeasureShape box = {MI_MEASURE_BOX, 0, {-3e-3, -1, -1}, {1, 1, 1}};
  MiRegionStatistics found = mi_region_measure(&box, image);
  g_assert_true(found.voxels == 3 && found.not_finite == 1 && found.deviation == 2);
  g_assert_true(found.least == 1e7 && found.greatest == 1e7 + 4);
  box.from[MI_Y] = 0.5;
  found = mi_region_measure(&box, image);
  g_assert_true(found.voxels == 0 && isnan(found.mean));
}

static void test_slices(void) {
  g_autoptr(MiImage) image = image_new(&grid, ramp);
  for (int normal = 0; normal < 3; normal++)
    for (int projects = 0; projects < 2; projects++) {
      g_autoptr(MiPlane) plane = mi_image_slice(image, normal, projects ? MI_SLICE_MAXIMUM : 7);
      int brightest = normal == MI_Z ? 0 : grid.size[normal] - 1;
      double point[3];
      point[normal] = mi_grid_position(&grid, normal, projects ? brightest : 7);
      point[mi_slice_across(normal)] = mi_plane_x(plane, 5);
      point[mi_slice_up(normal)] = mi_plane_y(plane, 31);
      assert_near(plane->values[31 * plane->width + 5], ramp(point), 1e-6);
    }
}

static void test_difference_across_grids(void) {
  g_autoptr(MiImage) wide = image_new(&grid, ramp);
  g_autoptr(MiImage) small = image_new(&(MiGrid){{9, 8, 7}, {0.7, 3, 1.1}, {-4, 5, 6}}, ramp);
  small->values[11] += 5;
  g_autoptr(MiImage) difference = mi_image_difference(small, wide, NULL);
  for (gsize i = 0; i < mi_grid_count(&small->grid); i++)
    g_assert_cmpfloat_with_epsilon(difference->values[i], i == 11 ? 5 : 0, 1e-4);
}

static void test_range(void) {
  enum {
    COUNT = 100000
  };
  g_autofree float *values = g_new0(float, COUNT);
  values[777] = 3e-12F;
  g_assert_cmpfloat(mi_range_of_values(values, COUNT).greatest, ==, 3e-12F);
  for (int i = 0; i < COUNT / 2; i++)
    values[i] = 1 + i % 3;
  values[5] = 1e9F;
  values[900] = NAN;
  values[2000] = -INFINITY;
  MiValueRange range = mi_range_of_values(values, COUNT);
  g_assert_true(range.least == 0 && range.greatest == 3);
}

static void test_plot_csv(void) {
  g_autoptr(MiPlot) plot = mi_profile_plot_new(NULL, "Bq");
  mi_plot_add(plot, "=a,\"b\"", MI_SERIES_LINE, NULL, (const double[]){0.5, NAN}, 2);
  mi_plot_add(plot, "c", MI_SERIES_LINE, NULL, (const double[]){3, 4}, 2);
  mi_plot_add(plot, "d", MI_SERIES_GUIDE, (const double[]){7}, (const double[]){8}, 1);
  g_autoptr(GBytes) csv = mi_plot_to_csv(plot);
  g_assert_cmpstr(
      g_bytes_get_data(csv, NULL), ==,
      "\"Distance (mm)\",\"'=a,\"\"b\"\" (Bq)\",\"c (Bq)\",\"Distance (mm)\",\"d (Bq)\"\n"
      "1,0.5,3,7,8\n"
      "2,,4,,\n");
}

static void write_image(const char *name, double (*field)(const double[3])) {
  g_autoptr(MiImage) image = image_new(&grid, field);
  g_assert_true(mi_image_write(mi_test_path(name), image, NULL));
}

static void assert_file_has(const char *name, const char *words) {
  g_autofree char *contents = NULL;
  g_assert_true(g_file_get_contents(mi_test_path(name), &contents, NULL, NULL));
  g_assert_nonnull(strstr(contents, words));
}

static void test_command(void) {
  write_image("blob.nii", blob);
  write_image("hole.nii", hole);
  g_autoptr(json_t) summary = mi_test_cli(
      MI_WORDS("measure", "blob.nii", "--profile", "-30,-1.1,2.4,40,-1.1,2.4", "--sphere",
               "-30,30,30,8/900,0,0,1", "--table", "table.csv", "--plot", "plot.svg"));
  const json_t *found = json_object_get(summary, "measurements");
  assert_near(mi_test_json_number(json_array_get(found, 0), "fwhm"), FWHM, 0.01);
  assert_near(mi_test_json_number(json_array_get(found, 1), "mean"), 2, 1e-6);
  g_assert_true(json_is_null(json_object_get(json_array_get(found, 2), "mean")));
  assert_file_has("table.csv", "\n2,sphere,,\"blob.nii\",");
  assert_file_has("plot.svg", "</svg>");

  json_decref(mi_test_cli(
      MI_WORDS("measure", "blob.nii", "--minus", "hole.nii", "--mip", "y", "-o", "mip.nii")));
  g_autoptr(MiImage) mip = mi_image_read(mi_test_path("mip.nii"), NULL, NULL);
  g_assert_cmpint(mip->grid.size[MI_Y], ==, 1);
  assert_near(mi_image_sample(mip, spot), 11, 0.02);
  json_decref(mi_test_cli(MI_WORDS("measure", "blob.nii", "--mip", "x", "-o", "mip.png")));
  assert_file_has("mip.png", "PNG");

  mi_test_cli_fails(MI_WORDS("measure", "blob.nii", "--sphere", "0,0,5"), 2, MI_WORDS("--sphere"));
  mi_test_cli_fails(MI_WORDS("measure", "blob.nii", "--box", "0,0,0,1,-1,1"), 2,
                    MI_WORDS("than 0"));
  mi_test_cli_fails(MI_WORDS("measure", "blob.nii", "--minus", "hole.nii", "--table", "./hole.nii"),
                    2, MI_WORDS("hole.nii", "overwritten"));
}

static void test_curves_command(void) {
  const MiTimeSpan spans[] = {{0, 10}, {10, 20}, {20, 30}};
  g_autoptr(GArray) frames = mi_dynamic_new();
  for (guint i = 0; i < G_N_ELEMENTS(spans); i++) {
    g_autoptr(MiImage) image = image_new(&grid, hole);
    for (gsize voxel = 0; voxel < mi_grid_count(&grid); voxel++)
      image->values[voxel] *= 8 >> i;
    mi_dynamic_add(frames, image, spans[i]);
  }
  const char *path = mi_test_path("dynamic.nii");
  g_assert_true(mi_dynamic_format_for(path, NULL)->write_frames(path, frames, NULL));
  write_image("hole.nii", hole);
  g_autoptr(json_t) summary =
      mi_test_cli(MI_WORDS("measure", path, "--sphere", "0,0,0,9/25,0,0,9", "--minus", "hole.nii",
                           "--frame", "2", "--plot", "curves.csv", "--table", "frames.csv"));
  const json_t *outer = json_array_get(json_object_get(summary, "measurements"), 1);
  const json_t *last = json_array_get(json_object_get(outer, "frames"), 2);
  g_assert_cmpfloat(mi_test_json_number(outer, "mean"), ==, 15);
  g_assert_true(mi_test_json_number(last, "mean") == 5 && mi_test_json_number(last, "end") == 30);
  assert_file_has("curves.csv", "\n5,7,35\n15,3,15\n25,1,5\n");
  assert_file_has("frames.csv", ",,,,,3,20,30\n2,sphere");
  mi_test_cli_fails(MI_WORDS("measure", path, "--frame", "4"), 2, MI_WORDS("no frame 4"));
  mi_test_cli_fails(MI_WORDS("measure", "hole.nii", "--minus", path), 1, MI_WORDS("3 frames"));
  mi_test_cli_fails(MI_WORDS("measure", "hole.nii", "--plot", "a.svg"), 2, MI_WORDS("--profile"));
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/measure/profile-width", test_profile_width);
  g_test_add_func("/measure/profile-without-peak", test_profile_without_peak);
  g_test_add_func("/measure/regions", test_regions);
  g_test_add_func("/measure/region-edges", test_region_edges);
  g_test_add_func("/measure/slices", test_slices);
  g_test_add_func("/measure/difference-across-grids", test_difference_across_grids);
  g_test_add_func("/measure/range", test_range);
  g_test_add_func("/measure/plot-csv", test_plot_csv);
  g_test_add_func("/measure/command", test_command);
  g_test_add_func("/measure/curves-command", test_curves_command);
  return g_test_run();
}
