// Each figure was measured on these files by other means.
#include "io/ct/pictures.h"
#include "study/ct/suites.h"

#include <math.h>

#define FAN(name) mi_test_shared("real/ct-fan-htc2022/htc2022_ta_" name)
#define CYLINDER mi_test_shared("real/ct-cone-cylinder/projections")
#define CYLINDER_GEOMETRY \
  "--source-axis", "308.7", "--source-detector", "457.7", "--pixel", "0.37026", "--air", "48000", \
      "--voxel", "0.5,0.5,0.5"

static void position_of(const MiGrid *grid, gsize index, double point[3]) {
  for (int axis = 0; axis < 3; index /= grid->size[axis++])
    point[axis] = mi_grid_position(grid, axis, (double)(index % grid->size[axis]));
}

static void blur(MiImage *image, int axes, double sigma) {
  gsize count = mi_grid_count(&image->grid), stride = 1;
  double weights[13], total = 0;
  for (int i = 0; i < 13; i++)
    total += weights[i] = exp(-pow((i - 6) / sigma, 2) / 2);
  for (int axis = 0; axis < axes; stride *= image->grid.size[axis++]) {
    g_autofree float *old = g_memdup2(image->values, count * sizeof(float));
    for (gsize i = 0; i < count; i++) {
      double sum = 0;
      for (int k = 0; i >= 6 * stride && i + 6 * stride < count && k < 13; k++)
        sum += weights[k] * old[i + k * stride - 6 * stride];
      image->values[i] = sum / total;
    }
  }
}

static double histogram_peak(const float *values, gsize count, double low, double high) {
  int bins[100] = {0}, peak = 0;
  for (gsize i = 0; i < count; i++)
    if (values[i] > low && values[i] < high && ++bins[(int)(values[i] * 1e4)] > bins[peak])
      peak = (int)(values[i] * 1e4);
  return (peak + 0.5) * 1e-4;
}

// Every view of a parallel beam holds the slice's whole mass.
static void assert_mass(const MiImage *projections, int row, double mass) {
  double mean = 0, squares = 0;
  for (int view = 0; view < 181; view++) {
    double sum = 0;
    for (int column = 0; column < 640; column++)
      sum += projections->values[mi_grid_offset(&projections->grid, column, row, view)];
    mean += sum / 181;
    squares += sum * sum / 181;
  }
  g_assert_cmpfloat_with_epsilon(mean, mass, 0.01);
  g_assert_cmpfloat_with_epsilon(sqrt(squares - mean * mean), 1, 0.2);
}

static void test_tooth(void) {
  if (!mi_test_have_shared())
    return;
  const char *path = mi_test_shared("real/ct-parallel-tooth/tooth.h5");
  g_autoptr(json_t) info = mi_test_cli(MI_WORDS("info", path));
  assert_fact(info, "min", 3921.25, 0);
  assert_fact(info, "max", 33891.5, 0);
  assert_fact(info, "sum", 4749233396.5, 0.1);
  assert_fact(info, "dark_mean", 105.185, 1e-3);
  assert_fact(info, "flat_mean", 27941.957, 1e-3);
  assert_fact(info, "last_angle", 179.0055, 1e-4);
  RUN("convert", path, "-o", "tooth.npy");
  g_autoptr(json_t) integrals = mi_test_cli(MI_WORDS("info", "tooth.npy"));
  assert_fact(integrals, "min", -0.0976, 1e-4);
  assert_fact(integrals, "max", 1.9539, 1e-4);
  g_autoptr(MiImage) projections = read_image("tooth.npy");
  assert_mass(projections, 0, 289.38);
  assert_mass(projections, 1, 288.77);

  g_autoptr(json_t) facts = mi_test_cli(MI_WORDS("reconstruct", "--data", path, "--algorithm",
                                                 "fbp", "--axis", "auto", "-o", "out.nii"));
  assert_fact(facts, "axis_column", 296, 0.7);
  g_autoptr(MiImage) image = read_image("out.nii");
  gsize pixels = 640 * 640, above = 0;
  g_assert_cmpuint(mi_grid_count(&image->grid), ==, 2 * pixels);
  double sum = 0, point[3];
  for (gsize i = pixels; i < 2 * pixels; i++) { // row 0 is the upper slice
    position_of(&image->grid, i, point);
    sum += hypot(point[MI_X], point[MI_Y]) < 290 ? image->values[i] : 0;
  }
  g_assert_cmpfloat_with_epsilon(sum, 287.9, 0.02 * 287.9);
  blur(image, 2, 1.5);
  const float *slice = image->values + pixels;
  for (gsize i = 0; i < pixels; i++)
    above += slice[i] > 0.0023;
  g_assert_cmpfloat_with_epsilon(above, 44500, 500);
  g_assert_cmpfloat_with_epsilon(histogram_peak(slice, pixels, 0.0023, 0.006), 0.0046, 2e-4);
  g_assert_cmpfloat_with_epsilon(histogram_peak(slice, pixels, 0.006, 0.0099), 0.0076, 2e-4);
}

