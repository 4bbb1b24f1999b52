// Joseph's method against the results of libparallelproj.
#include "suites.h"

#include "io/npy.h"

#include <math.h>

#define TOLERANCE 1e-4
#define N_LINES 3000

static const MiGrid grid = {{37, 29, 19}, {2, 2.75, 3.5}, {8.75, -11, 17.375}};

static MiArray *load(const char *prefix, const char *name) {
  g_autoptr(GError) error = NULL;
  MiArray *array =
      mi_npy_read(mi_test_shared("reference/parallelproj/%s%s.npy", prefix, name), &error);
  g_assert_no_error(error);
  return array;
}

// Theirs are [x][y][z].
static float *load_image(const char *prefix, const char *name) {
  g_autoptr(MiArray) array = load(prefix, name);
  const float *value = array->values;
  float *image = g_new(float, array->count);
  for (int x = 0; x < grid.size[MI_X]; x++)
    for (int y = 0; y < grid.size[MI_Y]; y++)
      for (int z = 0; z < grid.size[MI_Z]; z++)
        image[mi_grid_offset(&grid, x, y, z)] = *value++;
  return image;
}

static float *load_ends(void) {
  g_autoptr(MiArray) starts = load("", "lor_start");
  g_autoptr(MiArray) ends = load("", "lor_end");
  float *both = g_new(float, 6 * N_LINES);
  for (gsize i = 0; i < 6 * N_LINES; i++)
    both[i] = mi_array_get(i % 6 < 3 ? starts : ends, i / 6 * 3 + i % 3);
  return both;
}

static void compare(MiCompute *compute, const char *prefix, MiTof tof) {
  g_autofree float *ends = load_ends();
  g_autoptr(MiOperator) op = mi_pet_lines_new(compute, &grid, &(MiPetModel){MI_PET_JOSEPH},
                                              &(MiLines){N_LINES, ends, .tof = tof});
  g_autofree float *image = load_image("", "image");
  g_autofree float *found = project(op, image);
  g_autoptr(MiArray) expected = load(prefix, "fwd");
  g_autoptr(MiArray) knife_edge = load("", "knife_edge");
  for (gsize i = 0; i < expected->count; i++)
    if (mi_array_get(knife_edge, i / (expected->count / N_LINES)) != 0)
      found[i] = mi_array_get(expected, i);
  g_assert_cmpfloat(mi_test_relative_max(found, expected->values, expected->count), <, TOLERANCE);

  g_autoptr(MiArray) values = load(tof.kind == MI_TOF_SINOGRAM ? prefix : "", "back_in");
  g_autofree float *back = back_project(op, values->values);
  g_autofree float *expected_back = load_image(prefix, "back");
  g_assert_cmpfloat(mi_test_relative_max(back, expected_back, op->domain_length), <, TOLERANCE);
}

static void compare_tof(MiCompute *compute, const char *setting, MiTof tof) {
  g_autofree char *sinogram = g_strconcat(setting, "_sino_", NULL);
  g_autofree char *list_mode = g_strconcat(setting, "_lm_", NULL);
  tof.kind = MI_TOF_SINOGRAM;
  compare(compute, sinogram, tof);
  g_autoptr(MiArray) bins = load(list_mode, "bin");
  tof.kind = MI_TOF_BIN;
  tof.bins = bins->values;
  compare(compute, list_mode, tof);
}

static void test_without_tof(MiCompute *compute) {
  if (mi_test_have_shared())
    compare(compute, "nontof_", (MiTof){MI_TOF_NONE});
}

static void test_one_kernel(MiCompute *compute) {
  if (mi_test_have_shared())
    compare_tof(compute, "a", (MiTof){.sigma = 9.25, .cut = 3, .n_bins = 31, .bin_width = 11});
}

static void test_kernel_per_line(MiCompute *compute) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiArray) sigmas = load("b_", "sigma");
  g_autoptr(MiArray) offsets = load("b_", "offset");
  g_autofree float *ends = load_ends();
  // Their offsets point up the main axis, ours towards the line's end.
  for (gsize i = 0; i < N_LINES; i++) {
    const float *e = ends + 6 * i;
    float longest = e[4] - e[1];
    longest = fabsf(e[5] - e[2]) > fabsf(longest) ? e[5] - e[2] : longest;
    longest = fabsf(e[3] - e[0]) > fabsf(longest) ? e[3] - e[0] : longest;
    ((float *)offsets->values)[i] *= copysignf(1, longest);
  }
  compare_tof(compute, "b",
              (MiTof){.cut = 2.5,
                      .n_bins = 12,
                      .bin_width = 14.5,
                      .sigmas = sigmas->values,
                      .offsets = offsets->values});
}

void add_parallelproj_tests(void) {
  mi_test_add_shapes("/parallelproj/without-tof", test_without_tof);
  mi_test_add_shapes("/parallelproj/one-kernel", test_one_kernel);
  mi_test_add_shapes("/parallelproj/kernel-per-line", test_kernel_per_line);
}
