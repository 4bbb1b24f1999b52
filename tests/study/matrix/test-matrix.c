// The exported matrix against the operators that project and reconstruct.
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "read.h"
#include "study/pet/results.h"

#include <math.h>

#define TOLERANCE 1e-5
#define N_LINES 600
#define GRID "--size", "11,9,5", "--voxel", "3.1,3.4,2.9", "--centre", "0.7,-1.1,0.3"
#define RING "--scanner", "ring.json"
#define CONE \
  "--source-axis", "90", "--source-detector", "150", "--pixel", "4", "--views", "7", "--arc", "350"

static const MiGrid grid = {{11, 9, 5}, {3.1, 3.4, 2.9}, {0.7, -1.1, 0.3}};

static void write_random(const char *name, guint rank, const gsize *shape, double low,
                         double high) {
  g_autoptr(MiArray) array = mi_array_new(MI_FLOAT32, rank, shape, NULL);
  MiRandom random = mi_random_new(g_str_hash(name), 0);
  for (gsize i = 0; i < array->count; i++)
    ((float *)array->values)[i] = (float)mi_random_between(&random, low, high);
  write_floats(name, rank, shape, array->values);
}

static void write_inputs(void) {
  MiScannerLayout layout = {24,
                            3,
                            1,
                            2,
                            6,
                            .axial_length = 15,
                            .radius = 30,
                            .crystal_width = 6,
                            .crystal_height = 4,
                            .crystal_depth = 4};
  g_autoptr(MiScanner) scanner = mi_scanner_new("ring", &layout, NULL, NULL, NULL);
  g_assert_true(mi_scanner_write(mi_test_path("ring.json"), scanner, NULL));
  gsize bins[3], voxels[] = {grid.size[MI_Z], grid.size[MI_Y], grid.size[MI_X]};
  mi_binning_shape(&layout, bins);
  write_random("x.npy", 3, voxels, 0, 1);
  write_random("mu.npy", 3, voxels, 0, 0.3);
  write_random("norm.npy", 3, bins, 0.5, 1.5);
  write_random("randoms.npy", 3, bins, 0, 1);
  write_random("counts.npy", 3, bins, 0, 9);
  write_random("lines.npy", 2, (gsize[]){N_LINES, 6}, -30, 30);
  write_random("views.npy", 3, (gsize[]){7, 8, 18}, 0, 1);
}

static void run_with(const char *const *first, const char *const *second) {
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  g_strv_builder_addv(builder, (const char **)first);
  g_strv_builder_addv(builder, (const char **)second);
  g_auto(GStrv) words = g_strv_builder_end(builder);
  run_cli((const char *const *)words);
}

static void assert_close(const MiArray *found, const MiArray *expected) {
  g_assert_cmpuint(found->count, ==, expected->count);
  g_assert_cmpfloat(mi_test_relative_max(found->values, expected->values, found->count), <,
                    TOLERANCE);
}

static void assert_projects(const char *name, const char *const *flags) {
  run_with(MI_WORDS("matrix", GRID, "-o", name), flags);
  run_with(MI_WORDS("project", GRID, "--image", "x.npy", "-o", "y.npy"), flags);
  g_autoptr(MiArray) x = read_values("x.npy"), expected = read_values("y.npy");
  g_autoptr(MiArray) found = multiply(name, x->values, x->count, FALSE);
  assert_close(found, expected);
  g_autoptr(MiArray) shape =
      g_str_has_suffix(name, ".npz") ? read_member(name, "data_shape") : NULL;
  for (guint axis = 0; shape && axis < expected->rank; axis++)
    g_assert_cmpfloat(mi_array_get(shape, axis), ==, (double)expected->shape[axis]);
}

#define FACTORS "--attenuation", "mu.npy", "--normalisation", "norm.npy", "--masked-detectors", "5"
#define TOF_BINS "--tof-fwhm", "80", "--tof-bins", "3", "--tof-bin-width", "90"

static void test_pet(void) {
  assert_projects("a.npz", MI_WORDS(RING, FACTORS, "--psf-fwhm", "3", "--global-factor", "4"));
  assert_projects("a.mat", MI_WORDS(RING, "--projector", "siddon", "--rays", "2"));
  assert_projects("a.npz", MI_WORDS(RING, TOF_BINS, "--tof-flip"));
  assert_projects("a.npz", MI_WORDS(RING, TOF_BINS, "--span", "3", "--mash", "2"));
  assert_projects("a.npz", MI_WORDS("--lors", "lines.npy", "--projector", "volume"));
  assert_projects("a.npz", MI_WORDS("--lors", "lines.npy", "--projector", "orthogonal"));
  assert_projects("a.npz", MI_WORDS(RING, FACTORS, "--precision", "double"));
  g_autoptr(MiArray) entries = read_member("a.npz", "data");
  g_assert_cmpint(entries->element, ==, MI_FLOAT64);
}