static double correlation(const float *a, const float *b, gsize count) {
  double mean_a = 0, mean_b = 0, aa = 0, bb = 0, ab = 0;
  for (gsize i = 0; i < count; i++) {
    mean_a += a[i] / (double)count;
    mean_b += b[i] / (double)count;
  }
  for (gsize i = 0; i < count; i++) {
    aa += pow(a[i] - mean_a, 2);
    bb += pow(b[i] - mean_b, 2);
    ab += (a[i] - mean_a) * (b[i] - mean_b);
  }
  return ab / sqrt(aa * bb);
}

static gboolean is_acrylic(const MiArray *segmentation, int x, int y, int margin) {
  for (int dy = -margin; dy <= margin; dy++)
    for (int dx = abs(dy) - margin; dx <= margin - abs(dy); dx++)
      if (mi_array_get(segmentation, (511 - CLAMP(y + dy, 0, 511)) * 512 + CLAMP(x + dx, 0, 511)) ==
          0)
        return FALSE;
  return TRUE;
}

// Raises the region of values below `level` around `start` to that level, and returns its area.
static int fill_region(MiImage *slice, int start, float level) {
  int width = slice->grid.size[MI_X], count = (int)mi_grid_count(&slice->grid), area = 0;
  g_autoptr(GArray) open = g_array_new(FALSE, FALSE, sizeof(int));
  g_array_append_val(open, start);
  for (guint next = 0; next < open->len; next++) {
    int i = g_array_index(open, int, next);
    if (i < 0 || i >= count || slice->values[i] >= level)
      continue;
    slice->values[i] = level;
    area++;
    g_array_append_vals(open, ((int[]){i - 1, i + 1, i - width, i + width}), 4);
  }
  return area;
}

static void assert_disc_with_holes(MiImage *slice, float level) {
  int inside = 512 * 512 - fill_region(slice, 0, level), holes = 0;
  g_assert_cmpfloat_with_epsilon(2 * sqrt(inside / G_PI) * slice->grid.voxel[MI_X], 69.8, 0.2);
  for (int i = 0; i < 512 * 512; i++)
    holes += slice->values[i] < level && fill_region(slice, i, level) > 100;
  g_assert_cmpint(holes, ==, 8);
}

static void test_fan(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(json_t) info = mi_test_cli(MI_WORDS("info", FAN("full.mat")));
  g_autoptr(json_t) sparse = mi_test_cli(MI_WORDS("info", FAN("sparse_example.mat")));
  assert_fact(info, "min", -0.003849, 1e-6);
  assert_fact(info, "max", 2.194639, 1e-6);
  assert_fact(info, "sum", 536200.49, 0.01);
  assert_fact(sparse, "views", 121, 0);
  assert_fact(sparse, "last_angle", 60, 0);

  g_autoptr(json_t) facts =
      mi_test_cli(MI_WORDS("reconstruct", "--data", FAN("full.mat"), "--size", "512,512,1",
                           "--voxel", "0.148322,0.148322,0.148322", "-o", "disc.nii"));
  assert_fact(facts, "axis_column", 279.5, 0);
  assert_fact(facts, "pixel_at_axis", 0.148322, 1e-6);
  g_autoptr(MiImage) image = read_image("disc.nii"),
                     authors = read_image(FAN("full_recon_fbp.mat"));
  g_assert_cmpfloat(correlation(image->values, authors->values, 512 * 512), >, 0.99);
  // The authors' image is too high in the corners, which only some views see; these rows have none.
  gsize first = 156 * 512;
  g_assert_cmpfloat(correlation(image->values + first, authors->values + first, 200 * 512), >,
                    0.9999);
  g_autoptr(MiArray) segmentation = mi_png_read(FAN("full_recon_fbp_seg.png"), NULL);
  double sum = 0, inner = 0, marked = 0, found = 0, both = 0;
  for (int i = 0; i < 512 * 512; i++) {
    gboolean is_marked = is_acrylic(segmentation, i % 512, i / 512, 0);
    gboolean is_inner = is_acrylic(segmentation, i % 512, i / 512, 4);
    gboolean is_found = image->values[i] > 0.03306 / 2;
    sum += is_inner ? image->values[i] : 0;
    inner += is_inner;
    marked += is_marked;
    found += is_found;
    both += is_marked && is_found;
  }
  g_assert_cmpfloat(marked, ==, 143845);
  g_assert_cmpfloat_with_epsilon(sum / inner, 0.03306, 1e-4);
  g_assert_cmpfloat(2 * both / (marked + found), >, 0.998);
  assert_disc_with_holes(image, 0.03306F / 2);

  RUN("convert", FAN("full.mat"), "-o", "full.npy");
  RUN("convert", FAN("sparse_example.mat"), "-o", "sparse.npy");
  g_autoptr(MiImage) all = read_image("full.npy"), some = read_image("sparse.npy");
  g_assert_cmpmem(all->values, 121 * 560 * sizeof(float), some->values,
                  mi_grid_count(&some->grid) * sizeof(float));
}