static void test_ct(void) {
  assert_projects("a.npz", MI_WORDS(CONE, "--detector", "18,8"));
  assert_projects("a.mat", MI_WORDS(CONE, "--detector", "18,8", "--projector", "tt"));
  assert_projects("a.npz", MI_WORDS(CONE, "--detector", "18,8", "--projector", "joseph"));
  assert_projects("a.npz", MI_WORDS(CONE, "--detector", "8,18", "--projector", "siddon",
                                    "--axis-direction", "horizontal"));
}

// The rows of a subset carry the values that they have in the whole of `name`.
static void assert_rows_carry(const char *member, const char *name) {
  g_autoptr(MiArray) rows = read_member("s.npz", "rows"), carried = read_member("s.npz", member);
  g_autoptr(MiArray) whole = read_values(name);
  for (gsize i = 0; i < rows->count; i++) {
    g_assert_true(i == 0 || mi_array_get(rows, i) > mi_array_get(rows, i - 1));
    g_assert_cmpfloat(mi_array_get(carried, i), ==,
                      mi_array_get(whole, (gsize)mi_array_get(rows, i)));
  }
}

#define PET_STUDY \
  RING, GRID, FACTORS, "--data", "counts.npy", "--randoms", "randoms.npy", "--psf-fwhm", "3", \
      "--subsets", "3"

static void test_pet_subset(void) {
  CLI("matrix", PET_STUDY, "--subset", "1", "-o", "s.npz");
  assert_rows_carry("measured", "counts.npy");
  assert_rows_carry("background", "randoms.npy");
  CLI("reconstruct", PET_STUDY, "--iterations", "1", "--save-sensitivity", "sens.npy", "-o",
      "o.npy");
  g_autoptr(MiArray) ones = read_member("s.npz", "measured");
  for (gsize i = 0; i < ones->count; i++)
    ((float *)ones->values)[i] = 1;
  g_autoptr(MiArray) found = multiply("s.npz", ones->values, ones->count, TRUE);
  g_autoptr(MiArray) expected = read_values("sens_subset1.npy");
  assert_close(found, expected);
}

#define CT_STUDY CONE, GRID, "--data", "views.npy", "--values", "line-integrals", "--axis", "8.5"

static void test_ct_subset_with_a_box(void) {
  CLI("matrix", CT_STUDY, "--refine-box", "-3,3,-3,3,-1,1", "--subsets", "3", "--subset", "1", "-o",
      "s.npz");
  assert_rows_carry("measured", "views.npy");
  g_autoptr(MiArray) rows = read_member("s.npz", "rows"), box = read_member("s.npz", "box_shape");
  g_assert_cmpuint(rows->count, ==, 2 * 8 * 18);
  g_assert_cmpfloat(mi_array_get(rows, 8 * 18), ==, 4 * 8 * 18);

  // A uniform volume has the same shadow, however it is divided.
  gsize coarse = mi_grid_count(&grid);
  gsize all = coarse + (gsize)(mi_array_get(box, 0) * mi_array_get(box, 1) * mi_array_get(box, 2));
  write_random("ones.npy", 1, &all, 1, 1);
  g_autoptr(MiArray) ones = read_values("ones.npy");
  g_autoptr(MiArray) refined = multiply("s.npz", ones->values, all, FALSE);
  CLI("matrix", CT_STUDY, "--subsets", "3", "--subset", "1", "-o", "s.npz");
  g_autoptr(MiArray) whole = multiply("s.npz", ones->values, coarse, FALSE);
  g_assert_cmpfloat(mi_test_relative_max(refined->values, whole->values, whole->count), <, 1e-3);
}

static void test_refusals(void) {
  mi_test_cli_fails(MI_WORDS("matrix", RING, "-o", "no.npy"), 2,
                    MI_WORDS("no.npy", ".npz", ".mat"));
  mi_test_cli_fails(MI_WORDS("matrix", RING, "--subsets", "3", "--subset", "3", "-o", "no.npz"), 2,
                    MI_WORDS("0 to 2"));
  mi_test_cli_fails(MI_WORDS("matrix", RING, "--centre", "0,0,900", "-o", "no.npz"), 1,
                    MI_WORDS("no line crosses"));
  mi_test_cli_fails(
      MI_WORDS("matrix", CONE, "--views", "90000", "--detector", "900,8", "-o", "no.npz"), 1,
      MI_WORDS("648 million rows", "--subset"));
  mi_test_cli_fails(MI_WORDS("matrix", CONE, "--views", "60000", "--detector", "64,1", "--size",
                             "200,200,1", "--projector", "joseph", "-o", "no.npz"),
                    1, MI_WORDS("million entries", "--subset"));
  g_assert_false(g_file_test(mi_test_path("no.npz"), G_FILE_TEST_EXISTS));
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  write_inputs();
  g_test_add_func("/matrix/pet", test_pet);
  g_test_add_func("/matrix/ct", test_ct);
  g_test_add_func("/matrix/pet-subset", test_pet_subset);
  g_test_add_func("/matrix/ct-subset-with-a-box", test_ct_subset_with_a_box);
  g_test_add_func("/matrix/refusals", test_refusals);
  return g_test_run();
}