// The mean over the voxels between two radii and two heights.
static double shell_mean(const MiImage *image, double inner, double outer, double low,
                         double high) {
  double sum = 0, count = 0, point[3];
  for (int z = (int)ceil(mi_grid_index(&image->grid, MI_Z, low));
       z <= mi_grid_index(&image->grid, MI_Z, high); z++)
    for (gsize i = z * 128 * 128; i < (z + 1) * 128u * 128; i++) {
      position_of(&image->grid, i, point);
      double radius = hypot(point[MI_X], point[MI_Y]);
      sum += radius >= inner && radius < outer ? image->values[i] : 0;
      count += radius >= inner && radius < outer;
    }
  return sum / count;
}

// The greatest blurred value near each bead. All above 0.1 /mm must be near one.
static void find_beads(MiImage *image, double peaks[2], double misses[2]) {
  static const double beads[2][3] = {{-1.5, -7.0, -25.7}, {-6.4, 7.2, -12.3}};
  blur(image, 3, 1);
  peaks[0] = peaks[1] = 0;
  for (gsize i = 0; i < mi_grid_count(&image->grid); i++) {
    if (image->values[i] < 0.05)
      continue;
    double point[3];
    position_of(&image->grid, i, point);
    int bead = point[MI_Z] > -19;
    double miss = hypot(hypot(point[0] - beads[bead][0], point[1] - beads[bead][1]),
                        point[2] - beads[bead][2]);
    g_assert_true(image->values[i] < 0.1 || miss < 3.5);
    if (miss < 3.5 && image->values[i] > peaks[bead]) {
      peaks[bead] = image->values[i];
      misses[bead] = miss;
    }
  }
}

static void test_cylinder(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(json_t) info = mi_test_cli(MI_WORDS("info", CYLINDER));
  assert_fact(info, "sum", 530918804081, 0);
  assert_fact(info, "min", 7620, 0);
  assert_fact(info, "max", 65535, 0);
  g_autoptr(MiArray) view =
      mi_png_read(mi_test_shared("real/ct-cone-cylinder/projections/Projection0.png"), NULL);
  double sum = 0;
  for (gsize i = 0; i < view->count; i++)
    sum += mi_array_get(view, i);
  g_assert_cmpfloat(sum, ==, 4393005720);
  g_assert_cmpfloat(mi_array_get(view, 0), ==, 12357);
  g_assert_cmpfloat(mi_array_get(view, 20 * 350 + 175), ==, 50739);

  // Its direction, position and roll, and the sense of rotation, all come from the data.
  g_autoptr(json_t) facts =
      mi_test_cli(MI_WORDS("reconstruct", "--data", CYLINDER, CYLINDER_GEOMETRY, "--size",
                           "128,128,128", "-o", "tube.nii"));
  assert_fact(facts, "axis_column", 176.7, 0.7);
  assert_fact(facts, "roll", -0.87, 0.15);
  g_autoptr(MiImage) image = read_image("tube.nii");
  g_assert_cmpfloat_with_epsilon(shell_mean(image, 5, 20, 8, 18), 0.0066, 2e-4);
  g_assert_cmpfloat_with_epsilon(shell_mean(image, 5, 20, 0, 0.5), 0.0196, 1e-3);
  double wall = fmax(shell_mean(image, 25.5, 26, 8, 18), shell_mean(image, 26, 26.5, 8, 18));
  g_assert_cmpfloat(wall, >, shell_mean(image, 25, 25.5, 8, 18));
  g_assert_cmpfloat(wall, >, shell_mean(image, 26.5, 27, 8, 18));
  double peaks[2], misses[2] = {0}, blurred[2];
  find_beads(image, peaks, misses);
  g_assert_cmpfloat(fmax(misses[0], misses[1]), <, 0.7);
  g_assert_cmpfloat_with_epsilon(peaks[0], 0.20, 0.02);
  g_assert_cmpfloat_with_epsilon(peaks[1], 0.22, 0.02);

  RUN("reconstruct", "--data", CYLINDER, CYLINDER_GEOMETRY, "--axis", "174.5", "--roll", "0",
      "--size", "48,64,64", "--centre", "-4,0,-19", "-o", "wrong.nii");
  g_autoptr(MiImage) wrong = read_image("wrong.nii");
  find_beads(wrong, blurred, misses);
  g_assert_cmpfloat(fmax(blurred[0] / peaks[0], blurred[1] / peaks[1]), <, 0.65);
}

void add_real_scan_tests(void) {
  g_test_add_func("/study/ct/real/tooth", test_tooth);
  g_test_add_func("/study/ct/real/fan", test_fan);
  g_test_add_func("/study/ct/real/cylinder", test_cylinder);
}
